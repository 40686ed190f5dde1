/* Opening and closing a session, and passing its events on. */
#include "tools/session/session.h"

#include "tools/host/catalogues.h"
#include "tools/host/host_file.h"
#include "tools/host/notice.h"
#include "tools/session/media.h"
#include "tools/session/plan.h"
#include "tools/session/program.h"
#include "tools/session/snapshot/snapshot.h"
#include "tools/trace/trace.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_TAPE_SIZE = 16 << 20 };

void session_watch(session_t *session, watcher_t *watcher)
{
    watcher->next = session->watchers;
    session->watchers = watcher;
}

void session_unwatch(session_t *session, watcher_t *watcher)
{
    for (watcher_t **link = &session->watchers; *link; link = &(*link)->next) {
        if (*link == watcher) {
            *link = watcher->next;
            return;
        }
    }
}

void session_report_disturbance(session_t *session)
{
    poll_watch_reset(&session->polls);
    for (watcher_t *watcher = session->watchers; watcher; watcher = watcher->next) {
        if (watcher->disturbed) {
            watcher->disturbed(watcher->context);
        }
    }
}

static void hear(void *context, const event_t *event)
{
    session_t *session = context;
    if (session->replaying) {
        return;
    }
    poll_watch_hear(&session->polls, &session->computer.machine, event);
    devices_hear(&session->devices, event);
    media_hear(session, event);
    if (event->kind == EVENT_NOTICE && strcmp(event->text, session->last_notice.text) != 0) {
        problem_set(&session->last_notice, "%s", event->text);
        fflush(stdout);
        notice("%s", event->text);
    }
    for (watcher_t *watcher = session->watchers; watcher; watcher = watcher->next) {
        if (watcher->event) {
            watcher->event(watcher->context, event);
        }
    }
}

static bool load_catalogue(session_t *session, problem_t *problem)
{
    const options_t *options = &session->options;
    bool needed = !options->program || options->diskdefs_count > 0;
    for (unsigned drive = 0; drive < MACHINE_DRIVES; drive++) {
        needed = needed || options->disks[drive].path;
    }
    return !needed || catalogues_load(&session->catalogue, &session->candidates, options->diskdefs,
                                      options->diskdefs_count, options->no_catalogue, problem);
}

static bool formats_are_known(const session_t *session, problem_t *problem)
{
    for (unsigned drive = 0; drive < MACHINE_DRIVES; drive++) {
        const char *name = session->options.disks[drive].format;
        if (name && !catalogue_find(&session->catalogue, name)) {
            return FAIL(problem, "there is no format '%s' (see cobra80 disk formats)", name);
        }
    }
    return true;
}

static bool open_drives(session_t *session, problem_t *problem)
{
    for (unsigned drive = 0; drive < MACHINE_DRIVES; drive++) {
        const disk_option_t *disk = &session->options.disks[drive];
        mount_request_t request = media_request(
            session, disk->format ? catalogue_find(&session->catalogue, disk->format) : NULL);
        if (disk->path && !mount_open(&session->drives[drive], disk->path, &request, problem)) {
            return false;
        }
    }
    unsigned free_drive = session_free_drive(session);
    mount_request_t request = media_request(session, NULL);
    return !session->options.program || free_drive == MACHINE_DRIVES ||
           mount_open(&session->drives[free_drive], ".", &request, problem);
}

static bool insert_tape(session_t *session, problem_t *problem)
{
    const char *path = session->options.tape;
    return !path || session->tape.size > 0 ||
           (host_file_read(path, MAX_TAPE_SIZE, &session->tape, problem) &&
            tape_insert(&session->computer.machine.tape, session->tape.bytes, session->tape.size,
                        problem)) ||
           FAIL(problem, "%s: %s", path, problem->text);
}

static bool load_snapshot(session_t *session, problem_t *problem)
{
    const options_t *options = &session->options;
    return !options->load_snapshot ||
           (snapshot_load(session, options->load_snapshot, problem) &&
            (!options->terminal_chosen ||
             computer_input(&session->computer, (input_t){INPUT_TERMINAL, options->terminal})));
}

static bool start_computer(session_t *session, plan_t *plan, problem_t *problem)
{
    const options_t *options = &session->options;
    if (options->program && !program_load(session, problem)) {
        return false;
    }
    if (!devices_open(&session->devices, options, &session->catalogue, problem)) {
        return false;
    }
    computer_config_t *config = &plan->config;
    config->program.bytes = session->program.bytes;
    config->program.size = session->program.size;
    config->connections = devices_connections(&session->devices);
    config->listener = (listener_t){hear, session};
    computer_init(&session->computer, config);
    for (unsigned drive = 0; drive < MACHINE_DRIVES; drive++) {
        media_connect(session, drive);
    }
    session->wide_view = options->view == VIEW_CHOICE_AUTO ? config->machine.board == BOARD_PLAIN
                                                           : options->view == VIEW_CHOICE_WIDE;
    session->ends_at = options->timed ? options->duration : MACHINE_NEVER;
    return load_snapshot(session, problem) && insert_tape(session, problem) &&
           (!options->keys ||
            typing_add_script(&session->typing, options->keys, plan->boots_by_itself, problem));
}

/* These faults are of usage, and are found before anything is opened. */
static bool check_usage(const session_t *session, char tail[BIOS_TAIL_SIZE], problem_t *problem)
{
    typing_t typing = {0};
    const options_t *options = &session->options;
    bool good = formats_are_known(session, problem) && program_make_tail(options, tail, problem) &&
                (!options->keys || typing_add_script(&typing, options->keys, false, problem));
    typing_clear(&typing);
    return good;
}

static int set_up(session_t *session, problem_t *problem)
{
    char tail[BIOS_TAIL_SIZE] = "";
    plan_t plan;
    if (!load_catalogue(session, problem)) {
        return STATUS_FAILURE;
    }
    if (!check_usage(session, tail, problem)) {
        return STATUS_USAGE;
    }
    const char *snapshot = session->options.save_snapshot;
    if ((snapshot && !snapshot_can_be_saved(snapshot, problem)) || !open_drives(session, problem) ||
        !plan_make(&plan, session, problem)) {
        return STATUS_FAILURE;
    }
    memcpy(plan.config.program.tail, tail, sizeof tail);
    return start_computer(session, &plan, problem) && trace_open(session, problem) ? STATUS_SUCCESS
                                                                                   : STATUS_FAILURE;
}

static bool release(session_t *session)
{
    bool written = trace_close(session);
    written = devices_close(&session->devices, &session->computer.machine) && written;
    for (unsigned drive = 0; drive < MACHINE_DRIVES; drive++) {
        mount_close(&session->drives[drive]);
    }
    typing_clear(&session->typing);
    buffer_free(&session->boot_rom);
    buffer_free(&session->basic_rom);
    buffer_free(&session->tape);
    buffer_free(&session->program);
    catalogue_free(&session->catalogue);
    catalogue_free(&session->candidates);
    free(session);
    return written;
}

session_t *session_open(const options_t *options, front_end_t front_end, int *status,
                        problem_t *problem)
{
    session_t *session = calloc(1, sizeof *session);
    if (!session) {
        *status = STATUS_FAILURE;
        problem_set(problem, "out of memory");
        return NULL;
    }
    session->options = *options;
    session->front_end = front_end;
    *status = set_up(session, problem);
    if (*status != STATUS_SUCCESS) {
        release(session);
        return NULL;
    }
    return session;
}

int session_close(session_t *session)
{
    session->watchers = NULL;
    int status = session->status;
    bool saved = snapshot_end_run(session);
    saved = media_save_or_rescue(session) && saved;
    return release(session) && saved ? status : STATUS_FAILURE;
}
