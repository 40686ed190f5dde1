#include "tools/cli/run.h"

#include "tools/host/module.h"
#include "tools/host/notice_output.h"
#include "tools/host/pipes.h"
#include "tools/host/screenshot.h"
#include "tools/host/signals.h"
#include "tools/terminal/debugger_console.h"
#include "tools/terminal/front_end.h"
#include "tools/trace/trace.h"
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

static bool take_screenshot(session_t *session, const char *path)
{
    problem_t problem;
    bool taken = !path || screenshot_write(&session->computer, session->wide_view, path, &problem);
    if (!taken) {
        notice("%s: %s", path, problem.text);
    }
    return taken;
}

/* Starts the trace and the debugger. NULL on failure. */
static debugger_t *start_watching(session_t *session, const options_t *options, problem_t *problem)
{
    if (options->trace && !trace_write_to(session, options->trace, options->trace_json, problem)) {
        return NULL;
    }
    debugger_console_t console = debugger_console_find(session->front_end, options->debug);
    debugger_t *debugger = debugger_new(session, &console);
    problem_set(problem, "out of memory");
    if (debugger && options->debug_script &&
        !debugger_push_script(debugger, options->debug_script, problem)) {
        debugger_free(debugger);
        return NULL;
    }
    if (options->debug || options->debug_script) {
        debugger_call(session);
    }
    return debugger;
}

int run_machine(const options_t *options)
{
    int status;
    problem_t problem;
    signals_catch();
    notice_never_wait();
    notice_set_verbose(options->verbose);
    problem_t no_window;
    bool wants_window = !options->headless && !options->session.program;
    window_run_t *window = wants_window ? find_window(&no_window) : NULL;
    front_end_t front_end = window                    ? FRONT_END_WINDOW
                            : wants_terminal(options) ? FRONT_END_TERMINAL
                                                      : FRONT_END_PIPES;
    session_config_t config = options->session;
    config.screen_is_seen = options->screenshot;
    session_t *session = session_open(&config, front_end, &status, &problem);
    if (!session) {
        notice("%s", problem.text);
        return status;
    }
    debugger_t *debugger = start_watching(session, options, &problem);
    if (!debugger) {
        notice("%s", problem.text);
        session_close(session);
        return STATUS_FAILURE;
    }
    if (wants_window && !window) {
        /* Only a person at a terminal may have expected a window. */
        notice_at(front_end == FRONT_END_PIPES && !options->session.inspect ? NOTICE_ROUTINE
                                                                            : NOTICE_PLAIN,
                  "%s, so the console is standard input and output", no_window.text);
    }
    if (options->session.inspect && !window) {
        notice("--inspect needs a window; cobra80 disk map draws in the terminal");
    }
    if (window) {
        window(session);
    } else if (front_end == FRONT_END_TERMINAL) {
        terminal_front_end_run(session);
    } else {
        pipes_run(session, options->debug);
    }
    debugger_free(debugger);
    bool pictured = take_screenshot(session, options->screenshot);
    if (options->stats) {
        notice("%" PRIu64 " T-states", computer_now(&session->computer));
    }
    status = session_close(session);
    return pictured ? status : STATUS_FAILURE;
}
