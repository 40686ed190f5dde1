#include "tools/session/file_calls.h"

#include "bios/guest.h"
#include "roms/roms.h"
#include "tools/session/exec/search.h"
#include "tools/session/folder/folder.h"
#include "tools/session/folder/names.h"
#include "tools/session/notice.h"

#include <stdlib.h>
#include <string.h>

/* BIOS_DRIVES if it is in none. */
static unsigned drive_of(const session_t *session, const folder_t *folder)
{
    unsigned drive = 0;
    while (drive < BIOS_DRIVES && session->drives[drive].folder != folder) {
        drive++;
    }
    return drive;
}

static void read_map(void *context, const folder_t *folder, bool *taken, unsigned blocks)
{
    const session_t *session = context;
    const computer_t *computer = &session->computer;
    bdos_hook_read_map(&computer->bios, &computer->machine, drive_of(session, folder), taken,
                       blocks);
}

static void write_map(void *context, const folder_t *folder, const bool *taken, unsigned blocks,
                      unsigned entries)
{
    session_t *session = context;
    computer_t *computer = &session->computer;
    bdos_hook_write_map(&computer->bios, &computer->machine, drive_of(session, folder), taken,
                        blocks, entries);
    session_report_disturbance(session);
}

/* A CCP is lent only programs, so that DIR and REN tell the truth about the folder. */
static bool look_elsewhere(session_t *session, const file_call_t *call, search_t *search)
{
    uint8_t name[CPMFS_NAME_SIZE];
    char host_name[HOST_NAME_SIZE];
    bdos_hook_file_name(call, name);
    if (call->by_ccp && (call->action == BDOS_SEARCHES ||
                         memcmp(name + NAME_STEM_SIZE, "COM", strlen("COM")) != 0)) {
        return false;
    }
    name_to_host(name, 0, host_name);
    if (call->by_ccp && strcmp(host_name, session->program_name) == 0) {
        memcpy(search->origin, host_name, sizeof host_name);
        buffer_append(search->bytes, session->program.bytes, session->program.size);
        return true;
    }
    search->name = host_name;
    search_result_t found = call->by_ccp && session->config.program
                                ? search_everywhere(search, session)
                                : search_path(search, session);
    search->name = NULL;
    if (found == SEARCH_UNREADABLE) {
        notice("%s: %s", search->origin, search->problem.text);
    }
    return found == SEARCH_FOUND;
}

static bool borrow(void *context, const file_call_t *call, buffer_t *bytes, buffer_t *origin)
{
    search_t search = {.bytes = bytes, .limit = CPMFS_MAX_FILE_SIZE};
    bool found = look_elsewhere(context, call, &search);
    buffer_printf(origin, "%s", search.origin);
    return found;
}

void file_calls_serve(session_t *session, folder_t *folder)
{
    folder_follow(folder, &(folder_client_t){.context = session,
                                             .frozen = &session->run.freezes_folders,
                                             .read_map = read_map,
                                             .changed = write_map,
                                             .borrow = borrow});
}

static void find_command(session_t *session, const file_call_t *call)
{
    buffer_t bytes = {0};
    search_t search = {.bytes = &bytes, .limit = SEARCH_PROGRAM_LIMIT};
    if (call->by_ccp && look_elsewhere(session, call, &search) && bytes.size > 0) {
        bdos_hook_give_command(&session->computer.bios, &session->computer.machine, bytes.bytes,
                               bytes.size);
        session_report_disturbance(session);
    }
    buffer_free(&bytes);
}

/* These of our own commands take a line end of any kind. */
static bool program_takes_line_feeds(const machine_t *machine)
{
    static const char *const names[] = {"ASM.COM", "ED.COM", "LOAD.COM", "PIP.COM", "SUBMIT.COM"};
    uint8_t code[4 * RECORD_SIZE];
    machine_peek_bytes(machine, TPA_START, code, sizeof code);
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        const rom_t *ours = rom_find(names[i]);
        if (ours && ours->size >= sizeof code && memcmp(ours->bytes, code, sizeof code) == 0) {
            return true;
        }
    }
    return false;
}

static void tell_bare_text(session_t *session, folder_t *folder, const file_call_t *call)
{
    char *path = folder_take_bare_text(folder);
    if (path && !session->bare_text_told && !call->by_ccp &&
        !program_takes_line_feeds(&session->computer.machine)) {
        const char *name = name_in_path(path);
        const char *type = strrchr(name, '.');
        notice("%s: its lines end in LF alone, and most CP/M programs need CR LF; --text '%s%s' "
               "converts it",
               strncmp(path, "./", 2) == 0 ? path + 2 : path, type ? "*" : "", type ? type : name);
        session->bare_text_told = true;
    }
    free(path);
}

static void end_program(session_t *session)
{
    for (unsigned drive = 0; drive < BIOS_DRIVES; drive++) {
        if (session->drives[drive].folder) {
            folder_end_program(session->drives[drive].folder);
        }
    }
}

static bool begins_a_command(const file_call_t *call)
{
    uint8_t name[CPMFS_NAME_SIZE];
    bdos_hook_file_name(call, name);
    return call->by_ccp && !bdos_hook_is_script(name) &&
           (call->action == BDOS_OPENS || call->action == BDOS_SEARCHES ||
            call->action == BDOS_DELETES || call->action == BDOS_RENAMES);
}

static void hear_call(session_t *session)
{
    machine_t *machine = &session->computer.machine;
    file_call_t call = bdos_hook_call(&session->computer.bios, machine);
    folder_t *folder = session->drives[call.drive].folder;
    if (begins_a_command(&call)) {
        end_program(session);
    }
    if (call.action == BDOS_SEEKS_COMMAND) {
        find_command(session, &call);
    } else if (folder) {
        if (folder_hear(folder, &call)) {
            machine_poke_bytes(machine, machine->cpu.de, call.fcb, sizeof call.fcb);
            session_report_disturbance(session);
        }
        tell_bare_text(session, folder, &call);
    }
}

void file_calls_hear(session_t *session, const event_t *event)
{
    if (event->kind == EVENT_BDOS_CALL) {
        hear_call(session);
    } else if (event->kind == EVENT_BIOS_CALL && event->value <= BIOS_WBOOT) {
        end_program(session);
    }
}
