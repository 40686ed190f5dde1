#include "bios/key_probe.h"

#include <stdlib.h>

enum { ANSWER_TIME = MACHINE_HZ / 4, NO_KEY = -1 };

static void hear(void *context, const event_t *event)
{
    bool *answered = context;
    if (event->kind == EVENT_BIOS_CALL && event->value != BIOS_CONST &&
        event->value != BIOS_CONIN) {
        *answered = true;
    }
}

static bool answers(computer_t *computer, const computer_t *before, int key, tstates_t time)
{
    bool answered = false;
    computer->bios.listener = (listener_t){hear, &answered};
    for (unsigned drive = 0; drive < MACHINE_DRIVES; drive++) {
        computer->bios.drives[drive].medium.volume = NULL;
        computer_protect(computer, drive, true);
    }
    if (key != NO_KEY) {
        computer_input(computer, (input_t){INPUT_GIVE_KEY, (uint64_t)key});
    }
    tstates_t until = computer_now(computer) + time;
    while (!answered && computer_now(computer) < until && !computer->bios.exited) {
        computer_run(computer, until);
    }
    *computer = *before;
    return answered;
}

bool key_probe_is_answered(computer_t *computer)
{
    computer_t *before = malloc(sizeof *before);
    if (!before) {
        return false;
    }
    *before = *computer;
    bool answered = false;
    if (!answers(computer, before, NO_KEY, 2 * (tstates_t)ANSWER_TIME)) {
        for (const char *key = "\r YN1"; *key && !answered; key++) {
            answered = answers(computer, before, *key, ANSWER_TIME);
        }
    }
    free(before);
    return answered;
}
