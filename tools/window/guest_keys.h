/* The host's keyboard as the guest's. Keys go by the character that they type, so any layout works.
 * For CP/M the typist presses each on the matrix; for BASIC and games they are held there. */
#ifndef COBRA80_TOOLS_WINDOW_GUEST_KEYS_H
#define COBRA80_TOOLS_WINDOW_GUEST_KEYS_H

#include "tools/window/held_keys.h"

typedef enum {
    GUEST_KEYS_AUTOMATIC, /* held in the BASIC map, and typed elsewhere */
    GUEST_KEYS_HELD,
    GUEST_KEYS_JOYSTICK, /* held, but the arrows and Tab are the joystick */
    GUEST_KEYS_MODES,
} guest_keys_mode_t;

typedef struct {
    session_t *session;
    guest_keys_mode_t mode;
    held_keys_t held;
    uint8_t joystick;
    SDL_KeyboardEvent last_press; /* the key that any text comes from */
    Uint32 pressed_at;
} guest_keys_t;

bool guest_keys_are_held(const guest_keys_t *keys);

/* For SDL_KEYDOWN. False if the key is left to the text that it may type. */
bool guest_keys_press(guest_keys_t *keys, const SDL_KeyboardEvent *event);
void guest_keys_release(guest_keys_t *keys, const SDL_KeyboardEvent *event);
void guest_keys_text(guest_keys_t *keys, const char *text);
void guest_keys_release_all(guest_keys_t *keys);

/* Lines end with Enter. Returns how many characters had to be left out. */
size_t guest_keys_paste(guest_keys_t *keys, const char *text);

/* The key's letter, or on a layout without Latin letters, the one in that place on a US keyboard.
 */
SDL_Keycode guest_keys_latin_key(const SDL_Keysym *key);

#endif
