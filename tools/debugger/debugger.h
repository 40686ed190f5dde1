/* The debugger: docs/debugger.md is its manual. It is a watcher of the session, so it works with
 * every front end, and until it is opened it only waits to be called.
 *
 * Its commands come from scripts, then from standard input if that is piped, and then from a
 * person: at the terminal, or else in a console window, for which the second half of this is. */
#ifndef COBRA80_TOOLS_DEBUGGER_DEBUGGER_H
#define COBRA80_TOOLS_DEBUGGER_DEBUGGER_H

#include "tools/session/session.h"

#define DEBUGGER_PROMPT "(cobra80) "

typedef struct debugger debugger_t;

typedef enum { PERSON_ABSENT, PERSON_AT_TERMINAL, PERSON_AT_WINDOW } person_t;

typedef enum {
    DEBUGGER_STOPPED,
    DEBUGGER_BUSY,    /* no line is wanted any more, but the machine may soon stop again */
    DEBUGGER_RUNNING, /* it has not, so the guest is to have the terminal */
    DEBUGGER_CLOSED,
    DEBUGGER_FREED,
} debugger_phase_t;

/* Where commands come from, and where answers go. */
typedef struct {
    person_t person;
    const char *stop_key;  /* what that person presses to call the debugger */
    host_stream_t *input;  /* piped commands, or NULL */
    host_stream_t *output; /* for answers that no window shows, or NULL */

    /* Only for a person at a terminal. The first never waits: it is false until a line is whole. */
    bool (*read_line)(debugger_t *debugger, buffer_t *line, bool *ended);
    void (*follow)(debugger_phase_t phase);
    bool (*is_interrupted)(void);
} debugger_console_t;

/* Joins the session. NULL when memory runs out. */
debugger_t *debugger_new(session_t *session, const debugger_console_t *console);

/* Opens the session's debugger, if it has one, or stops the machine in it; at the next advance. */
void debugger_call(session_t *session);

/* The session's debugger while it is open; otherwise NULL. */
debugger_t *debugger_of(const session_t *session);

/* Takes commands from this file, before any others. */
bool debugger_push_script(debugger_t *debugger, const char *path, problem_t *problem);

/* Brings the computer back to the present. A failed script makes the session's status a failure. */
void debugger_free(debugger_t *debugger);

/* Runs one command, as if it had been typed at the prompt. The machine must be stopped. */
void debugger_obey(debugger_t *debugger, const char *line);

/* How a line may go on: `addition` gets what is certain, and `choices` the words that would fit,
 * if there are several. */
void debugger_complete(const debugger_t *debugger, const char *line, buffer_t *addition,
                       buffer_t *choices);

/* A console window shows the transcript, which only grows at its end, or loses its oldest lines. */
bool debugger_needs_window(const debugger_t *debugger);
bool debugger_is_stopped(const debugger_t *debugger);
const char *debugger_transcript(const debugger_t *debugger);

/* It rises whenever the transcript changes. */
uint64_t debugger_revision(const debugger_t *debugger);

/* Appends the registers, the code around PC and the stack, in lines of at most 40 characters. */
void debugger_overview(const debugger_t *debugger, buffer_t *out);

/* Closes the debugger, until it is wanted again: the machine runs on from the present. */
void debugger_detach(debugger_t *debugger);

#endif
