#include "tools/window/sdl_keys.h"

enum { FIRST_NON_LATIN = 0x250 };

SDL_Keycode sdl_latin_key(const SDL_Keysym *key)
{
    bool in_letters = key->scancode >= SDL_SCANCODE_A && key->scancode <= SDL_SCANCODE_Z;
    return in_letters && key->sym >= FIRST_NON_LATIN && key->sym < SDLK_SCANCODE_MASK
               ? SDLK_a + (int)(key->scancode - SDL_SCANCODE_A)
               : key->sym;
}

static unsigned symbol_of(const SDL_Keysym *key)
{
    static const SDL_Keycode mapped[KEYMAP_KEYS][2] = {
        {SDLK_UP, SDLK_KP_8},          {SDLK_DOWN, SDLK_KP_2},     {SDLK_RIGHT, SDLK_KP_6},
        {SDLK_LEFT, SDLK_KP_4},        {SDLK_HOME, SDLK_KP_7},     {SDLK_END, SDLK_KP_1},
        {SDLK_PAGEUP, SDLK_KP_9},      {SDLK_PAGEDOWN, SDLK_KP_3}, {SDLK_INSERT, SDLK_KP_0},
        {SDLK_DELETE, SDLK_KP_PERIOD},
    };
    for (unsigned i = 0; i < KEYMAP_KEYS; i++) {
        if (key->sym == mapped[i][0] || (key->sym == mapped[i][1] && !(key->mod & KMOD_NUM))) {
            return SYMBOL_MAPPED + i;
        }
    }
    SDL_Keycode latin = sdl_latin_key(key);
    return latin == SDLK_KP_ENTER                       ? '\r'
           : latin == SDLK_LSHIFT                       ? SYMBOL_SHIFT
           : latin == SDLK_LCTRL || latin == SDLK_RCTRL ? SYMBOL_CONTROL
           : latin <= '~'                               ? (unsigned)latin
                                                        : 0;
}

key_press_t sdl_key_press(const SDL_KeyboardEvent *event)
{
    const SDL_Keysym *key = &event->keysym;
    return (key_press_t){.place = key->scancode,
                         .symbol = symbol_of(key),
                         .control = key->mod & KMOD_CTRL,
                         .alt = key->mod & KMOD_ALT,
                         .repeat = event->repeat,
                         .milliseconds = event->timestamp};
}
