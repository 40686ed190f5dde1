/* Keys on their way to the computer, whose own queues are short, and the language of --keys. */
#ifndef COBRA80_TOOLS_SESSION_TYPING_H
#define COBRA80_TOOLS_SESSION_TYPING_H

#include "bios/event.h"
#include "images/buffer.h"
#include "images/problem.h"

typedef struct {
    input_t input;
    bool waits_for_guest; /* it is kept back until the guest wants a key, as a person would wait */
    bool follows_closely; /* it is kept back briefly, if the guest was blocked for the last one */
} typed_t;

typedef struct {
    buffer_t queue; /* of typed_t */
    size_t taken;
    bool scripted;        /* it holds --keys, which go in only at times that the pace cannot move */
    bool has_begun;       /* a key has been given */
    bool guest_blocked;   /* the last one went to a guest that was inside CONIN */
    tstates_t last_given; /* when the typist last had work */
} typing_t;

void typing_add(typing_t *typing, typed_t typed);

/* The first of typing_count keys; NULL if the queue is empty. */
const typed_t *typing_next(const typing_t *typing);
size_t typing_count(const typing_t *typing);
void typing_drop_next(typing_t *typing);
void typing_clear(typing_t *typing);

/* Whether any key in the queue `waits_for_guest`. */
bool typing_awaits_guest(const typing_t *typing);

/* Queues the text of --keys. With `after_boot`, its first key waits for the system's prompt. */
bool typing_add_script(typing_t *typing, const char *text, bool after_boot, problem_t *problem);

#endif
