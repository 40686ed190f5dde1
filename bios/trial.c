#include "bios/trial.h"

#include "bios/waiting.h"

#include <stdlib.h>

enum { TIME_LIMIT = 30 * MACHINE_HZ, IDLE_LIMIT = 5 * MACHINE_HZ };

typedef struct {
    computer_t computer;
    waiting_t polls;
    uint8_t last_mark; /* the last visible character */
} trial_t;

static void hear(void *context, const event_t *event)
{
    trial_t *trial = context;
    waiting_hear(&trial->polls, &trial->computer.machine, event);
    if (event->kind == EVENT_CONSOLE && (event->value & 0x7F) > ' ') {
        trial->last_mark = event->value & 0x7F;
    }
}

static bool run_trial(trial_t *trial, unsigned drive)
{
    computer_t *computer = &trial->computer;
    while (computer_now(computer) < TIME_LIMIT &&
           computer_now(computer) <
               machine_drive_last_used(&computer->machine, drive) + IDLE_LIMIT) {
        computer_run(computer, computer_now(computer) + MACHINE_FRAME_TSTATES);
        if (computer->bios.installed) {
            return true;
        }
        if (computer_waits_for_key(computer) || trial->polls.sign != WAIT_NONE) {
            return trial->last_mark == '>';
        }
    }
    return false;
}

bool trial_reaches_prompt(const machine_config_t *config, const medium_t *medium, unsigned drive)
{
    trial_t *trial = calloc(1, sizeof *trial);
    if (!trial) {
        return false;
    }
    computer_init(&trial->computer,
                  &(computer_config_t){.machine = *config, .listener = {hear, trial}});
    medium_t protected = *medium;
    protected.write_protected = true;
    computer_insert(&trial->computer, drive, &protected);
    bool reached = run_trial(trial, drive);
    free(trial);
    return reached;
}
