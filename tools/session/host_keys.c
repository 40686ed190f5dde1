#include "tools/session/host_keys.h"

#include "tools/session/notice.h"
#include "tools/session/recall.h"

#include <ctype.h>
#include <string.h>

enum { CTRL_C = 0x03, DELETE = 0x7F, RESTING_MS = 80 };

key_code_t host_keys_on_matrix(keymap_key_t key)
{
    static const key_code_t keys[] = {KEY_UP, KEY_DOWN, KEY_RIGHT, KEY_LEFT, KEY_GRAPHICS};
    return keys[key];
}

bool host_keys_are_wordstars(const session_t *session)
{
    return session->config.wordstar_arrows ||
           (!session->config.arrows_chosen && session->guest_program.likes_wordstar_keys);
}

/* Every copy of these editors takes WordStar's keys, whatever terminal it was set up for, and to
 * them a terminal's own arrows are other commands. Each signs on with its name. */
static void follow_sign_on(session_t *session, char character)
{
    static const char *const editors[] = {"WordStar", "NewWord", "TURBO Pascal", "Turbo Pascal"};
    char *last = session->guest_program.last_printed;
    char *end = last + sizeof session->guest_program.last_printed;
    memmove(last, last + 1, (size_t)(end - last) - 1);
    end[-1] = character;
    for (size_t i = 0; i < sizeof editors / sizeof *editors; i++) {
        size_t length = strlen(editors[i]);
        session->guest_program.likes_wordstar_keys |= memcmp(end - length, editors[i], length) == 0;
    }
    /* The CCP's prompt: the name was only in a text that TYPE showed. */
    if (end[-3] == '\n' && isupper(end[-2]) && character == '>') {
        session->guest_program.likes_wordstar_keys = false;
    }
}

void host_keys_hear(session_t *session, const event_t *event)
{
    const terminal_t *terminal = &session->computer.bios.console.terminal;
    if (event->kind == EVENT_BIOS_CALL && event->value <= BIOS_WBOOT) {
        session->guest_program.likes_wordstar_keys = false;
    }
    if (event->kind != EVENT_CONSOLE) {
        return;
    }
    if (terminal->effects & TERMINAL_RECOGNISED &&
        terminal->kind != session->guest_program.recognised) {
        session->guest_program.recognised = terminal->kind;
        notice("the program sends %s codes, so the terminal is now %s",
               terminal_kind_title(terminal->kind), terminal_kind_name(terminal->kind));
    }
    if (session->front_end != FRONT_END_PIPES) {
        follow_sign_on(session, (char)(event->value & DELETE));
    }
}

void host_keys_send(session_t *session, keymap_key_t key)
{
    if ((key == KEYMAP_UP || key == KEYMAP_DOWN) && recall_step(session, key == KEYMAP_UP)) {
        return;
    }
    const char *codes =
        keymap_codes(computer_terminal(&session->computer), host_keys_are_wordstars(session), key);
    if (!*codes && key <= KEYMAP_HOME) {
        session_type(session, host_keys_on_matrix(key));
    }
    for (; *codes; codes++) {
        if (session->front_end == FRONT_END_WINDOW) {
            session_type(session, (uint8_t)*codes);
        } else {
            session_give_key(session, (uint8_t)*codes);
        }
    }
}

void host_keys_paste(session_t *session, uint8_t key, int previous)
{
    bool starts_line = (previous == '\r' || previous == '\n') && key >= ' ';
    if (previous == HOST_KEY_NONE) {
        session_give_key(session, key);
    } else {
        typing_add(&session->typing, (typed_t){{INPUT_GIVE_KEY, key},
                                               .waits_for_guest = starts_line,
                                               .follows_closely = true});
    }
}

void host_keys_clear_way(session_t *session, unsigned key)
{
    if (key == CTRL_C && typing_awaits_guest(&session->typing)) {
        session_cancel_typing(session);
    }
}

unsigned host_keys_wait(const session_t *session, unsigned milliseconds, double lively_at)
{
    const double calm = 0.5; /* seconds */
    bool still = host_clock() > lively_at + calm && !typing_next(&session->typing) &&
                 !keyboard_is_typing(&session->computer.machine.keyboard);
    bool may_rest = milliseconds > 0 && !session->devices.has_serial;
    return may_rest && (still || session_guest_is_waiting(session)) ? RESTING_MS : milliseconds;
}

uint8_t host_keys_backspace(const session_t *session)
{
    return session->config.backspace ? session->config.backspace : '\b';
}

const char *host_keys_next_terminal(session_t *session)
{
    terminal_kind_t kind = (computer_terminal(&session->computer)->kind + 1) % TERMINAL_KINDS;
    session_input(session, (input_t){INPUT_TERMINAL, kind});
    return terminal_kind_title(kind);
}

const char *host_keys_toggle_arrows(session_t *session)
{
    session->config.wordstar_arrows = !host_keys_are_wordstars(session);
    session->config.arrows_chosen = true;
    return host_keys_are_wordstars(session) ? "The arrows send WordStar's keys"
                                            : "The arrows are the terminal's";
}

const char *host_keys_toggle_backspace(session_t *session)
{
    session->config.backspace = host_keys_backspace(session) == DELETE ? '\b' : DELETE;
    return session->config.backspace == DELETE ? "Backspace sends DEL" : "Backspace sends BS";
}
