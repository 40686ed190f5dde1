/* What the keys that have no character send, apart from how the screen behaves. */
#ifndef COBRA80_VIDEO_KEYMAP_H
#define COBRA80_VIDEO_KEYMAP_H

#include "video/terminal.h"

typedef enum {
    KEYMAP_UP,
    KEYMAP_DOWN,
    KEYMAP_RIGHT,
    KEYMAP_LEFT,
    KEYMAP_HOME,
    KEYMAP_END,
    KEYMAP_PAGE_UP,
    KEYMAP_PAGE_DOWN,
    KEYMAP_INSERT,
    KEYMAP_DELETE,
    KEYMAP_KEYS,
} keymap_key_t;

typedef char keymap_t[KEYMAP_KEYS][4];
extern const keymap_t wordstar_keys;

/* The bytes to send, which may be none. The CoBra's terminal has none for its arrows. */
const char *keymap_codes(const terminal_t *terminal, bool wordstar, keymap_key_t key);

#endif
