#include "tools/session/host_keys.h"

#include "tools/session/recall.h"

enum { CTRL_C = 0x03, DELETE = 0x7F, RESTING_MS = 80 };

key_code_t host_keys_on_matrix(keymap_key_t key)
{
    static const key_code_t keys[] = {KEY_UP, KEY_DOWN, KEY_RIGHT, KEY_LEFT, KEY_GRAPHICS};
    return keys[key];
}

void host_keys_send(session_t *session, keymap_key_t key)
{
    if ((key == KEYMAP_UP || key == KEYMAP_DOWN) && recall_step(session, key == KEYMAP_UP)) {
        return;
    }
    const char *codes =
        keymap_codes(computer_terminal(&session->computer), session->config.wordstar_arrows, key);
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
    session->config.wordstar_arrows = !session->config.wordstar_arrows;
    return session->config.wordstar_arrows ? "The arrows send WordStar's keys"
                                           : "The arrows are the terminal's";
}

const char *host_keys_toggle_backspace(session_t *session)
{
    session->config.backspace = host_keys_backspace(session) == DELETE ? '\b' : DELETE;
    return session->config.backspace == DELETE ? "Backspace sends DEL" : "Backspace sends BS";
}
