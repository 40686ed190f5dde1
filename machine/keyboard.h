/* The 8x6 key matrix, and a typist who presses queued keys on it, one chord after another. The
 * typist keeps a chord down until the guest has looked at it, so that nothing typed is dropped. */
#ifndef COBRA80_MACHINE_KEYBOARD_H
#define COBRA80_MACHINE_KEYBOARD_H

#include "core/z80.h"

enum { KEYBOARD_ROWS = 8, KEYBOARD_COLUMNS = 6 };

/* 00h-7Fh are the characters; the keys that have none follow. */
typedef enum {
    KEY_LEFT = 0x100,
    KEY_DOWN,
    KEY_UP,
    KEY_RIGHT,
    KEY_GRAPHICS,
    KEY_NO_SCROLL,
} key_code_t;

typedef struct {
    uint8_t held[KEYBOARD_ROWS]; /* bit n is set while the user holds column n down */
} keyboard_t;

void keyboard_init(keyboard_t *keyboard);
void keyboard_hold(keyboard_t *keyboard, unsigned row, unsigned column, bool down);

/* These queue a key or a pause for the typist, and return false when the queue is full. */
bool keyboard_type(keyboard_t *keyboard, unsigned key, tstates_t now);
bool keyboard_pause(keyboard_t *keyboard, tstates_t length, tstates_t now);

/* The typist presses nothing before `time`, though pauses run. */
void keyboard_start_at(keyboard_t *keyboard, tstates_t time);

/* Whether the typist has work left. */
bool keyboard_is_typing(const keyboard_t *keyboard);

/* Bits 0-5 of port FE, 0 for pressed, for the rows that have a 0 in `select`. */
uint8_t keyboard_read(keyboard_t *keyboard, uint8_t select, tstates_t now);

#endif
