/* Host keys that stay down on the matrix for as long as they are down on the host, as games need.
 * Presses and releases keep their order and are spread out in emulated time, so that a guest that
 * scans fifty times a second sees each, however fast they came. */
#ifndef COBRA80_TOOLS_SESSION_HELD_KEYS_H
#define COBRA80_TOOLS_SESSION_HELD_KEYS_H

#include "tools/session/session.h"

/* A front end numbers the host's keys as it likes, from 1. */
enum { KEY_PLACE_POINTER = 0, KEY_PLACES = 512 };

typedef struct {
    chord_t chords[KEY_PLACES]; /* for each host key that is down */
    buffer_t changes;           /* of chord_t: what the matrix is to hold, in turn */
    size_t changes_made;
    chord_t wanted, on_matrix, last_released;
    chord_t latched; /* the shifts of an on-screen keyboard, which wait for its next key */
    tstates_t changed_at;
} held_keys_t;

/* A chord of 0 releases the key. */
void held_keys_set(held_keys_t *keys, unsigned place, chord_t chord);
void held_keys_release_all(held_keys_t *keys);

/* A cap of an on-screen keyboard goes down, or with 0, comes up. */
void held_keys_point(held_keys_t *keys, chord_t cap);

/* Makes the next change if it is due. True while more are waiting. */
bool held_keys_service(held_keys_t *keys, session_t *session);

void held_keys_free(held_keys_t *keys);

#endif
