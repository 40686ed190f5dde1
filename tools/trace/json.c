/* The trace's entries as JSON. The fields are released: add to them, but never change one. */
#include "tools/trace/commands.h"

#include <jansson.h>

static void put_number(json_t *object, const char *key, uint64_t value)
{
    json_object_set_new(object, key, json_integer((json_int_t)value));
}

static void put_text(json_t *object, const char *key, const char *text)
{
    if (*text) {
        json_object_set_new(object, key, json_string(text));
    }
}

static void put_bytes(json_t *object, const char *key, const uint8_t *bytes, unsigned count)
{
    json_t *array = json_array();
    for (unsigned i = 0; i < count; i++) {
        json_array_append_new(array, json_integer(bytes[i]));
    }
    json_object_set_new(object, key, array);
}

static void put_bdos(json_t *object, const trace_entry_t *entry)
{
    const bdos_call_t *call = &entry->bdos;
    bdos_argument_t argument = bdos_function_argument(call->function);
    put_number(object, "function", call->function);
    put_text(object, "name", bdos_call_name(call));
    put_number(object, "de", call->de);
    put_number(object, "return_address", call->return_address);
    if (call->has_fcb) {
        put_number(object, "fcb_drive", call->fcb.drive);
        put_text(object, "file", call->fcb.name);
        put_text(object, "new_name", call->new_name);
    }
    if (argument == BDOS_TAKES_SEQUENTIAL) {
        put_number(object, "extent", call->fcb.extent);
        put_number(object, "record", call->fcb.record);
    } else if (argument == BDOS_TAKES_RANDOM) {
        put_number(object, "record", call->fcb.random_record);
    }
    if (entry->returned) {
        put_text(object, "meaning", bdos_result_meaning(call, entry->a, entry->hl));
    }
}

static void put_bios(json_t *object, const trace_entry_t *entry)
{
    static const char *const areas[] = {"", "system", "directory", "data"};
    static const char *const sources[] = {"", "disk", "buffer", "folder", "direct"};
    const trace_bios_t *call = &entry->bios;
    put_text(object, "name", bios_entry_name(call->entry));
    put_number(object, "bc", call->bc);
    put_number(object, "de", call->de);
    if (call->entry == BIOS_SELMEM || call->entry == BIOS_SETBNK) {
        put_number(object, "bank", call->a);
    }
    if (call->has_place) {
        put_number(object, "drive", call->place.drive);
        put_number(object, "track", call->place.track);
        put_number(object, "sector", call->place.sector);
        put_number(object, "dma", call->place.dma);
    }
    put_text(object, "area", areas[call->place.area]);
    if (call->place.area >= AREA_DIRECTORY) {
        put_number(object, "record", call->place.record);
        put_number(object, "block", call->place.block);
    }
    put_text(object, "source", sources[call->source]);
}

static void put_command(json_t *object, const trace_fdc_t *command)
{
    put_text(object, "name", fdc_command_name(command->command[0]));
    if (command_has_drive(command)) {
        put_number(object, "drive", command->drive);
        put_number(object, "cylinder", command->cylinder);
        put_number(object, "head", command->head);
    }
    if (command_has_id(command)) {
        put_number(object, "sector", command->command[4]);
        put_number(object, "sectors", command->sectors);
    }
    put_bytes(object, "command", command->command, command->command_size);
    put_bytes(object, "result", command->result, command->result_size);
    const char *words[COMMAND_MAX_WORDS];
    unsigned count = command_status_words(command, words);
    json_t *status = json_array();
    for (unsigned i = 0; i < count; i++) {
        json_array_append_new(status, json_string(words[i]));
    }
    json_object_set_new(object, "status", status);
}

static void put_outcome(json_t *object, const trace_entry_t *entry)
{
    put_number(object, "duration", entry->duration);
    put_number(object, "revolutions_lost", entry->revolutions_lost);
    json_object_set_new(object, "returned", json_boolean(entry->returned));
    if (entry->returned && entry->kind != TRACE_BDOS) {
        json_object_set_new(object, "failed", json_boolean(entry->failed));
    }
    if (entry->returned && entry->kind != TRACE_FDC) {
        put_number(object, "a", entry->a);
        put_number(object, "hl", entry->hl);
    }
}

static void put_details(json_t *object, const trace_entry_t *entry)
{
    switch (entry->kind) {
    case TRACE_BDOS:
        put_bdos(object, entry);
        break;
    case TRACE_BIOS:
        put_bios(object, entry);
        break;
    case TRACE_FDC:
        put_command(object, &entry->fdc);
        break;
    case TRACE_CONSOLE:
    case TRACE_POLLS:
        put_number(object, "count", entry->count);
        put_number(object, "duration", entry->duration);
        put_text(object, "text", entry->text);
        break;
    case TRACE_NOTE:
        put_text(object, "text", entry->text);
        break;
    }
}

static int append(const char *text, size_t size, void *out)
{
    buffer_append(out, text, size);
    return 0;
}

void trace_entry_json(const trace_entry_t *entry, buffer_t *out)
{
    static const char *const kinds[] = {"bdos", "bios", "fdc", "console", "polls", "note"};
    static const char *const phases[] = {"whole", "begin", "end"};
    json_t *object = json_object();
    put_number(object, "time", entry->time);
    put_number(object, "depth", entry->depth);
    put_text(object, "kind", kinds[entry->kind]);
    put_text(object, "phase", phases[entry->phase]);
    put_details(object, entry);
    if (entry->kind <= TRACE_FDC && entry->phase != TRACE_BEGIN) {
        put_outcome(object, entry);
    }
    if (json_dump_callback(object, append, out, JSON_COMPACT) != 0) {
        out->failed = true;
    }
    json_decref(object);
}
