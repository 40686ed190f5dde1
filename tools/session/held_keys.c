#include "tools/session/held_keys.h"

#include <string.h>

/* A Spectrum ROM takes a key that comes back within five frames for the same press. */
enum { DWELL = 2 * MACHINE_FRAME_TSTATES, DWELL_BEFORE_REPEAT = 6 * MACHINE_FRAME_TSTATES };

static void note_change(held_keys_t *keys)
{
    chord_t shifts = 0;
    chord_t others = 0;
    for (unsigned key = 0; key < KEY_PLACES; key++) {
        *(keys->chords[key] & ~CHORD_SHIFTS ? &others : &shifts) |= keys->chords[key];
    }
    /* The host's Shift is how a sign was typed, not a wish for CAPS SHIFT too. */
    chord_t wanted = others | (others & CHORD_SYMBOL_SHIFT ? 0 : shifts);
    if (wanted != keys->wanted) {
        keys->wanted = wanted;
        buffer_append(&keys->changes, &wanted, sizeof wanted);
    }
}

void held_keys_set(held_keys_t *keys, unsigned place, chord_t chord)
{
    if (place < KEY_PLACES && keys->chords[place] != chord) {
        keys->chords[place] = chord;
        note_change(keys);
    }
}

void held_keys_release_all(held_keys_t *keys)
{
    memset(keys->chords, 0, sizeof keys->chords);
    note_change(keys);
}

void held_keys_point(held_keys_t *keys, chord_t cap)
{
    if (cap & CHORD_SHIFTS) {
        keys->latched ^= cap;
        /* Together, these two are a key of their own to BASIC. */
        if (keys->latched != (CHORD_CAPS_SHIFT | CHORD_SYMBOL_SHIFT)) {
            return;
        }
    }
    held_keys_set(keys, KEY_PLACE_POINTER, cap ? cap | keys->latched : 0);
    keys->latched = cap ? 0 : keys->latched;
}

static void put_on_matrix(held_keys_t *keys, session_t *session, chord_t chord)
{
    for (unsigned bit = 0; bit < KEYBOARD_ROWS * 8; bit++) {
        if ((chord ^ keys->on_matrix) >> bit & 1) {
            session_input(session, (input_t){chord >> bit & 1 ? INPUT_HOLD : INPUT_RELEASE, bit});
        }
    }
    if ((chord ^ keys->on_matrix) & ~CHORD_SHIFTS) {
        keys->last_released = keys->on_matrix & ~chord & ~CHORD_SHIFTS;
    }
    keys->on_matrix = chord;
    keys->changed_at = computer_now(&session->computer);
}

bool held_keys_service(held_keys_t *keys, session_t *session)
{
    const chord_t *changes = (const chord_t *)keys->changes.bytes;
    size_t count = keys->changes.size / sizeof *changes;
    if (keys->changes_made == count) {
        buffer_truncate(&keys->changes, 0);
        keys->changes_made = 0;
        return false;
    }
    chord_t next = changes[keys->changes_made];
    tstates_t dwell = next & keys->last_released ? DWELL_BEFORE_REPEAT : DWELL;
    if (computer_now(&session->computer) - keys->changed_at >= dwell) {
        put_on_matrix(keys, session, next);
        keys->changes_made++;
    }
    return true;
}

void held_keys_free(held_keys_t *keys)
{
    buffer_free(&keys->changes);
}
