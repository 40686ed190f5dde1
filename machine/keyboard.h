/* The 8x6 key matrix, and a typist who presses queued keys on it, one chord after another. The
 * typist keeps a chord down until the guest has looked at it, so that nothing typed is dropped, and
 * moves only between one scan and the next, so that no scan sees half a chord. */
#ifndef COBRA80_MACHINE_KEYBOARD_H
#define COBRA80_MACHINE_KEYBOARD_H

#include "images/archive.h"
#include "machine/chords.h"
#include "machine/clock.h"

#include <string.h>

enum { KEYBOARD_QUEUE_SIZE = 256 };

/* Who reads the matrix, which sets the typist's pace. */
typedef enum {
    KEYBOARD_READER_HOSTED, /* a whole scan in no time: one sees the chord, the next its release */
    KEYBOARD_READER_NATIVE, /* Z80 code, which may want to see a key several times */
    KEYBOARD_READER_BASIC,
    KEYBOARD_READER_BUSY_BASIC,    /* it has not yet taken the last key */
    KEYBOARD_READER_RUNNING_BASIC, /* it is carrying out a line, and will forget keys at its end */
} keyboard_reader_t;

typedef enum { TYPIST_IDLE, TYPIST_PRESSING, TYPIST_RELEASING } typist_phase_t;

typedef struct {
    unsigned key;    /* KEY_NONE for a pause */
    tstates_t pause; /* its length */
    tstates_t queued_at;
} keystroke_t;

typedef struct {
    uint8_t held[KEYBOARD_ROWS]; /* bit n is set while the user holds column n down */
    keystroke_t queue[KEYBOARD_QUEUE_SIZE];
    unsigned first, count;
    typist_phase_t phase;
    chord_t chord;     /* being pressed or released */
    tstates_t seen_at; /* when the guest first saw this phase, or MACHINE_NEVER */
    tstates_t free_at; /* when the last key or pause ended, or will end */
    tstates_t start_at;
    bool pausing;
    bool basic_has_read;
    uint8_t scan_select; /* the first read of the scan in progress */
    tstates_t scan_at, read_at, native_read_at;
} keyboard_t;

void keyboard_init(keyboard_t *keyboard);
void keyboard_hold(keyboard_t *keyboard, unsigned row, unsigned column, bool down);

/* These queue a key or a pause for the typist, and return false when the queue is full. A key that
 * the matrix lacks is passed over. */
bool keyboard_type(keyboard_t *keyboard, unsigned key, tstates_t now);
bool keyboard_pause(keyboard_t *keyboard, tstates_t length, tstates_t now);

/* The typist forgets its work. Keys that the user holds stay down. */
void keyboard_drop_typed(keyboard_t *keyboard);

/* The typist presses nothing before `time`, though pauses run. */
void keyboard_start_at(keyboard_t *keyboard, tstates_t time);

/* Whether the typist has work left. */
bool keyboard_is_typing(const keyboard_t *keyboard);

/* When a scan could next find something: 0 while a key is down or its release is still to be seen,
 * then when the typist next presses, or MACHINE_NEVER. */
tstates_t keyboard_next_activity(const keyboard_t *keyboard);

/* Lets pauses end while nobody reads the matrix. The machine calls it. */
void keyboard_advance(keyboard_t *keyboard, tstates_t now);

/* Bits 0-5 of port FE, 0 for pressed, for the rows that have a 0 in `select`. keyboard_read is for
 * a hosted reader. */
uint8_t keyboard_read(keyboard_t *keyboard, uint8_t select, tstates_t now);
uint8_t keyboard_read_as(keyboard_t *keyboard, keyboard_reader_t reader, uint8_t select,
                         tstates_t now);

/* The same for the keys that are held and those in `extra`, unknown to the typist. */
uint8_t keyboard_read_held(const keyboard_t *keyboard, chord_t extra, uint8_t select);

/* Non-zero while the user holds a key down. */
static inline uint64_t keyboard_held_keys(const keyboard_t *keyboard)
{
    uint64_t rows = 0;
    memcpy(&rows, keyboard->held, sizeof keyboard->held);
    return rows & UINT64_MAX / UINT8_MAX * ((1U << KEYBOARD_COLUMNS) - 1);
}

/* Whether no key is down or on its way. */
static inline bool keyboard_is_at_rest(const keyboard_t *keyboard)
{
    return (keyboard->count | keyboard->phase | keyboard_held_keys(keyboard)) == 0;
}

void keyboard_archive(keyboard_t *keyboard, archive_t *archive);

#endif
