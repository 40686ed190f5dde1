/* The debugger: docs/debugger.md is its manual. It is a watcher of the session, so it works with
 * every front end, and until it is opened it only looks at session->debugger_wanted.
 *
 * Its commands come from scripts, then from standard input if that is piped, and then from a
 * person: at the terminal, or else in a console window, for which the second half of this is. */
#ifndef COBRA80_TOOLS_DEBUGGER_DEBUGGER_H
#define COBRA80_TOOLS_DEBUGGER_DEBUGGER_H

#include "tools/session/session.h"

#define DEBUGGER_PROMPT "(cobra80) "

typedef struct debugger debugger_t;

/* Joins the session, and follows --debug and --debug-script. NULL on failure. */
debugger_t *debugger_new(session_t *session, problem_t *problem);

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
