/* Which keys of the 8x6 matrix make each character. The typist and the BIOS's scan share this. */
#ifndef COBRA80_MACHINE_CHORDS_H
#define COBRA80_MACHINE_CHORDS_H

#include <stdint.h>

enum { KEYBOARD_ROWS = 8, KEYBOARD_COLUMNS = 6 };

/* 00h-7Fh are the characters; the keys that have none follow. */
typedef enum {
    KEY_LEFT = 0x100,
    KEY_DOWN,
    KEY_UP,
    KEY_RIGHT,
    KEY_GRAPHICS,
    KEY_NO_SCROLL,
    KEY_CAPS_LOCK,
    KEY_EDIT,
    KEY_BREAK, /* CAPS SHIFT and SPACE */
    KEY_F2,    /* F1 is 08h */
    KEY_F3,
    KEY_F4,
    KEY_NONE,
} key_code_t;

/* Keys that are down together: a byte for each row, low first, with a bit for each column. */
typedef uint64_t chord_t;

#define CHORD_KEY(row, column) ((chord_t)1 << ((row)*8 + (column)))
#define CHORD_CAPS_SHIFT CHORD_KEY(0, 0)
#define CHORD_CTRL CHORD_KEY(0, 5)
#define CHORD_SYMBOL_SHIFT CHORD_KEY(7, 1)
#define CHORD_SHIFTS (CHORD_CAPS_SHIFT | CHORD_CTRL | CHORD_SYMBOL_SHIFT)

/* 0 if there is no such key. */
chord_t chord_for_key(unsigned key);

/* KEY_NONE unless exactly one key is down beside the shifts, and they mean something together. */
unsigned chord_to_key(chord_t chord);

#endif
