#include "machine/chords.h"

enum { NONE = KEY_NONE, ESC = 0x1B, DEL = 0x7F, CONTROL_MASK = 0x1F };

typedef uint16_t layer_t[KEYBOARD_ROWS][KEYBOARD_COLUMNS];

static const layer_t unshifted = {
    {NONE, 'z', 'x', 'c', 'v', NONE},   {'a', 's', 'd', 'f', 'g', KEY_NO_SCROLL},
    {'q', 'w', 'e', 'r', 't', '\n'},    {'1', '2', '3', '4', '5', ESC},
    {'0', '9', '8', '7', '6', '\b'},    {'p', 'o', 'i', 'u', 'y', KEY_F2},
    {'\r', 'l', 'k', 'j', 'h', KEY_F3}, {' ', NONE, 'm', 'n', 'b', KEY_F4},
};

static const layer_t with_caps_shift = {
    {NONE, 'Z', 'X', 'C', 'V', NONE},
    {'A', 'S', 'D', 'F', 'G', KEY_NO_SCROLL},
    {'Q', 'W', 'E', 'R', 'T', '\n'},
    {KEY_EDIT, KEY_CAPS_LOCK, NONE, NONE, KEY_LEFT, ESC},
    {DEL, KEY_GRAPHICS, KEY_RIGHT, KEY_UP, KEY_DOWN, '\b'},
    {'P', 'O', 'I', 'U', 'Y', KEY_F2},
    {'\r', 'L', 'K', 'J', 'H', KEY_F3},
    {KEY_BREAK, NONE, 'M', 'N', 'B', KEY_F4},
};

static const layer_t with_symbol_shift = {
    {NONE, ':', '`', '?', '/', NONE},   {'~', '|', '\\', '{', '}', KEY_NO_SCROLL},
    {NONE, NONE, NONE, '<', '>', '\n'}, {'!', '@', '#', '$', '%', ESC},
    {'_', ')', '(', '\'', '&', '\b'},   {'"', ';', NONE, ']', '[', KEY_F2},
    {'\r', '=', '+', '-', '^', KEY_F3}, {' ', NONE, '.', ',', '*', KEY_F4},
};

static unsigned meaning(chord_t shifts, unsigned row, unsigned column)
{
    const layer_t *layer = shifts & CHORD_SYMBOL_SHIFT ? &with_symbol_shift
                           : shifts & CHORD_CAPS_SHIFT ? &with_caps_shift
                                                       : &unshifted;
    unsigned key = (*layer)[row][column];
    return (shifts & CHORD_CTRL) && key >= '@' && key < DEL ? key & CONTROL_MASK : key;
}

chord_t chord_for_key(unsigned key)
{
    static const chord_t simplest_first[] = {0, CHORD_CAPS_SHIFT, CHORD_SYMBOL_SHIFT, CHORD_CTRL,
                                             CHORD_CTRL | CHORD_SYMBOL_SHIFT};
    if (key == KEY_NONE) {
        return 0;
    }
    for (unsigned i = 0; i < sizeof simplest_first / sizeof *simplest_first; i++) {
        for (unsigned row = 0; row < KEYBOARD_ROWS; row++) {
            for (unsigned column = 0; column < KEYBOARD_COLUMNS; column++) {
                if (meaning(simplest_first[i], row, column) == key) {
                    return simplest_first[i] | CHORD_KEY(row, column);
                }
            }
        }
    }
    return 0;
}

unsigned chord_to_key(chord_t chord)
{
    chord_t keys = chord & ~CHORD_SHIFTS;
    for (unsigned row = 0; keys && row < KEYBOARD_ROWS; row++) {
        for (unsigned column = 0; column < KEYBOARD_COLUMNS; column++) {
            if (keys == CHORD_KEY(row, column)) {
                return meaning(chord & CHORD_SHIFTS, row, column);
            }
        }
    }
    return KEY_NONE;
}
