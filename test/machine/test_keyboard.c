#include "machine/keyboard.h"
#include "test/support/support.h"

static keyboard_t keyboard;
static tstates_t now;

static chord_t scan(keyboard_reader_t reader, tstates_t between_rows)
{
    chord_t chord = 0;
    for (unsigned row = 0; row < KEYBOARD_ROWS; row++, now += between_rows) {
        uint8_t columns = ~keyboard_read_as(&keyboard, reader, ~(1U << row), now) & 0x3F;
        chord |= columns * CHORD_KEY(row, 0);
    }
    return chord;
}

START_TEST(the_chords_are_the_cobras)
{
    ck_assert(chord_for_key('d') == CHORD_KEY(1, 2));
    ck_assert(chord_for_key('D') == (CHORD_KEY(1, 2) | CHORD_CAPS_SHIFT));
    ck_assert(chord_for_key('\4') == (CHORD_KEY(1, 2) | CHORD_CTRL));
    ck_assert(chord_for_key('*') == (CHORD_KEY(7, 4) | CHORD_SYMBOL_SHIFT));
    ck_assert(chord_for_key('\r') == CHORD_KEY(6, 0));
    ck_assert(chord_for_key(0x7F) == (CHORD_KEY(4, 0) | CHORD_CAPS_SHIFT));
    ck_assert(chord_for_key(KEY_LEFT) == (CHORD_KEY(3, 4) | CHORD_CAPS_SHIFT));
    ck_assert(chord_for_key(0xE9) == 0);
    ck_assert_uint_eq(chord_to_key(CHORD_KEY(1, 2) | CHORD_KEY(1, 3)), KEY_NONE);
    for (unsigned key = KEY_LEFT; key < KEY_NONE; key++) {
        ck_assert_uint_eq(chord_to_key(chord_for_key(key)), key);
    }
}
END_TEST

START_TEST(selected_rows_are_read_together)
{
    keyboard_init(&keyboard);
    keyboard_hold(&keyboard, 0, 1, true);
    keyboard_hold(&keyboard, 7, 5, true);
    keyboard_hold(&keyboard, 8, 0, true);
    ck_assert_uint_eq(keyboard_read(&keyboard, 0xFE, 1), 0x3D);
    ck_assert_uint_eq(keyboard_read(&keyboard, 0x7E, 1), 0x1D);
    ck_assert_uint_eq(keyboard_read(&keyboard, 0x81, 1), 0x3F);
    keyboard_hold(&keyboard, 0, 1, false);
    ck_assert_uint_eq(keyboard_read(&keyboard, 0xFE, 1), 0x3F);
}
END_TEST

static const struct {
    keyboard_reader_t reader;
    unsigned between_rows, between_scans;
    unsigned most_scans; /* for each key */
} scanners[] = {
    {KEYBOARD_READER_HOSTED, 0, MACHINE_FRAME_TSTATES, 2},
    {KEYBOARD_READER_HOSTED, 0, 5 * MACHINE_HZ, 2},
    {KEYBOARD_READER_NATIVE, 60, MACHINE_FRAME_TSTATES, 8},
    {KEYBOARD_READER_NATIVE, 777, 0, 100},
    {KEYBOARD_READER_NATIVE, 60, MACHINE_HZ, 2},
};

START_TEST(every_code_is_typed_twice_whole_and_in_order)
{
    keyboard_init(&keyboard);
    for (unsigned i = 0; i < KEYBOARD_QUEUE_SIZE; i++) {
        ck_assert(keyboard_type(&keyboard, i / 2, 0));
    }
    ck_assert(!keyboard_type(&keyboard, 'x', 0));
    unsigned seen = 0, scans = 0;
    now = MACHINE_HZ;
    for (chord_t last = 0; keyboard_is_typing(&keyboard); scans++) {
        chord_t chord = scan(scanners[_i].reader, scanners[_i].between_rows);
        if (chord && chord != last) {
            ck_assert(last == 0);
            ck_assert_uint_eq(chord_to_key(chord), seen++ / 2);
        }
        last = chord;
        now += scanners[_i].between_scans;
    }
    ck_assert_uint_eq(seen, KEYBOARD_QUEUE_SIZE);
    ck_assert_uint_le(scans, scanners[_i].most_scans * KEYBOARD_QUEUE_SIZE + 1);
    ck_assert_uint_eq(keyboard_next_activity(&keyboard), MACHINE_NEVER);
}
END_TEST

static unsigned key_at(tstates_t time)
{
    now = time;
    return chord_to_key(scan(KEYBOARD_READER_HOSTED, 0));
}

START_TEST(pauses_run_from_the_key_before)
{
    keyboard_init(&keyboard);
    keyboard_pause(&keyboard, 1000, 100);
    keyboard_type(&keyboard, 'a', 100);
    keyboard_pause(&keyboard, 500, 100);
    keyboard_type(&keyboard, 'b', 100);
    keyboard_pause(&keyboard, 9000, 100);
    ck_assert_uint_eq(keyboard_next_activity(&keyboard), 1100);
    keyboard_start_at(&keyboard, 2000);
    ck_assert_uint_eq(key_at(1999), KEY_NONE);
    ck_assert_uint_eq(key_at(2000), 'a');
    ck_assert_uint_eq(key_at(3000), KEY_NONE);
    ck_assert_uint_eq(key_at(3499), KEY_NONE);
    ck_assert_uint_eq(key_at(3500), 'b');
    ck_assert_uint_eq(key_at(4000), KEY_NONE);
    ck_assert_uint_eq(key_at(5000), KEY_NONE);
    ck_assert(keyboard_is_typing(&keyboard));
    keyboard_advance(&keyboard, 13000);
    ck_assert(!keyboard_is_typing(&keyboard));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_chords_are_the_cobras);
    tcase_add_test(tests, selected_rows_are_read_together);
    tcase_add_loop_test(tests, every_code_is_typed_twice_whole_and_in_order, 0,
                        sizeof scanners / sizeof *scanners);
    tcase_add_test(tests, pauses_run_from_the_key_before);
}
