#include "tools/terminal/debugger_console.h"

#include "tools/host/prompt.h"
#include "tools/terminal/front_end.h"
#include "tools/terminal/menu.h"

#include <unistd.h>

static prompt_t *prompt;

static void complete(void *context, const char *line, buffer_t *addition, buffer_t *choices)
{
    debugger_complete(context, line, addition, choices);
}

static bool read_line(debugger_t *debugger, buffer_t *line, bool *ended)
{
    if (!prompt) {
        prompt = prompt_open(DEBUGGER_PROMPT, isatty(STDOUT_FILENO) ? stdout : stderr, complete,
                             debugger);
    }
    /* The editor writes for itself, so it must not get ahead of the answers. */
    prompt_result_t result = !prompt                ? PROMPT_ENDED
                             : host_flush_output(0) ? prompt_read(prompt, line)
                                                    : PROMPT_WAITING;
    *ended = result == PROMPT_ENDED;
    return result == PROMPT_LINE;
}

static void follow(debugger_phase_t phase)
{
    switch (phase) {
    case DEBUGGER_STOPPED:
        terminal_front_end_lend();
        prompt_catch_interrupts(true);
        prompt_forget_interrupt();
        break;
    case DEBUGGER_BUSY:
        prompt_cancel(prompt);
        break;
    case DEBUGGER_RUNNING:
        terminal_front_end_reclaim();
        break;
    case DEBUGGER_CLOSED:
        prompt_catch_interrupts(false);
        break;
    case DEBUGGER_FREED:
        prompt_close(prompt);
        prompt = NULL;
        break;
    }
}

debugger_console_t debugger_console_find(front_end_t front_end, bool stops_at_once)
{
    bool has_window = front_end == FRONT_END_WINDOW;
    debugger_console_t console = {.person = has_window ? PERSON_AT_WINDOW : PERSON_ABSENT,
                                  .stop_key = has_window ? "F8" : MENU_KEY_NAME " then d",
                                  .output = host_standard_stream(HOST_OUTPUT)};
    if (front_end == FRONT_END_TERMINAL || (has_window && tcgetpgrp(STDIN_FILENO) == getpgrp() &&
                                            (isatty(STDOUT_FILENO) || isatty(STDERR_FILENO)))) {
        console.person = PERSON_AT_TERMINAL;
        console.output = host_standard_stream(isatty(STDOUT_FILENO) ? HOST_OUTPUT : HOST_ERRORS);
        console.read_line = read_line;
        console.follow = follow;
        console.is_interrupted = prompt_was_interrupted;
    } else if (stops_at_once && !isatty(STDIN_FILENO)) {
        console.input = host_standard_stream(HOST_INPUT);
    }
    return console;
}
