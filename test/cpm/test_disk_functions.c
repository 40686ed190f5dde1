/* Each disk function of our BDOS, as 2.2 and, where the manuals agree, as Personal CP/M. A "row" is
 * one of the field notes' reports of what real programs rely on. */
#include "test/cpm/rig.h"

#include <string.h>

enum { OTHER_FCB = 0x300, BUFFER = 0x400, CLEAN = 0x80 };

static rig_t *rig;
static bool personal;

static void start_on(int system, const rig_format_t *format)
{
    personal = system == RIG_PERSONAL;
    rig = rig_new(system, format);
}

static void start(int system)
{
    start_on(system, &rig_ibm_3740);
}

/* Each record begins with its number. */
static uint8_t *make_file(const char *name, unsigned records)
{
    uint8_t *fcb = rig_fcb(rig, FCB, name);
    expect_found(F_MAKE, FCB);
    for (unsigned i = 0; i < records; i++) {
        rig_set_word(rig, DMA, i);
        expect(F_WRITE_NEXT, FCB, 0);
    }
    expect_found(F_CLOSE, FCB);
    return fcb;
}

static uint8_t *open_file(const char *name)
{
    uint8_t *fcb = rig_fcb(rig, FCB, name);
    expect_found(F_OPEN, FCB);
    return fcb;
}

static unsigned at_record(unsigned function, unsigned record)
{
    rig_set_word(rig, FCB + R0, record);
    return rig_call(rig, function, FCB);
}

static unsigned random_record(unsigned fcb)
{
    return rig_get_word(rig, fcb + R0) | rig->memory[fcb + R2] << 16;
}

static unsigned size_of(const char *name)
{
    rig_fcb(rig, OTHER_FCB, name);
    rig_call(rig, F_FILE_SIZE, OTHER_FCB);
    return random_record(OTHER_FCB);
}

static unsigned count_matches(unsigned fcb)
{
    unsigned count = 0;
    for (unsigned code = rig_call(rig, F_SEARCH_FIRST, fcb); code != FAILED; count++) {
        code = rig_call(rig, F_SEARCH_NEXT, 0);
    }
    return count;
}

START_TEST(functions_13_14_24_25_28_29_and_37_keep_the_drives)
{
    start(_i);
    expect(F_LOGIN_VECTOR, 0, 1);
    expect(F_SELECT, 1, 0);
    expect(F_DEFAULT_DRIVE, 0, 1);
    expect(F_LOGIN_VECTOR, 0, 3);
    rig_call(rig, F_PROTECT, 0);
    rig_call(rig, F_SELECT, 0);
    rig_call(rig, F_PROTECT, 0);
    expect(F_READ_ONLY_VECTOR, 0, 3);
    expect(F_RESET_DRIVES, 2, 0);
    expect(F_READ_ONLY_VECTOR, 0, 1);
    expect(F_LOGIN_VECTOR, 0, 1);

    rig_call(rig, F_SELECT, 1);
    rig_call(rig, F_SET_DMA, BUFFER);
    expect(F_RESET, 0, 0);
    expect(F_DEFAULT_DRIVE, 0, 0);
    expect(F_READ_ONLY_VECTOR, 0, 0);
    ck_assert_uint_eq(rig->dma, DMA);
}
END_TEST

START_TEST(a_submit_file_is_reported_counted_and_shortened_rows_7_and_8)
{
    start(_i);
    make_file("$$$.SUB", 3);
    expect(F_RESET, 0, FAILED);
    uint8_t *fcb = open_file("$$$.SUB");
    ck_assert_uint_eq(fcb[RC], 3);
    fcb[RC]--;
    fcb[S2] = 0;
    expect_found(F_CLOSE, FCB);
    ck_assert_uint_eq(size_of("$$$.SUB"), 2);
}
END_TEST

START_TEST(functions_15_16_20_21_22_and_26_move_a_file)
{
    start(_i);
    make_file("B:DATA", 300);
    ck_assert_mem_eq(rig_entry(rig, 1, 2), "\0DATA       \2\0\0\x2C\x22\x23", 18);
    open_file("B:DATA");
    rig_call(rig, F_SET_DMA, BUFFER);
    for (unsigned i = 0; i < 300; i++) {
        expect(F_READ_NEXT, FCB, 0);
        ck_assert_uint_eq(rig_get_word(rig, BUFFER), i);
    }
    expect(F_READ_NEXT, FCB, 1); /* row 14 */
    ck_assert_uint_eq(rig->drive, 0);
    rig_fcb(rig, FCB, "DATA");
    expect(F_OPEN, FCB, FAILED);
}
END_TEST

START_TEST(writes_tell_the_bios_their_kind)
{
    start_on(_i, &(rig_format_t){26, 3, 0, 243, 64, 2, false, false});
    make_file("DATA", 2);
    ck_assert_str_eq(rig_take(&rig->log), "write A 2/0 type 1\nwrite A 2/16 type 2\n"
                                          "write A 2/17 type 0\nwrite A 2/0 type 1\n");
}
END_TEST

START_TEST(a_full_disk_and_a_full_directory_are_results)
{
    start_on(_i, &(rig_format_t){26, 3, 0, 20, 4, 0, false, false});
    make_file("A", 18 * 8);
    make_file("B", 8);
    expect(F_WRITE_NEXT, FCB, 2);
    make_file("C", 0);
    expect(F_WRITE_RANDOM, FCB, 2);
    ck_assert_uint_eq(at_record(F_WRITE_RANDOM, 128), 5);
    rig_fcb(rig, FCB, "D");
    expect(F_MAKE, FCB, FAILED);
}
END_TEST

START_TEST(functions_17_and_18_search_rows_10_and_11)
{
    start(_i);
    make_file("ONE.TXT", 130);
    make_file("T\xD7O.TXT", 1);
    make_file("a/b.DAT", 1);
    rig_call(rig, F_USER, 7);
    make_file("ONE.TXT", 1);
    rig_call(rig, F_USER, 0);

    uint8_t *fcb = rig_fcb(rig, FCB, "???.TXT");
    ck_assert_uint_eq(count_matches(FCB), 2);
    fcb[EX] = '?';
    ck_assert_uint_eq(count_matches(FCB), 3);
    rig_fcb(rig, FCB, "TWO.TX\xD4");
    expect(F_SEARCH_FIRST, FCB, 2);
    ck_assert_mem_eq(&rig->memory[DMA], rig_entry(rig, 0, 0), RECORD);
    rig_fcb(rig, FCB, "a/b.DAT");
    expect(F_DELETE, FCB, 0);
    fcb[0] = '?';
    ck_assert_uint_eq(count_matches(FCB), 5);
}
END_TEST

START_TEST(functions_19_and_27_free_blocks)
{
    start(_i);
    make_file("A.TXT", 130);
    make_file("B.TXT", 1);
    make_file("C.DAT", 1);
    const uint8_t *vector = &rig->memory[rig_call(rig, F_ALLOCATION, 0)];
    ck_assert_mem_eq(vector, "\xFF\xFF\xF8", 4);
    rig_fcb(rig, FCB, "?.TXT");
    expect(F_DELETE, FCB, 0);
    ck_assert_mem_eq(vector, "\xC0\x00\x08", 4);
    expect(F_DELETE, FCB, FAILED);
}
END_TEST

START_TEST(functions_23_and_30_change_every_extent)
{
    start(_i);
    make_file("OLD", 130);
    rig_fcb(rig, FCB, "OLD");
    rig_fcb(rig, FCB + MAP, "NEW.TXT");
    expect(F_RENAME, FCB, 0);
    expect(F_RENAME, FCB, FAILED);
    rig_fcb(rig, FCB, "NEW.\xD4\xD8T");
    expect(F_SET_ATTRIBUTES, FCB, 0);
    ck_assert_mem_eq(rig_entry(rig, 0, 0), "\0NEW     \xD4\xD8T\0", 13);
    ck_assert_mem_eq(rig_entry(rig, 0, 1), "\0NEW     \xD4\xD8T\1", 13);
}
END_TEST

START_TEST(function_31_gives_the_dpb_row_15)
{
    start(_i);
    expect(F_DPB, 0, rig->drives[0].dpb);
    rig_call(rig, F_SELECT, 1);
    expect(F_DPB, 0, rig->drives[1].dpb);
}
END_TEST

START_TEST(function_32_keeps_users_apart)
{
    start(_i);
    make_file("MINE", 1);
    rig_call(rig, F_USER, 0x33);
    expect(F_USER, 0xFF, personal ? 3 : 0x13);
    expect(F_OPEN, FCB, FAILED);
}
END_TEST

START_TEST(function_33_seeks_rows_1_and_3)
{
    start(_i);
    make_file("DATA", 200);
    uint8_t *fcb = open_file("DATA");
    ck_assert_uint_eq(at_record(F_READ_RANDOM, 150), 0);
    expect(F_READ_NEXT, FCB, 0);
    ck_assert_uint_eq(rig_get_word(rig, DMA), 150);

    ck_assert_uint_eq(at_record(F_READ_RANDOM, 210), 1);
    ck_assert(fcb[EX] == 1 && fcb[CR] == 82);
    ck_assert_uint_eq(at_record(F_READ_RANDOM, 65530), 4);
    ck_assert(fcb[EX] == 31 && fcb[CR] == 122);
    fcb[R2] = 1;
    expect(F_READ_RANDOM, FCB, 6);
    expect_found(F_CLOSE, FCB);
    ck_assert_uint_eq(size_of("DATA"), 200);
}
END_TEST

START_TEST(a_close_after_going_back_keeps_the_length_row_2)
{
    start(_i);
    make_file("DATA", 100);
    ck_assert_uint_eq(at_record(F_WRITE_RANDOM, 140), 0);
    ck_assert_uint_eq(at_record(F_WRITE_RANDOM, 5), 0);
    expect_found(F_CLOSE, FCB);
    ck_assert_uint_eq(size_of("DATA"), 141);
}
END_TEST

START_TEST(functions_34_and_35_reach_8_megabytes_row_12)
{
    start(_i);
    make_file("HOLES", 0);
    rig_set_word(rig, DMA, 0xBEEF);
    ck_assert_uint_eq(at_record(F_WRITE_RANDOM, 65535), 0);
    expect_found(F_CLOSE, FCB);
    ck_assert_uint_eq(size_of("HOLES"), 65536);
    expect(F_FILE_SIZE, OTHER_FCB, personal ? 0 : FAILED);
    ck_assert_uint_eq(size_of("NONE"), 0);
    expect(F_FILE_SIZE, OTHER_FCB, FAILED);

    open_file("HOLES");
    rig_set_word(rig, DMA, 0);
    ck_assert_uint_eq(at_record(F_READ_RANDOM, 65500), 1);
    ck_assert_uint_eq(at_record(F_READ_RANDOM, 65535), 0);
    ck_assert_uint_eq(rig_get_word(rig, DMA), 0xBEEF);
    expect(F_WRITE_NEXT, FCB, 0);
    expect(F_WRITE_NEXT, FCB, 1);
}
END_TEST

START_TEST(function_36_follows_a_file_past_512k_row_13)
{
    start_on(_i, &(rig_format_t){64, 5, 1, 300, 64, 1, false, false});
    uint8_t *fcb = make_file("LONG", 4100);
    ck_assert((fcb[S2] & ~CLEAN) == 1 && fcb[EX] == 0 && fcb[CR] == 4);
    rig_call(rig, F_TELL, FCB);
    ck_assert_uint_eq(random_record(FCB), 4100);
    ck_assert_uint_eq(at_record(F_READ_RANDOM, 4097), 0);
    ck_assert_uint_eq(rig_get_word(rig, DMA), 4097);
}
END_TEST

START_TEST(function_40_fills_a_new_block_with_zeros)
{
    static const uint8_t zeros[RECORD];
    start(_i);
    make_file("DATA", 0);
    memset(&rig->memory[DMA], 'x', RECORD);
    ck_assert_uint_eq(at_record(F_WRITE_ZERO_FILLED, 15), 0);
    for (unsigned record = 8; record < 16; record++) {
        ck_assert_uint_eq(at_record(F_READ_RANDOM, record), 0);
        ck_assert_int_eq(memcmp(&rig->memory[DMA], zeros, RECORD) == 0, record != 15);
    }
}
END_TEST

START_TEST(an_fcb_may_be_moved_reused_or_never_opened_rows_4_to_6)
{
    start(_i);
    uint8_t *fcb = make_file("DATA", 2);
    memcpy(&rig->memory[OTHER_FCB], fcb, FCB_SIZE);
    rig_fcb(rig, FCB, "NEVER");
    expect(F_CLOSE, FCB, FAILED);
    expect(F_WRITE_NEXT, OTHER_FCB, 0);
    expect_found(F_CLOSE, OTHER_FCB);
    ck_assert_uint_eq(size_of("DATA"), 3);
}
END_TEST

/* The rig checks A = L and B = H at every call. */
START_TEST(a_failed_call_sets_z_row_9)
{
    enum { ZERO_FLAG = 0x40 };
    start(_i);
    rig_fcb(rig, FCB, "NONE");
    expect(F_DELETE, FCB, FAILED);
    ck_assert(rig->cpu.f & ZERO_FLAG);
}
END_TEST

START_TEST(junk_in_a_directory_stays_out_of_memory)
{
    start(_i);
    uint64_t seed = 7;
    for (unsigned i = 0; i < 64 * ENTRY; i++) {
        rig_entry(rig, 0, i / ENTRY)[i % ENTRY] = i % ENTRY ? random_below(&seed, 256) : 0;
    }
    rig_call(rig, F_RESET, 0);
    const uint8_t *vector = &rig->memory[rig->drives[0].allocation];
    ck_assert_uint_eq(vector[30] & 0x1F, 0);
    ck_assert_uint_eq(vector[31], 0);
}
END_TEST

void add_tests(TCase *tests)
{
    const TTest *const for_both[] = {
        functions_13_14_24_25_28_29_and_37_keep_the_drives,
        a_submit_file_is_reported_counted_and_shortened_rows_7_and_8,
        functions_15_16_20_21_22_and_26_move_a_file,
        writes_tell_the_bios_their_kind,
        a_full_disk_and_a_full_directory_are_results,
        functions_17_and_18_search_rows_10_and_11,
        functions_19_and_27_free_blocks,
        functions_23_and_30_change_every_extent,
        function_31_gives_the_dpb_row_15,
        function_32_keeps_users_apart,
        function_33_seeks_rows_1_and_3,
        a_close_after_going_back_keeps_the_length_row_2,
        functions_34_and_35_reach_8_megabytes_row_12,
        function_36_follows_a_file_past_512k_row_13,
        function_40_fills_a_new_block_with_zeros,
        an_fcb_may_be_moved_reused_or_never_opened_rows_4_to_6,
        a_failed_call_sets_z_row_9,
        junk_in_a_directory_stays_out_of_memory,
        NULL,
    };
    rig_add_for_both(tests, for_both);
}
