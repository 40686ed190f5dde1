/* Follows a boot up to its first prompt, on any board, and says what a stuck one is doing.
 *
 * A boot gets on as long as it reads sectors that it has not read before, or prints what it has not
 * printed before. It is stuck when it does neither for some seconds, starts again and again, or
 * halts. Start from {0} or a later `began_at`, pass on every event, and ask after each stretch of
 * running. */
#ifndef COBRA80_BIOS_BOOTING_WATCH_H
#define COBRA80_BIOS_BOOTING_WATCH_H

#include "bios/booting/strays.h"
#include "bios/waiting.h"

enum { BOOT_LINE_SIZE = 64, BOOT_PLACES = 4096 };

typedef enum {
    BOOT_UNDER_WAY,
    BOOT_AT_PROMPT, /* or past it, at work on a submitted command */
    BOOT_ASKS,      /* it waits for a key, and not at a prompt */
    BOOT_STUCK,
} boot_state_t;

typedef struct {
    tstates_t began_at, progress_at;
    unsigned starts, printed, repeats;
    unsigned places;   /* that it has read or written */
    bool is_submitted; /* a command has appeared behind a prompt */
    uint8_t last_mark; /* the last visible character */
    char line[BOOT_LINE_SIZE], last_line[BOOT_LINE_SIZE]; /* the latter is not blank */
    uint8_t places_read[BOOT_PLACES / 8];
    bool has_called, has_read; /* the latter with success */
    bios_entry_t last_call, call_before_start;
    problem_t failure; /* the last thing that our BIOS could not do for it */
    stray_t stray;     /* the first */
    uint32_t ports_seen;
    stray_t port; /* that went unanswered in the last stretch */
} boot_watch_t;

void boot_watch_hear(boot_watch_t *watch, const computer_t *computer, const event_t *event);

/* With BOOT_STUCK, `why` is a clause such as "it loops at EC1Fh, where it reads port 5Ch". */
boot_state_t boot_watch_judge(boot_watch_t *watch, const computer_t *computer,
                              const waiting_t *waiting, problem_t *why);

/* The same kind of clause, for a boot that is at BOOT_ASKS. */
void boot_watch_describe_question(const boot_watch_t *watch, problem_t *why);

#endif
