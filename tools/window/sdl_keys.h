/* SDL's keys in the session's terms. */
#ifndef COBRA80_TOOLS_WINDOW_SDL_KEYS_H
#define COBRA80_TOOLS_WINDOW_SDL_KEYS_H

#include "tools/session/guest_keys.h"

#include <SDL.h>

/* The key's letter, or on a layout without Latin letters, the one in that place on a US keyboard.
 */
SDL_Keycode sdl_latin_key(const SDL_Keysym *key);

key_press_t sdl_key_press(const SDL_KeyboardEvent *event);

#endif
