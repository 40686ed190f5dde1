#include "test/cpm/twins.h"

#include <stdio.h>
#include <string.h>

twins_t twins_new(const rig_format_t *format, uint64_t seed)
{
    return (twins_t){rig_new(RIG_ORIGINAL, format), rig_new(RIG_OURS, format), .seed = seed};
}

unsigned twins_random(twins_t *twins, unsigned limit)
{
    return random_below(&twins->seed, limit);
}

void twins_share_memory(twins_t *twins)
{
    memcpy(twins->ours->memory, twins->original->memory, TWINS_MEMORY);
}

static char *new_step(twins_t *twins)
{
    return twins->steps[twins->step_count++ % TWINS_STEPS];
}

static const char *visibly(const char *string)
{
    buffer_t shown = {0};
    for (const uint8_t *c = (const uint8_t *)string; *c; c++) {
        buffer_printf(&shown, *c < ' ' || *c > '~' ? "<%02X>" : "%c", *c);
    }
    const char *kept = text("%.1500s", buffer_text(&shown));
    buffer_free(&shown);
    return kept;
}

static void fail_with_steps(twins_t *twins, const char *what, const char *original,
                            const char *ours)
{
    const char *steps = "";
    for (unsigned i = 0; i < TWINS_STEPS; i++) {
        steps = text("%s%s\n", steps, twins->steps[(twins->step_count + i) % TWINS_STEPS]);
    }
    ck_abort_msg("after step %u:\n%s%s\noriginal: %s\nours:     %s", twins->step_count, steps, what,
                 visibly(original), visibly(ours));
}

static void compare_numbers(twins_t *twins, const char *what, unsigned original, unsigned ours)
{
    if (original != ours) {
        fail_with_steps(twins, what, text("%X", original), text("%X", ours));
    }
}

static void compare_texts(twins_t *twins, const char *what, const char *original, const char *ours)
{
    if (strcmp(original, ours) != 0) {
        fail_with_steps(twins, what, original, ours);
    }
}

static void write_hex(char *to, const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        sprintf(to + 3 * i, "%02X ", bytes[i]);
    }
}

void twins_compare_bytes(twins_t *twins, const char *what, const uint8_t *original,
                         const uint8_t *ours, size_t size)
{
    if (memcmp(original, ours, size) == 0) {
        return;
    }
    size_t at = 0;
    while (original[at] == ours[at]) {
        at++;
    }
    at -= at % ENTRY;
    size_t count = size - at < FCB_SIZE ? size - at : FCB_SIZE;
    char shown[2][3 * FCB_SIZE + 1];
    write_hex(shown[0], original + at, count);
    write_hex(shown[1], ours + at, count);
    fail_with_steps(twins, text("%s at %zX", what, at), shown[0], shown[1]);
}

void twins_compare_disks(twins_t *twins)
{
    for (unsigned i = 0; i < RIG_DRIVES; i++) {
        const rig_drive_t *original = &twins->original->drives[i];
        if (original->bytes) {
            twins_compare_bytes(twins, "disk", original->bytes, twins->ours->drives[i].bytes,
                                original->size);
        }
    }
}

static void compare_devices(twins_t *twins)
{
    rig_t *original = twins->original;
    rig_t *ours = twins->ours;
    compare_texts(twins, "keys left", original->keys, ours->keys);
    compare_texts(twins, "printer", rig_take(&original->printer), rig_take(&ours->printer));
    compare_texts(twins, "punch", rig_take(&original->punch), rig_take(&ours->punch));
    compare_texts(twins, "writes", rig_take(&original->log), rig_take(&ours->log));
}

static void compare_after_return(twins_t *twins)
{
    rig_t *original = twins->original;
    rig_t *ours = twins->ours;
    compare_numbers(twins, "result", original->cpu.hl, ours->cpu.hl);
    compare_numbers(twins, "the BIOS's drive", original->drive, ours->drive);
    compare_numbers(twins, "the BIOS's DMA address", original->dma, ours->dma);
    twins_compare_bytes(twins, "memory", original->memory, ours->memory, TWINS_MEMORY);
    compare_numbers(twins, "read-only drives", rig_call(original, F_READ_ONLY_VECTOR, 0),
                    rig_call(ours, F_READ_ONLY_VECTOR, 0));
    for (unsigned i = 0; i < RIG_DRIVES; i++) {
        const rig_drive_t *drive = &original->drives[i];
        twins_compare_bytes(twins, "allocation vector", &original->memory[drive->allocation],
                            &ours->memory[drive->allocation], (drive->format.blocks + 7) / 8);
    }
}

static void start_afresh(rig_t *rig)
{
    rig_reload(rig);
    rig_call(rig, F_RESET, 0);
}

/* A difference kept on purpose: after it has filled a block with zeros, the original tells the BIOS
 * that the block holds nothing yet. */
static void excuse_last_write(buffer_t *log)
{
    if (log->size > 0 && log->bytes[log->size - 2] == '2') {
        log->bytes[log->size - 2] = '0';
    }
}

unsigned twins_call(twins_t *twins, unsigned function, unsigned argument, const char *keys)
{
    rig_t *original = twins->original;
    rig_t *ours = twins->ours;
    twins_share_memory(twins);
    original->keys = ours->keys = keys;
    unsigned result = rig_call(original, function, argument);
    snprintf(new_step(twins), TWINS_STEP_SIZE, "function %u (%X) = %X %s", function, argument,
             result, *keys ? visibly(keys) : "");
    rig_call(ours, function, argument);

    if (function == F_WRITE_ZERO_FILLED) {
        excuse_last_write(&original->log);
    }
    compare_texts(twins, "console", rig_take(&original->console), rig_take(&ours->console));
    compare_numbers(twins, "outcome", original->outcome, ours->outcome);
    if (original->outcome == RIG_RETURNED) {
        compare_after_return(twins);
    }
    compare_devices(twins);
    if (original->outcome != RIG_RETURNED) {
        /* The original leaves the FCB half changed, which no program is left to see. */
        memcpy(original->memory, ours->memory, TWINS_MEMORY);
        start_afresh(original);
        start_afresh(ours);
        result = FAILED;
    }
    return result;
}

const char *twins_type(twins_t *twins, const char *keys)
{
    snprintf(new_step(twins), TWINS_STEP_SIZE, "> %s", visibly(keys));
    const char *printed = rig_type(twins->original, keys);
    compare_texts(twins, "console", printed, rig_type(twins->ours, keys));
    compare_devices(twins);
    return printed;
}
