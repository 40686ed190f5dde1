#include "tools/terminal/raw_mode.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

static struct termios original, raw;
static bool is_exact;
static struct sigaction earlier_actions[NSIG];
static volatile sig_atomic_t wanted, is_styled, disturbed;

static void restore(void)
{
    static const char plain[] = "\033[m\033[?25h";
    if (!wanted) {
        return;
    }
    if (is_styled && write(STDOUT_FILENO, plain, sizeof plain - 1) > 0) {
        is_styled = false;
    }
    /* Found raw, it may be another run's under make -j, which will have put it back by itself. */
    if (original.c_lflag != raw.c_lflag || original.c_iflag != raw.c_iflag ||
        original.c_oflag != raw.c_oflag) {
        tcsetattr(STDIN_FILENO, TCSANOW, &original);
    }
}

static void on_fatal_signal(int number)
{
    restore();
    sigaction(number, &earlier_actions[number], NULL);
    raise(number);
}

static void on_stop(int number)
{
    (void)number;
    int saved = errno;
    restore();
    raise(SIGSTOP);
    errno = saved;
}

static void on_disturbance(int number)
{
    int saved = errno;
    if (number == SIGCONT && wanted) {
        tcsetattr(STDIN_FILENO, TCSANOW, &raw);
    }
    disturbed = true;
    errno = saved;
}

/* Unless `always`, a signal that is ignored or handled already is left so. */
static void catch_signal(int number, void (*handler)(int), bool always)
{
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    sigaction(number, NULL, &earlier_actions[number]);
    if (always || earlier_actions[number].sa_handler == SIG_DFL) {
        sigaction(number, &action, NULL);
    }
}

static void catch_signals(void)
{
    static const int crashes[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT, SIGTRAP, SIGSYS};
    static const int endings[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGTERM, SIGPIPE,
                                  SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ};
    static bool caught;
    if (caught) {
        return;
    }
    caught = true;
    for (size_t i = 0; i < sizeof crashes / sizeof *crashes; i++) {
        catch_signal(crashes[i], on_fatal_signal, true);
    }
    for (size_t i = 0; i < sizeof endings / sizeof *endings; i++) {
        catch_signal(endings[i], on_fatal_signal, false);
    }
    catch_signal(SIGTSTP, on_stop, false);
    catch_signal(SIGCONT, on_disturbance, true);
    catch_signal(SIGWINCH, on_disturbance, true);
    atexit(raw_mode_leave);
}

bool raw_mode_enter(problem_t *problem)
{
    if (wanted) {
        return true;
    }
    if (tcgetattr(STDIN_FILENO, &original) != 0) {
        return FAIL(problem, "cannot read the terminal's settings: %s", strerror(errno));
    }
    raw = original;
    cfmakeraw(&raw);
    raw.c_oflag = is_exact ? 0 : OPOST | ONLCR;
    catch_signals();
    wanted = true;
    if (tcsetattr(STDIN_FILENO, TCSANOW, &raw) != 0) {
        wanted = false;
        return FAIL(problem, "cannot put the terminal in raw mode: %s", strerror(errno));
    }
    return true;
}

void raw_mode_leave(void)
{
    restore();
    wanted = false;
}

bool raw_mode_set_exact(bool exact)
{
    bool before = is_exact;
    is_exact = exact;
    if (wanted && exact != before) {
        raw.c_oflag = exact ? 0 : OPOST | ONLCR;
        tcsetattr(STDIN_FILENO, TCSANOW, &raw);
    }
    return before;
}

void raw_mode_note_styled(bool styled)
{
    is_styled = styled;
}

bool raw_mode_was_disturbed(void)
{
    if (!disturbed) {
        return false;
    }
    disturbed = false;
    return true;
}
