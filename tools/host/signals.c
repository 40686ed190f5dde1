#include "tools/host/signals.h"

#include <signal.h>
#include <stddef.h>
#include <unistd.h>

static volatile sig_atomic_t caught;

static void interrupt_again(int number)
{
    (void)number;
    alarm(1);
}

/* The signal ends one call that blocks, such as the opening of a named pipe; the alarms end those
 * that follow. */
static void note_signal(int number)
{
    caught = number;
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = interrupt_again}, NULL);
    alarm(1);
}

void signals_catch(void)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
        struct sigaction before;
        /* nohup asks to be spared. */
        if (numbers[i] != SIGHUP ||
            (sigaction(SIGHUP, NULL, &before) == 0 && before.sa_handler != SIG_IGN)) {
            sigaction(numbers[i], &(struct sigaction){.sa_handler = note_signal}, NULL);
        }
    }
    /* These would end the program with disks unsaved; the failed write tells as much. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

bool host_asks_to_stop(void)
{
    return caught != 0;
}

void signals_pass_on(void)
{
    if (caught != 0) {
        signal(caught, SIG_DFL);
        raise(caught);
    }
}
