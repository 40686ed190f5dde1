/* Follows a session's BDOS calls, BIOS calls and 8272 commands, for any number of listeners, and
 * keeps the latest as a nested log. docs/trace.md describes the log.
 *
 * It never changes what the machine does. With no listener it is not joined to the machine at all,
 * and listeners that take only `report` and `access` leave the CPU at its full speed. */
#ifndef COBRA80_TOOLS_TRACE_TRACE_H
#define COBRA80_TOOLS_TRACE_TRACE_H

#include "tools/session/session.h"
#include "tools/trace/entry.h"

enum { TRACE_LOG_ENTRIES = 4096, TRACE_RECENT_ACCESSES = 256, TRACE_MAX_IN_PROGRESS = 4 };

typedef enum { TRACE_READ, TRACE_WRITE, TRACE_FORMAT } trace_access_kind_t;

/* A sector that the 8272 has moved, or a track that it has formatted. */
typedef struct {
    trace_access_kind_t kind;
    tstates_t time;
    uint8_t drive, cylinder, head; /* the physical place */
    uint8_t sector_index;          /* its place in the track */
    sector_id_t id;
} trace_access_t;

/* Any function may be NULL. They only look, but `bdos` may pause the session to stay there. The
 * others come from inside a run. None may call trace_listen or trace_unlisten. */
typedef struct trace_listener {
    void *context;
    /* Once for every call, console ones too, with the CPU at the BDOS's entry. */
    void (*bdos)(void *context, const bdos_call_t *call);
    /* A line has joined the log. */
    void (*entry)(void *context, const trace_entry_t *entry);
    /* A write or a format is told just before the disk changes. */
    void (*access)(void *context, const trace_access_t *access);
    /* The 8272's own reports. Only this is also called while the session is replaying. */
    void (*report)(void *context, const fdc_report_t *report);
    bool reads_log; /* keeps the log going, though `bdos` and `entry` are NULL */
    struct trace_listener *next;
} trace_listener_t;

/* The listener is not owned. False when memory runs out. */
bool trace_listen(session_t *session, trace_listener_t *listener);
void trace_unlisten(session_t *session, trace_listener_t *listener);

/* Entries are numbered from 0, and the log has those from `first` up to, but not with, `end`. */
uint64_t trace_first(const session_t *session);
uint64_t trace_end(const session_t *session);
const trace_entry_t *trace_entry(const session_t *session, uint64_t number); /* or NULL */

/* The calls and the command that are under way and not yet in the log, outermost first, as
 * TRACE_BEGIN entries, and an unfinished line of console text. Returns how many. */
unsigned trace_in_progress(const session_t *session, trace_entry_t entries[TRACE_MAX_IN_PROGRESS]);

/* Age 0 is the latest. NULL past the oldest that is kept. */
const trace_access_t *trace_recent_access(const session_t *session, unsigned age);

/* Writes the log to a file from now on. If that goes wrong, the session ends as a failure. */
bool trace_write_to(session_t *session, const char *path, bool json, problem_t *problem);

#endif
