#include "machine/recorder.h"
#include "test/support/support.h"

#include <string.h>
#include <unistd.h>

#define BASIC "cobra80 --headless --basic-rom /usr/share/spectrum-roms/opense.rom "

static recorder_t recorder;
static tstates_t now;

static void play(unsigned count, unsigned length, unsigned percent)
{
    for (unsigned i = 0; i < count; i++) {
        now += length * percent / 100;
        recorder_edge(&recorder, now);
    }
}

static void play_block(const char *bytes, unsigned pulses, unsigned percent)
{
    play(1, MACHINE_HZ, 100);
    play(3223, 2168, percent);
    play(1, 667, percent);
    play(1, 735, percent);
    for (unsigned i = 0; i < pulses; i++) {
        play(1, bytes[i / 16] & 0x80 >> i % 16 / 2 ? 1710 : 855, percent);
    }
}

START_TEST(blocks_come_out_at_any_fair_speed_and_other_sounds_do_not)
{
    static const unsigned percents[] = {80, 100, 125};
    play(100, 2168, 100);
    play(4000, 700, 100);
    play_block("\xFF\x5A\xA5", 48, percents[_i]);
    play_block("\x00\x81\x81", 47, percents[_i]); /* with no closing edge */
    play_block("\xFF\x12\x34", 40, percents[_i]); /* broken off */
    ck_assert(recorder_is_busy(&recorder));
    recorder_catch_up(&recorder, now + 10000);
    ck_assert(!recorder_is_busy(&recorder));
    ck_assert_uint_eq(recorder.tape.size, 14);
    ck_assert_mem_eq(recorder.tape.bytes, "\3\0\xFF\x5A\xA5\3\0\x00\x81\x81\2\0\xFF\x12", 14);
    ck_assert_uint_eq(recorder.faulty, 1);
    recorder_free(&recorder);
}
END_TEST

static void run_basic(const char *options, const char *keys)
{
    run_t run = run_shell("", BASIC "--seconds 40 %s --keys 'b%s'", options, keys);
    ck_assert_msg(run.status == 0 && !strstr(run.err, "a.tap"), "%s", run.err);
}

START_TEST(basic_saves_and_a_later_run_loads_it_and_adds_to_the_tape)
{
    static const uint8_t saved[] = {4, 0, 0xFF, 42, 7, 0xFF ^ 42 ^ 7};
    if (access("/usr/share/spectrum-roms/opense.rom", R_OK) != 0) {
        skip_test("opense-basic");
    }
    const char *board = _i ? "--board 80k" : "";
    run_basic(text("%s --record-tape a.tap", board),
              "poke 40000,42:poke 40001,7:save \"x\" code 40000,2\\r{wait 3} ");
    buffer_t first = read_file(scratch_path("a.tap"));
    ck_assert_uint_eq(first.size, 21 + sizeof saved);
    ck_assert_mem_eq(first.bytes, "\x13\0\0\3x         \2\0\x40\x9C", 18);
    ck_assert_mem_eq(first.bytes + 21, saved, sizeof saved);
    run_basic(text("%s --tape a.tap --record-tape a.tap", board),
              "load \"\" code:save \"x\" code 40000,2\\r{wait 15} ");
    buffer_t both = read_file(scratch_path("a.tap"));
    ck_assert_uint_eq(both.size, 2 * first.size);
    ck_assert_mem_eq(both.bytes, first.bytes, first.size);
    ck_assert_mem_eq(both.bytes + first.size, first.bytes, first.size);
}
END_TEST

START_TEST(only_a_tape_is_added_to)
{
    static const char *const files[][2] = {{"a.img", "a.img: the name of a tape must end in .tap"},
                                           {"a.tap", "a.tap: block 1"},
                                           {"none/a.tap", "none/a.tap: "}};
    run_t run = run_shell(
        "", "echo precious | tee a.img >a.tap; cobra80 --headless --seconds 1 --record-tape %s",
        files[_i][0]);
    ck_assert_int_eq(run.status, 1);
    ck_assert_contains(run.err, files[_i][1]);
    ck_assert_str_eq(run_shell("", "cat a.img a.tap").out, "precious\nprecious\n");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, blocks_come_out_at_any_fair_speed_and_other_sounds_do_not, 0, 3);
    tcase_add_loop_test(tests, basic_saves_and_a_later_run_loads_it_and_adds_to_the_tape, 0, 2);
    tcase_add_loop_test(tests, only_a_tape_is_added_to, 0, 3);
}
