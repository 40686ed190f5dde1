#include "tools/host/pipes.h"

#include "tools/host/signals.h"
#include "tools/session/cassette.h"
#include "tools/session/notice.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

enum {
    NO_KEY = -1,
    POLL_TIME = 100,   /* milliseconds */
    SILENT_POLLS = 10, /* how long a timed run waits for a silent pipe */
    CONSOLE_TIME = 60, /* emulated seconds */
};

typedef struct {
    session_t *session;
    uint8_t bytes[4096];
    size_t size, taken;
    bool begun, ended, after_return, in_line;
    unsigned silent_polls;
    tstates_t console_seen_at;
} pipes_t;

static void fail(session_t *session)
{
    session->finished = true;
    session->status = STATUS_FAILURE;
}

static void flush_output(session_t *session)
{
    if ((fflush(stdout) != 0 || ferror(stdout)) && !session->finished) {
        if (errno != EPIPE && errno != EINTR) {
            notice("standard output: %s", strerror(errno));
        }
        fail(session);
    }
}

/* Emulated time stands still meanwhile, so a slow writer changes nothing. */
static bool await_input(pipes_t *pipes)
{
    session_t *session = pipes->session;
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    while (poll(&input, 1, 0) <= 0) {
        if (host_asks_to_stop() || session->finished ||
            (session->config.timed && pipes->silent_polls >= SILENT_POLLS)) {
            return false;
        }
        flush_output(session);
        session_autosave(session);
        poll(&input, 1, POLL_TIME);
        pipes->silent_polls++;
    }
    pipes->silent_polls = 0;
    return true;
}

static bool starts_with(const pipes_t *pipes, const char *mark)
{
    return pipes->size >= strlen(mark) && memcmp(pipes->bytes, mark, strlen(mark)) == 0;
}

static void heed_byte_order_mark(pipes_t *pipes)
{
    static const char utf_8[] = "\xEF\xBB\xBF";
    if (starts_with(pipes, utf_8)) {
        pipes->taken = strlen(utf_8);
    } else if (starts_with(pipes, "\xFF\xFE") || starts_with(pipes, "\xFE\xFF")) {
        flush_output(pipes->session);
        notice("standard input is UTF-16; save it as UTF-8 or ASCII");
        pipes->size = 0;
        fail(pipes->session);
    }
}

static bool refill(pipes_t *pipes)
{
    if (pipes->ended || !await_input(pipes)) {
        return false;
    }
    ssize_t count = read(STDIN_FILENO, pipes->bytes, sizeof pipes->bytes);
    pipes->ended = count == 0 || (count < 0 && errno != EINTR && errno != EAGAIN);
    pipes->size = count > 0 ? (size_t)count : 0;
    pipes->taken = 0;
    if (!pipes->begun) {
        heed_byte_order_mark(pipes);
    }
    pipes->begun = pipes->begun || count > 0;
    return pipes->size > 0;
}

/* LF, and CR LF, are one CR. */
static int next_key(pipes_t *pipes)
{
    while (pipes->taken < pipes->size || refill(pipes)) {
        if (pipes->taken < pipes->size) {
            uint8_t byte = pipes->bytes[pipes->taken++];
            bool ends_pair = byte == '\n' && pipes->after_return;
            pipes->after_return = byte == '\r';
            pipes->in_line = byte >= ' ';
            if (!ends_pair) {
                return byte == '\n' ? '\r' : byte;
            }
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
        session_input(session, (input_t){INPUT_GIVE_KEY, (uint64_t)key});
        return;
    }
    wait_verdict_t verdict = pipes->ended && !session->config.timed
                                 ? waiting_verdict(&session->waiting, &session->computer)
                                 : VERDICT_GO_ON;
    if (verdict == VERDICT_CUT_OFF) {
        flush_output(session);
        notice("the program was cut off: standard input has ended, and for %d emulated minutes it "
               "has only polled the console; --seconds sets another limit",
               WAITING_PATIENCE_MINUTES);
        session_stall(session, STATUS_FAILURE);
    } else if (verdict == VERDICT_STARVED) {
        if (pipes->in_line) {
            flush_output(session);
            notice("standard input's last line has no line end, so it was typed but not entered");
        } else if (session->config.program && !session->config.debug) {
            flush_output(session);
            notice("%s: it was still waiting for a key when standard input ended",
                   session->config.program);
        }
        session_stall(session, session->computer.bios.exit_status);
    }
}

static void print_console(void *context, const event_t *event)
{
    (void)context;
    if (event->kind == EVENT_CONSOLE) {
        putchar_unlocked((int)(event->value & 0x7F));
    }
}

/* Nobody is there to press reset, so a run that can never end is ended. */
static void end_if_stuck(void *context)
{
    pipes_t *pipes = context;
    session_t *session = pipes->session;
    const computer_t *computer = &session->computer;
    const machine_t *machine = &computer->machine;
    tstates_t now = computer_now(computer);
    if (session->config.timed || session->finished || session->paused) {
        return;
    }
    if (computer_has_console(computer) || typing_next(&session->typing) ||
        keyboard_is_typing(&machine->keyboard) || cassette_is_turning(session) ||
        now < pipes->console_seen_at) {
        pipes->console_seen_at = now;
    }
    if (waiting_reason(&session->waiting, computer) == WAIT_HALTED) {
        flush_output(session);
        notice("the Z80 has halted at %04Xh, and nothing can wake it",
               (uint16_t)(machine->cpu.pc - 1));
        session_stall(session, STATUS_FAILURE);
    } else if (now - pipes->console_seen_at > (tstates_t)CONSOLE_TIME * MACHINE_HZ) {
        flush_output(session);
        notice("no CP/M console has come up in %d emulated seconds; to see the screen, use the "
               "window, or --seconds and --screenshot",
               CONSOLE_TIME);
        pipes->console_seen_at = now;
        session_stall(session, STATUS_FAILURE);
    }
}

int pipes_run(session_t *session)
{
    /* With --debug, standard input has the debugger's commands. */
    pipes_t pipes = {.session = session, .ended = session->config.debug};
    watcher_t watcher = {
        .context = &pipes, .event = print_console, .key_wanted = give_key, .ran = end_if_stuck};
    session_watch(session, &watcher);
    while (!session->finished) {
        unsigned sleep = session_advance(session);
        flush_output(session);
        if (sleep > 0 && !session->finished) {
            poll(NULL, 0, (int)sleep);
        }
    }
    session_unwatch(session, &watcher);
    if (ferror(stdout)) {
        fail(session);
    }
    return session->status;
}
