#include "tools/host/pipes.h"

#include "tools/session/cassette.h"
#include "tools/session/notice.h"

#include <poll.h>
#include <string.h>

enum { NO_KEY = -1, EAGER_POLLS = 32, CONSOLE_TIME = 60 /* emulated seconds */ };

typedef struct {
    session_t *session;
    inlet_t input;
    host_stream_t *output;
    bool has_no_keys, gave_key, begun, after_return, in_line;
    tstates_t console_seen_at;
} pipes_t;

static bool starts_with(const inlet_t *input, const char *mark)
{
    return input->size >= strlen(mark) && memcmp(input->bytes, mark, strlen(mark)) == 0;
}

static void heed_byte_order_mark(pipes_t *pipes)
{
    static const char utf_8[] = "\xEF\xBB\xBF";
    inlet_t *input = &pipes->input;
    pipes->begun = true;
    if (starts_with(input, utf_8)) {
        input->taken = strlen(utf_8);
    } else if (starts_with(input, "\xFF\xFE") || starts_with(input, "\xFE\xFF")) {
        notice("standard input is UTF-16; save it as UTF-8 or ASCII");
        session_finish(pipes->session, STATUS_FAILURE);
    }
}

/* LF, and CR LF, are one CR. */
static int next_key(pipes_t *pipes)
{
    while (!session_is_finished(pipes->session) && inlet_fill(&pipes->input, pipes->session)) {
        if (pipes->session->config.eight_bit) {
            pipes->begun = true;
            return pipes->input.bytes[pipes->input.taken++];
        }
        if (!pipes->begun) {
            heed_byte_order_mark(pipes);
            continue;
        }
        uint8_t byte = pipes->input.bytes[pipes->input.taken++];
        bool ends_pair = byte == '\n' && pipes->after_return;
        pipes->after_return = byte == '\r';
        pipes->in_line = byte >= ' ';
        if (!ends_pair) {
            return byte == '\n' ? '\r' : byte;
        }
    }
    return NO_KEY;
}

static void give_key(void *context)
{
    pipes_t *pipes = context;
    session_t *session = pipes->session;
    int key = next_key(pipes);
    if (key != NO_KEY) {
        pipes->gave_key = true;
        session_input(session, (input_t){INPUT_GIVE_KEY, (uint64_t)key});
        return;
    }
    wait_verdict_t verdict = pipes->input.ended && !session->config.timed
                                 ? waiting_verdict(&session->waiting, &session->computer)
                                 : VERDICT_GO_ON;
    if (verdict == VERDICT_CUT_OFF) {
        notice("the program was cut off: standard input has ended, and for %d emulated minutes it "
               "has only polled the console; --seconds sets another limit",
               WAITING_PATIENCE_MINUTES);
        session_stall(session, STATUS_FAILURE);
    } else if (verdict == VERDICT_STARVED) {
        if (pipes->in_line) {
            notice("standard input's last line has no line end, so it was typed but not entered");
        } else if (session->config.program && !pipes->has_no_keys) {
            notice("%s: it was still waiting for a key when standard input ended",
                   session->config.program);
        }
        /* With no key at all, it has most likely stopped at an error. */
        bool got_nowhere = session->config.program && !pipes->gave_key && !session->config.keys;
        session_stall(session, got_nowhere ? STATUS_FAILURE : session->computer.bios.exit_status);
    }
}

static void print_console(void *context, const event_t *event)
{
    const pipes_t *pipes = context;
    if (event->kind == EVENT_CONSOLE) {
        host_stream_write(pipes->output, &(uint8_t){session_console_byte(pipes->session, event)},
                          1);
    }
}

/* A protocol's receiver polls against a time-out, which may be over before it counts as waiting. */
static void serve_poller(pipes_t *pipes)
{
    session_t *session = pipes->session;
    if (session->config.eight_bit && !session_is_finished(session) &&
        session->waiting.polls >= EAGER_POLLS &&
        !console_has_key(&session->computer.bios.console) && !typing_next(&session->typing) &&
        inlet_has_bytes(&pipes->input, 0)) {
        pipes->gave_key = true;
        session_input(session, (input_t){INPUT_GIVE_KEY, (uint64_t)next_key(pipes)});
    }
}

/* Nobody is there to press reset, so a run that can never end is ended. */
static void end_if_stuck(pipes_t *pipes)
{
    session_t *session = pipes->session;
    const computer_t *computer = &session->computer;
    const machine_t *machine = &computer->machine;
    tstates_t now = computer_now(computer);
    if (session->config.timed || session_state(session) != RUN_GOING) {
        return;
    }
    if (computer_has_console(computer) || typing_next(&session->typing) ||
        keyboard_is_typing(&machine->keyboard) || cassette_is_turning(session) ||
        now < pipes->console_seen_at) {
        pipes->console_seen_at = now;
    }
    if (waiting_reason(&session->waiting, computer) == WAIT_HALTED) {
        notice("the Z80 has halted at %04Xh, and nothing can wake it",
               (uint16_t)(machine->cpu.pc - 1));
        session_stall(session, STATUS_FAILURE);
    } else if (now - pipes->console_seen_at > (tstates_t)CONSOLE_TIME * MACHINE_HZ) {
        notice("no CP/M console has come up in %d emulated seconds; to see the screen, use the "
               "window, or --seconds and --screenshot",
               CONSOLE_TIME);
        pipes->console_seen_at = now;
        session_stall(session, STATUS_FAILURE);
    }
}

static void after_slice(void *context)
{
    end_if_stuck(context);
    serve_poller(context);
}

void pipes_run(session_t *session, bool has_no_keys)
{
    pipes_t pipes = {.session = session,
                     .input = {.stream = host_standard_stream(HOST_INPUT), .ended = has_no_keys},
                     .output = host_standard_stream(HOST_OUTPUT),
                     .has_no_keys = has_no_keys};
    watcher_t watcher = {.context = &pipes,
                         .skips_chatter = true,
                         .event = print_console,
                         .key_wanted = give_key,
                         .ran = after_slice};
    session_watch(session, &watcher);
    while (!session_is_finished(session)) {
        unsigned sleep = session_advance(session);
        if (sleep > 0 && !session_is_finished(session)) {
            poll(NULL, 0, (int)sleep);
        }
    }
    session_unwatch(session, &watcher);
}
