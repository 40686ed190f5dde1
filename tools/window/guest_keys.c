#include "tools/window/guest_keys.h"

#include "tools/session/host_keys.h"
#include "tools/session/utf8.h"

enum { ESCAPE = 0x1B, DELETE = 0x7F, CONTROL_MASK = 0x1F, FIRST_NON_LATIN = 0x250 };
enum { REPEAT_DELAY_MS = 150, MOST_REPEATS_AHEAD = 2 };

static bool is_in_basic(const guest_keys_t *keys)
{
    return keys->session->computer.machine.map == MAP_BASIC;
}

bool guest_keys_are_held(const guest_keys_t *keys)
{
    return keys->mode != GUEST_KEYS_AUTOMATIC || is_in_basic(keys);
}

/* SDL also calls it a repeat when a key is typed twice in a moment. */
static bool is_repeating(const guest_keys_t *keys)
{
    return keys->last_press.repeat &&
           keys->last_press.timestamp - keys->pressed_at >= REPEAT_DELAY_MS;
}

/* A key that repeats must not run ahead of the guest, or it would go on after its release. */
static bool is_running_ahead(const guest_keys_t *keys)
{
    const computer_t *computer = &keys->session->computer;
    return is_repeating(keys) &&
           computer->machine.keyboard.count + computer->bios.console.queue_count >
               MOST_REPEATS_AHEAD;
}

static void send(guest_keys_t *keys, unsigned key)
{
    SDL_Scancode scancode = keys->last_press.keysym.scancode;
    host_keys_clear_way(keys->session, key);
    if (guest_keys_are_held(keys) && !is_repeating(keys)) {
        held_keys_set(&keys->held, scancode, 0);
        held_keys_set(&keys->held, scancode, chord_for_key(key));
    } else if (!guest_keys_are_held(keys) && !is_running_ahead(keys)) {
        session_type(keys->session, key);
    }
}

SDL_Keycode guest_keys_latin_key(const SDL_Keysym *key)
{
    bool in_letters = key->scancode >= SDL_SCANCODE_A && key->scancode <= SDL_SCANCODE_Z;
    return in_letters && key->sym >= FIRST_NON_LATIN && key->sym < SDLK_SCANCODE_MASK
               ? SDLK_a + (int)(key->scancode - SDL_SCANCODE_A)
               : key->sym;
}

/* As on a terminal, Ctrl with the digits 2 to 8 gives the codes that have no letter. */
static unsigned control_code(SDL_Keycode key)
{
    if (key >= '3' && key <= '7') {
        return ESCAPE + (unsigned)(key - '3');
    }
    switch (key) {
    case ' ':
    case '2':
        return 0;
    case '8':
        return DELETE;
    case '-':
    case '/':
        return CONTROL_MASK;
    default:
        return key >= '@' && key < DELETE ? (unsigned)key & CONTROL_MASK : KEY_NONE;
    }
}

static unsigned special_key(const guest_keys_t *keys, const SDL_Keysym *key)
{
    bool control = key->mod & KMOD_CTRL;
    switch (key->sym) {
    case SDLK_RETURN:
    case SDLK_KP_ENTER:
        return control ? '\n' : '\r';
    case SDLK_TAB:
        return '\t';
    case SDLK_ESCAPE:
        return is_in_basic(keys) ? KEY_BREAK : ESCAPE;
    case SDLK_BACKSPACE:
        return control || is_in_basic(keys) ? DELETE : host_keys_backspace(keys->session);
    default:
        return control && !(key->mod & KMOD_ALT) ? control_code(guest_keys_latin_key(key))
                                                 : KEY_NONE;
    }
}

static keymap_key_t mapped_key(const SDL_Keysym *key)
{
    static const SDL_Keycode keys[KEYMAP_KEYS][2] = {
        {SDLK_UP, SDLK_KP_8},          {SDLK_DOWN, SDLK_KP_2},     {SDLK_RIGHT, SDLK_KP_6},
        {SDLK_LEFT, SDLK_KP_4},        {SDLK_HOME, SDLK_KP_7},     {SDLK_END, SDLK_KP_1},
        {SDLK_PAGEUP, SDLK_KP_9},      {SDLK_PAGEDOWN, SDLK_KP_3}, {SDLK_INSERT, SDLK_KP_0},
        {SDLK_DELETE, SDLK_KP_PERIOD},
    };
    keymap_key_t found = 0;
    while (found < KEYMAP_KEYS && key->sym != keys[found][0] &&
           (key->sym != keys[found][1] || key->mod & KMOD_NUM)) {
        found++;
    }
    return found;
}

static uint8_t joystick_bit(const SDL_Keysym *key)
{
    static const uint8_t directions[] = {JOYSTICK_UP, JOYSTICK_DOWN, JOYSTICK_RIGHT, JOYSTICK_LEFT};
    keymap_key_t mapped = mapped_key(key);
    return mapped <= KEYMAP_LEFT ? directions[mapped] : key->sym == SDLK_TAB ? JOYSTICK_FIRE : 0;
}

static void send_mapped(guest_keys_t *keys, keymap_key_t key, bool alt)
{
    if (key <= KEYMAP_HOME && (alt || guest_keys_are_held(keys))) {
        send(keys, host_keys_on_matrix(key));
    } else if (!is_running_ahead(keys)) {
        host_keys_send(keys->session, key);
    }
}

static chord_t shift_chord(const guest_keys_t *keys, SDL_Keycode key)
{
    if (key == SDLK_LSHIFT) {
        return CHORD_CAPS_SHIFT;
    }
    bool control = key == SDLK_LCTRL || key == SDLK_RCTRL;
    return !control ? 0 : is_in_basic(keys) ? CHORD_SYMBOL_SHIFT : CHORD_CTRL;
}

/* While keys are held, the left Shift and Ctrl are keys of the matrix themselves. */
static bool hold_with_shifts(guest_keys_t *keys, const SDL_Keysym *key)
{
    SDL_Keycode letter = guest_keys_latin_key(key);
    chord_t chord = shift_chord(keys, key->sym);
    if (key->mod & KMOD_CTRL &&
        ((letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9'))) {
        chord = chord_for_key((unsigned)letter) | shift_chord(keys, SDLK_LCTRL);
    }
    if (chord) {
        held_keys_set(&keys->held, key->scancode, chord);
    }
    return chord;
}

bool guest_keys_press(guest_keys_t *keys, const SDL_KeyboardEvent *event)
{
    const SDL_Keysym *key = &event->keysym;
    keys->last_press = *event;
    if (!event->repeat) {
        keys->pressed_at = event->timestamp;
    }
    if (keys->mode == GUEST_KEYS_JOYSTICK && joystick_bit(key)) {
        keys->joystick |= joystick_bit(key);
        return true;
    }
    if (guest_keys_are_held(keys) && hold_with_shifts(keys, key)) {
        return true;
    }
    if (mapped_key(key) != KEYMAP_KEYS) {
        send_mapped(keys, mapped_key(key), key->mod & KMOD_ALT);
        return true;
    }
    unsigned special = special_key(keys, key);
    if (special != KEY_NONE) {
        send(keys, special);
    }
    return special != KEY_NONE || key->mod & KMOD_GUI;
}

void guest_keys_release(guest_keys_t *keys, const SDL_KeyboardEvent *event)
{
    keys->joystick &= (uint8_t)~joystick_bit(&event->keysym);
    held_keys_set(&keys->held, event->keysym.scancode, 0);
    if (event->keysym.scancode == keys->last_press.keysym.scancode) {
        keys->last_press.state = SDL_RELEASED;
    }
}

void guest_keys_text(guest_keys_t *keys, const char *text)
{
    /* Text that no key is down for, as from an input method, has no release to wait for. */
    bool from_key = keys->last_press.state == SDL_PRESSED && text[0] && !text[1];
    while (*text) {
        int character = utf8_to_ascii(utf8_take(&text));
        if (character >= ' ' && from_key) {
            send(keys, (unsigned)character);
        } else if (character >= ' ') {
            session_type(keys->session, (unsigned)character);
        }
    }
}

void guest_keys_release_all(guest_keys_t *keys)
{
    keys->joystick = 0;
    keys->last_press.state = SDL_RELEASED;
    held_keys_release_all(&keys->held);
}

size_t guest_keys_paste(guest_keys_t *keys, const char *text)
{
    enum { BYTE_ORDER_MARK = 0xFEFF };
    size_t left_out = 0;
    int previous = HOST_KEY_NONE;
    while (*text) {
        uint32_t code = utf8_take(&text);
        int character = utf8_to_ascii(code);
        if (code == '\r' || code == '\n') {
            text += code == '\r' && *text == '\n';
            host_keys_paste(keys->session, '\r', previous);
            previous = '\r';
        } else if ((character >= ' ' && character < DELETE) || character == '\t') {
            host_keys_paste(keys->session, (uint8_t)character, previous);
            previous = character;
        } else if (code != BYTE_ORDER_MARK) {
            left_out++;
        }
    }
    return left_out;
}
