/* Where our systems lie, and what they cost. */
#include "test/cpm/rig.h"

#include <stdio.h>
#include <string.h>

enum { JP = 0xC3, CCP_SIZE = 0x800, PAGE = 0x100 };

static unsigned word_at(const own_system_t *system, unsigned address)
{
    const uint8_t *bytes = &system->bytes[address - system->ccp];
    return bytes[0] | bytes[1] << 8;
}

START_TEST(the_heads_are_as_programs_expect)
{
    for (unsigned bios = 0x4A00; bios <= 0xFA00; bios += 4 * PAGE) {
        own_system_t system;
        ck_assert(own_system_build(&system, _i, bios));
        ck_assert(system.ccp == bios - 0x1600 && system.bdos == bios - 0xE00 &&
                  system.bios == bios);
        ck_assert(system.bytes[0] == JP && system.bytes[3] == JP);
        ck_assert_uint_eq(word_at(&system, system.ccp + 1), system.ccp + 0x35C);
        ck_assert_uint_eq(word_at(&system, system.ccp + 4), system.ccp + 0x358);
        ck_assert_uint_eq(word_at(&system, system.ccp + 6), 0x7F);
        ck_assert_uint_eq(word_at(&system, system.ccp + 0x88), system.ccp + 8);
        ck_assert_uint_eq(system.bytes[CCP_SIZE + 6], JP);
        ck_assert_uint_eq(word_at(&system, system.bdos + 7), system.bdos + 0x11);
    }
}
END_TEST

START_TEST(relocating_is_the_same_as_assembling_there)
{
    buffer_t linked = read_file(build_path("test/cpm/cpm22-e400.bin"));
    own_system_t system;
    ck_assert(own_system_build(&system, false, 0xFA00));
    ck_assert_uint_eq(linked.size, sizeof system.bytes);
    ck_assert_mem_eq(system.bytes, linked.bytes, linked.size);
}
END_TEST

START_TEST(an_impossible_address_is_refused)
{
    own_system_t system;
    ck_assert(!own_system_build(&system, false, 0xFA80));
    ck_assert(!own_system_build(&system, true, 0x1700));
}
END_TEST

static tstates_t time_100k(rig_system_t system, const rig_format_t *format, const char *name)
{
    static const uint8_t contents[100 * 1024];
    rig_t *rig = rig_new(system, format);
    tstates_t start = rig->cpu.now;
    rig_put_file(rig, name, contents, sizeof contents);
    rig_fcb(rig, FCB, name);
    rig_call(rig, F_OPEN, FCB);
    unsigned records = 0;
    while (rig_call(rig, F_READ_NEXT, FCB) == 0) {
        records++;
    }
    ck_assert_uint_eq(records, sizeof contents / RECORD);
    return rig->cpu.now - start;
}

START_TEST(a_100k_file_takes_no_more_t_states_than_under_the_original)
{
    const rig_format_t formats[] = {rig_ibm_3740, {36, 4, 0, 351, 128, 4, false, false}};
    const rig_format_t *format = &formats[_i / 2];
    const char *name = _i % 2 ? "B:DATA" : "DATA";
    tstates_t original = time_100k(RIG_ORIGINAL, format, name);
    tstates_t ours = time_100k(RIG_OURS, format, name);
    tstates_t personal = time_100k(RIG_PERSONAL, format, name);
    printf(
        "%s, %uK blocks: %llu T-states under the original, %llu under 2.2, %llu under Personal\n",
        name, 1U << (format->block_shift - 3), (unsigned long long)original,
        (unsigned long long)ours, (unsigned long long)personal);
    ck_assert_uint_le(ours, original);
    ck_assert_uint_le(personal, original);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_heads_are_as_programs_expect, 0, 2);
    tcase_add_test(tests, relocating_is_the_same_as_assembling_there);
    tcase_add_test(tests, an_impossible_address_is_refused);
    tcase_add_loop_test(tests, a_100k_file_takes_no_more_t_states_than_under_the_original, 0, 4);
}
