#include "tools/cli/run.h"

#include "tools/debugger/debugger.h"
#include "tools/host/module.h"
#include "tools/host/notice_output.h"
#include "tools/host/pipes.h"
#include "tools/host/screenshot.h"
#include "tools/host/signals.h"
#include "tools/terminal/front_end.h"
#include "tools/window/window.h"

#include <inttypes.h>
#include <unistd.h>

/* NULL if there can be no window. */
static window_run_t *find_window(problem_t *problem)
{
    window_is_available_t *is_available =
        (window_is_available_t *)module_function("window", "window_is_available", problem);
    return is_available && is_available(problem)
               ? (window_run_t *)module_function("window", "window_run", problem)
               : NULL;
}

/* A job in the background would be stopped for touching the terminal. That suits one that needs
 * its keys, but not one that ends by itself. */
static bool wants_terminal(const options_t *options)
{
    pid_t foreground = tcgetpgrp(STDIN_FILENO);
    bool in_background = foreground > 0 && foreground != getpgrp();
    return isatty(STDIN_FILENO) &&
           !(in_background && (options->session.program || options->session.timed));
}

static void take_screenshot(session_t *session, const char *path)
{
    problem_t problem;
    if (path && !screenshot_write(&session->computer, session->wide_view, path, &problem)) {
        notice("%s: %s", path, problem.text);
        session->status = STATUS_FAILURE;
    }
}

int run_machine(const options_t *options)
{
    int status;
    problem_t problem;
    signals_catch();
    notice_set_verbose(options->verbose);
    problem_t no_window;
    bool wants_window = !options->headless && !options->session.program;
    window_run_t *window = wants_window ? find_window(&no_window) : NULL;
    front_end_t front_end = window                    ? FRONT_END_WINDOW
                            : wants_terminal(options) ? FRONT_END_TERMINAL
                                                      : FRONT_END_PIPES;
    session_t *session = session_open(&options->session, front_end, &status, &problem);
    if (!session) {
        notice("%s", problem.text);
        return status;
    }
    debugger_t *debugger = debugger_new(session, &problem);
    if (!debugger) {
        notice("%s", problem.text);
        session_close(session);
        return STATUS_FAILURE;
    }
    if (wants_window && !window) {
        notice("%s, so the console is standard input and output", no_window.text);
    }
    if (options->session.inspect && !window) {
        notice("--inspect needs a window; cobra80 disk map draws in the terminal");
    }
    if (window) {
        window(session);
    } else if (front_end == FRONT_END_TERMINAL) {
        terminal_front_end_run(session);
    } else {
        pipes_run(session);
    }
    debugger_free(debugger);
    take_screenshot(session, options->screenshot);
    if (options->stats) {
        notice("%" PRIu64 " T-states", computer_now(&session->computer));
    }
    status = session_close(session);
    signals_pass_on();
    return status;
}
