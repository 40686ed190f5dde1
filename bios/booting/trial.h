/* Whether a system boots can only be told by trying. Each trial has a computer of its own, and
 * changes no medium. The result is the same on every run. */
#ifndef COBRA80_BIOS_BOOTING_TRIAL_H
#define COBRA80_BIOS_BOOTING_TRIAL_H

#include "bios/computer.h"

typedef enum {
    TRIAL_FAILS,
    TRIAL_FAILS_AFTER_PROMPT,
    TRIAL_ASKS, /* it says something and waits for the user, with no sign of a fault */
    TRIAL_PROMPTS,
} trial_result_t;

/* On our BIOS, with `count` drives from A. It must also come back from DIR. Unless it prompts,
 * `why` says what it does instead. */
trial_result_t trial_boot(const bios_system_t *system, const medium_t *media, unsigned count,
                          problem_t *why);

/* Has a CP/M 2 save, rename and load a file of two extents on an empty drive. One that has been
 * pieced together wrongly may well show a prompt, and then ruin the first disk that it writes. */
bool trial_keeps_files(const bios_system_t *system);

/* Through a CoBra's ROM, with the medium alone in `drive`. True if a system comes up, can read its
 * disk, and waits for the user. If not, `why`, which may be NULL, says what it does instead. */
bool trial_reaches_prompt(const machine_config_t *config, const medium_t *medium, unsigned drive,
                          problem_t *why);

#endif
