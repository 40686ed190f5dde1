/* The CoBra's keyboard, under the picture. Its keys light as the matrix's go down, and the mouse
 * presses them. A shift stays down until the next key. */
#ifndef COBRA80_TOOLS_WINDOW_SCREEN_KEYBOARD_H
#define COBRA80_TOOLS_WINDOW_SCREEN_KEYBOARD_H

#include "tools/canvas/canvas.h"
#include "tools/session/held_keys.h"

enum { SCREEN_KEYBOARD_HEIGHT = 164 };

typedef struct {
    bool shown;
    box_t box;
    watcher_t watcher;
    chord_t lit;
    double lit_until[KEYBOARD_ROWS * 8]; /* on the host's clock; a typed key is down too briefly */
} screen_keyboard_t;

/* Start from zeros, and stop watching before the session closes. */
void screen_keyboard_watch(screen_keyboard_t *keyboard, session_t *session);

/* True if the lights have changed. */
bool screen_keyboard_update(screen_keyboard_t *keyboard, const held_keys_t *held);
void screen_keyboard_draw(const screen_keyboard_t *keyboard, canvas_t *canvas);

void screen_keyboard_press(const screen_keyboard_t *keyboard, held_keys_t *held, point_t point);

/* Where the cap of that key is. */
box_t screen_keyboard_cap(const screen_keyboard_t *keyboard, chord_t key);

#endif
