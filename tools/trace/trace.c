/* Joins the trace to a session, and passes what it finds on to the listeners. */
#include "tools/trace/trace.h"

#include "tools/trace/calls.h"
#include "tools/trace/commands.h"
#include "tools/trace/output.h"

#include <stdio.h>
#include <stdlib.h>

/* It lasts as long as the session, so that an old copy of the computer never points to nothing. */
typedef struct trace {
    session_t *session;
    trace_listener_t *listeners;
    bool logging;
    watcher_t watcher;
    fdc_observer_t observer;
    trace_output_t output;
    calls_t calls;
    commands_t commands;
    tstates_t last_heard;
    uint64_t access_count;
    trace_access_t accesses[TRACE_RECENT_ACCESSES];
    trace_log_t log;
} trace_t;

static const char watcher_name[] = "trace";

static trace_t *trace_of(const session_t *session)
{
    return session_find_watcher(session, watcher_name);
}

static void pass_entry(void *context, const trace_entry_t *entry)
{
    const trace_t *trace = context;
    for (const trace_listener_t *listener = trace->listeners; listener; listener = listener->next) {
        if (listener->entry) {
            listener->entry(listener->context, entry);
        }
    }
}

static void pass_access(trace_t *trace, trace_access_kind_t kind, const fdc_report_t *report)
{
    trace_access_t *access = &trace->accesses[trace->access_count++ % TRACE_RECENT_ACCESSES];
    *access = (trace_access_t){.kind = kind,
                               .time = report->time,
                               .drive = (uint8_t)report->drive,
                               .cylinder = (uint8_t)report->cylinder,
                               .head = (uint8_t)report->head,
                               .sector_index = (uint8_t)report->sector_index,
                               .id = report->sector ? report->sector->id : (sector_id_t){0}};
    for (const trace_listener_t *listener = trace->listeners; listener; listener = listener->next) {
        if (listener->access) {
            listener->access(listener->context, access);
        }
    }
}

static void observe(void *context, const fdc_report_t *report)
{
    trace_t *trace = context;
    for (const trace_listener_t *listener = trace->listeners; listener; listener = listener->next) {
        if (listener->report) {
            listener->report(listener->context, report);
        }
    }
    if (session_is_replaying(trace->session)) {
        return;
    }
    if (report->kind == FDC_REPORT_READ) {
        pass_access(trace, TRACE_READ, report);
    } else if (report->kind == FDC_REPORT_WRITE || report->kind == FDC_REPORT_FORMAT) {
        pass_access(trace, report->kind == FDC_REPORT_WRITE ? TRACE_WRITE : TRACE_FORMAT, report);
    }
    if (trace->logging) {
        trace->last_heard = report->time;
        commands_hear(&trace->commands, &trace->log, &trace->session->computer.machine.fdc, report);
    }
}

/* Returns whether what the session says now belongs in the log. */
static bool takes_note(trace_t *trace)
{
    if (!trace->logging || session_is_replaying(trace->session)) {
        return false;
    }
    trace->last_heard = computer_now(&trace->session->computer);
    return true;
}

static void hear_event(void *context, const event_t *event)
{
    trace_t *trace = context;
    if (takes_note(trace)) {
        calls_hear(&trace->calls, event);
    }
}

static void hear_stop(void *context)
{
    trace_t *trace = context;
    bdos_call_t call;
    if (!takes_note(trace) || !calls_arrive(&trace->calls, &call)) {
        return;
    }
    for (const trace_listener_t *listener = trace->listeners; listener; listener = listener->next) {
        if (listener->bdos) {
            listener->bdos(listener->context, &call);
        }
    }
}

static void end_what_is_in_progress(trace_t *trace)
{
    commands_abandon(&trace->commands, &trace->log, trace->last_heard);
    trace->commands = (commands_t){0};
    log_abandon_calls(&trace->log, 0, trace->last_heard);
    log_end_runs(&trace->log);
}

static void set_observer(trace_t *trace)
{
    fdc_t *fdc = &trace->session->computer.machine.fdc;
    if (trace->listeners) {
        fdc_add_observer(fdc, &trace->observer);
    } else {
        fdc_remove_observer(fdc, &trace->observer);
    }
}

static void suit_listeners(trace_t *trace)
{
    bool logging = false;
    for (const trace_listener_t *listener = trace->listeners; listener; listener = listener->next) {
        logging = logging || listener->reads_log || listener->bdos || listener->entry;
    }
    set_observer(trace);
    if (logging == trace->logging) {
        return;
    }
    trace->logging = logging;
    end_what_is_in_progress(trace);
    calls_start(&trace->calls, logging);
}

/* Puts the stops and the observer right, and forgets the calls in progress. */
static void resume(void *context, const char *why)
{
    trace_t *trace = context;
    const session_t *session = trace->session;
    tstates_t now = computer_now(&session->computer);
    end_what_is_in_progress(trace);
    calls_start(&trace->calls, trace->logging);
    set_observer(trace);
    for (const trace_access_t *last;
         (last = trace_recent_access(session, 0)) && last->time > now;) {
        trace->accesses[--trace->access_count % TRACE_RECENT_ACCESSES].time = 0;
    }
    if (why && trace->logging) {
        trace_entry_t note = {.kind = TRACE_NOTE, .time = now};
        snprintf(note.text, sizeof note.text, "%s", why);
        log_add(&trace->log, &note);
    }
}

static void hear_input(void *context, input_t input, tstates_t time)
{
    trace_t *trace = context;
    (void)time;
    if ((input.kind == INPUT_RESET || input.kind == INPUT_POWER_ON) && takes_note(trace)) {
        resume(trace, input.kind == INPUT_RESET ? "reset" : "power on");
    }
}

static bool close_trace(void *context)
{
    trace_t *trace = context;
    end_what_is_in_progress(trace);
    trace->listeners = NULL;
    suit_listeners(trace);
    bool written = trace_output_close(&trace->output);
    free(trace);
    return written;
}

static trace_t *make_trace(session_t *session)
{
    trace_t *trace = trace_of(session);
    if (!trace && (trace = calloc(1, sizeof *trace)) != NULL) {
        trace->session = session;
        trace->watcher = (watcher_t){.context = trace,
                                     .name = watcher_name,
                                     .event = hear_event,
                                     .input = hear_input,
                                     .stopped = hear_stop,
                                     .jumped = resume,
                                     .close = close_trace};
        trace->observer = (fdc_observer_t){.report = observe, .context = trace};
        trace->calls = (calls_t){.computer = &session->computer, .log = &trace->log};
        trace->log.added = pass_entry;
        trace->log.context = trace;
        session_watch(session, &trace->watcher);
    }
    return trace;
}

static void unlink_listener(trace_t *trace, const trace_listener_t *listener)
{
    for (trace_listener_t **link = &trace->listeners; *link; link = &(*link)->next) {
        if (*link == listener) {
            *link = listener->next;
            return;
        }
    }
}

bool trace_listen(session_t *session, trace_listener_t *listener)
{
    trace_t *trace = make_trace(session);
    if (trace) {
        unlink_listener(trace, listener);
        listener->next = trace->listeners;
        trace->listeners = listener;
        suit_listeners(trace);
    }
    return trace != NULL;
}

void trace_unlisten(session_t *session, trace_listener_t *listener)
{
    if (trace_of(session)) {
        unlink_listener(trace_of(session), listener);
        suit_listeners(trace_of(session));
    }
}

uint64_t trace_end(const session_t *session)
{
    return trace_of(session) ? trace_of(session)->log.end : 0;
}

uint64_t trace_first(const session_t *session)
{
    uint64_t end = trace_end(session);
    return end > TRACE_LOG_ENTRIES ? end - TRACE_LOG_ENTRIES : 0;
}

const trace_entry_t *trace_entry(const session_t *session, uint64_t number)
{
    return number >= trace_first(session) && number < trace_end(session)
               ? &trace_of(session)->log.ring[number % TRACE_LOG_ENTRIES]
               : NULL;
}

unsigned trace_in_progress(const session_t *session, trace_entry_t entries[TRACE_MAX_IN_PROGRESS])
{
    const trace_t *trace = trace_of(session);
    unsigned count = trace ? log_pending(&trace->log, entries) : 0;
    if (trace && trace->commands.active) {
        entries[count] = trace->commands.entry;
        entries[count].phase = TRACE_BEGIN;
        entries[count++].depth = (uint8_t)trace->log.depth;
    }
    return count;
}

const trace_access_t *trace_recent_access(const session_t *session, unsigned age)
{
    const trace_t *trace = trace_of(session);
    if (!trace || age >= trace->access_count || age >= TRACE_RECENT_ACCESSES) {
        return NULL;
    }
    const trace_access_t *access =
        &trace->accesses[(trace->access_count - 1 - age) % TRACE_RECENT_ACCESSES];
    return access->time != 0 ? access : NULL;
}

bool trace_write_to(session_t *session, const char *path, bool json, problem_t *problem)
{
    trace_t *trace = make_trace(session);
    return (trace || FAIL(problem, "out of memory")) &&
           trace_output_open(&trace->output, path, json, problem) &&
           trace_listen(session, &trace->output.listener);
}
