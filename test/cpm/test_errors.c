/* The BDOS's four errors in both systems, Personal CP/M's error modes, and changed disks. */
#include "test/cpm/rig.h"

#include <string.h>

enum { DISK_IO = 1, READ_ONLY_DISK, READ_ONLY_FILE, BAD_DRIVE };
enum { FATAL = 0, SHOWN = 0xFE, RETURNED = 0xFF, MEDIA_CHANGED = 10 };
enum { VECTORS = RIG_BDOS + 9, OTHER_FCB = 0x300 };

static const struct {
    unsigned vector;
    const char *old_message, *personal_message;
} errors[] = {
    [DISK_IO] = {0, "B: Bad Sector", "B: Disk I/O"},
    [READ_ONLY_DISK] = {2, "B: R/O", "B: Read-Only Disk"},
    [READ_ONLY_FILE] = {3, "B: File R/O", "B: Read-Only File"},
    [BAD_DRIVE] = {1, "C: Select", "C: Invalid Drive"},
};

/* Every function that can meet each error. */
static const struct {
    unsigned error, function;
} cases[] = {
    {DISK_IO, F_READ_NEXT},
    {READ_ONLY_DISK, F_WRITE_NEXT},
    {READ_ONLY_FILE, F_WRITE_NEXT},
    {BAD_DRIVE, F_OPEN},
    {DISK_IO, F_WRITE_NEXT},
    {DISK_IO, F_READ_RANDOM},
    {DISK_IO, F_WRITE_RANDOM},
    {READ_ONLY_DISK, F_WRITE_RANDOM},
    {READ_ONLY_DISK, F_WRITE_ZERO_FILLED},
    {READ_ONLY_DISK, F_MAKE},
    {READ_ONLY_DISK, F_DELETE},
    {READ_ONLY_DISK, F_RENAME},
    {READ_ONLY_FILE, F_WRITE_RANDOM},
    {READ_ONLY_FILE, F_DELETE},
    {READ_ONLY_FILE, F_RENAME},
    {BAD_DRIVE, F_CLOSE},
    {BAD_DRIVE, F_SEARCH_FIRST},
    {BAD_DRIVE, F_READ_NEXT},
    {BAD_DRIVE, F_FILE_SIZE},
    /* From here on, only in Personal CP/M or with more than one message in 2.2 */
    {READ_ONLY_DISK, F_CLOSE},
    {READ_ONLY_DISK, F_SET_ATTRIBUTES},
    {DISK_IO, F_OPEN},
    {DISK_IO, F_CLOSE},
    {DISK_IO, F_SEARCH_FIRST},
    {DISK_IO, F_DELETE},
    {DISK_IO, F_MAKE},
    {DISK_IO, F_RENAME},
    {DISK_IO, F_SET_ATTRIBUTES},
    {DISK_IO, F_FILE_SIZE},
};
enum { COMMON_CASES = 19, CASES = sizeof cases / sizeof *cases };

/* FCB is open on a file of drive B, and about to meet the error. */
static rig_t *provoke(rig_system_t system, unsigned error)
{
    rig_t *rig = rig_new(system, &rig_ibm_3740);
    rig_put_file(rig, error == READ_ONLY_FILE ? "B:DATA.\xD4XT" : "B:DATA.TXT", "text", 4);
    uint8_t *fcb = rig_fcb(rig, FCB, "B:DATA.TXT");
    rig_call(rig, F_OPEN, FCB);
    fcb[S2] = 0;
    fcb[0] += error == BAD_DRIVE;
    rig->drives[1].read_result = rig->drives[1].write_result = error == DISK_IO;
    if (error == READ_ONLY_DISK) {
        rig_call(rig, F_SELECT, 1);
        rig_call(rig, F_PROTECT, 0);
        rig_call(rig, F_SELECT, 0);
    }
    rig_take(&rig->log);
    return rig;
}

static const char *personal_message(unsigned error)
{
    return text("\r\nCP/M Error on %s", errors[error].personal_message);
}

START_TEST(an_error_waits_for_a_key_and_boots)
{
    unsigned error = cases[_i].error;
    rig_t *rig = provoke(RIG_OURS, error);
    rig->keys = error == DISK_IO ? "\003" : "\r";
    rig_call(rig, cases[_i].function, FCB);
    ck_assert_str_eq(rig_take(&rig->console),
                     text("\r\nBdos Err On %s", errors[error].old_message));
    ck_assert_int_eq(rig->outcome, RIG_WARM_BOOTED);
    ck_assert_str_eq(rig->keys, "");
    ck_assert_str_eq(rig_take(&rig->log), "");
}
END_TEST

START_TEST(a_bad_sector_may_be_ignored)
{
    rig_t *rig = provoke(RIG_OURS, DISK_IO);
    rig->keys = "\r";
    ck_assert_uint_eq(rig_call(rig, F_READ_NEXT, FCB), 0);
    ck_assert_int_eq(rig->outcome, RIG_RETURNED);
}
END_TEST

START_TEST(an_error_goes_through_its_vector)
{
    unsigned error = DISK_IO + _i % 4;
    rig_t *rig = provoke(_i < 4 ? RIG_OURS : RIG_PERSONAL, error);
    buffer_t handler = assemble(" ld a,1\n ld (200h),a\n rst 0\n", "handler.bin");
    memcpy(&rig->memory[TPA], handler.bytes, handler.size);
    rig_set_word(rig, VECTORS + 2 * errors[error].vector, TPA);
    rig_call(rig, cases[_i % 4].function, FCB);
    ck_assert_uint_eq(rig->memory[0x200], 1);
    ck_assert_str_eq(rig_take(&rig->console), "");
}
END_TEST

START_TEST(personal_errors_follow_the_mode)
{
    static const unsigned modes[] = {FATAL, SHOWN, RETURNED};
    unsigned error = cases[_i].error;
    for (unsigned i = 0; i < 3; i++) {
        rig_t *rig = provoke(RIG_PERSONAL, error);
        rig_call(rig, F_ERROR_MODE, modes[i]);
        unsigned result = rig_call(rig, cases[_i].function, FCB);
        ck_assert_str_eq(rig_take(&rig->console),
                         modes[i] == RETURNED ? "" : personal_message(error));
        ck_assert_str_eq(rig_take(&rig->log), "");
        ck_assert_int_eq(rig->outcome, modes[i] == FATAL ? RIG_WARM_BOOTED : RIG_RETURNED);
        if (modes[i] != FATAL) {
            ck_assert_uint_eq(result, error << 8 | FAILED);
            ck_assert_uint_eq(rig->dma, DMA);
            rig_put_file(rig, "NEXT", "text", 4);
            ck_assert_uint_eq(rig_entry(rig, 0, 0)[1], 'N');
        }
    }
}
END_TEST

START_TEST(personal_drive_errors_leave_the_default)
{
    rig_t *rig = rig_new(RIG_PERSONAL, &rig_ibm_3740);
    rig_call(rig, F_ERROR_MODE, RETURNED);
    ck_assert_uint_eq(rig_call(rig, F_SELECT, 2), BAD_DRIVE << 8 | FAILED);
    ck_assert_uint_eq(rig_call(rig, F_SELECT, 0xFF), BAD_DRIVE << 8 | FAILED);
    rig->drives[1].read_result = 1;
    ck_assert_uint_eq(rig_call(rig, F_SELECT, 1), DISK_IO << 8 | FAILED);
    ck_assert_uint_eq(rig_call(rig, F_DEFAULT_DRIVE, 0), 0);
    ck_assert_uint_eq(rig_call(rig, F_LOGIN_VECTOR, 0), 1);

    rig->drives[0].read_result = 1;
    rig_call(rig, F_RESET_DRIVES, 1);
    ck_assert_uint_eq(rig_call(rig, F_ALLOCATION, 0), 0xFFFF);
    ck_assert_uint_eq(rig_call(rig, F_DPB, 0), 0xFFFF);
}
END_TEST

START_TEST(personal_deletes_nothing_if_one_file_is_read_only)
{
    rig_t *rig = rig_new(RIG_PERSONAL, &rig_ibm_3740);
    rig_put_file(rig, "A.TXT", "text", 4);
    rig_put_file(rig, "B.\xD4XT", "text", 4);
    rig_call(rig, F_ERROR_MODE, RETURNED);
    rig_fcb(rig, FCB, "?.TXT");
    ck_assert_uint_eq(rig_call(rig, F_DELETE, FCB), READ_ONLY_FILE << 8 | FAILED);
    ck_assert_uint_eq(rig_entry(rig, 0, 0)[0], 0);
}
END_TEST

START_TEST(only_our_bios_can_say_write_protected)
{
    rig_t *rig = rig_new(_i < 2 ? RIG_OURS : RIG_PERSONAL, &rig_ibm_3740);
    static const char *const messages[] = {"Bad Sector", "R/O", "Disk I/O", "Read-Only Disk"};
    if (_i % 2) {
        rig_add_extension(rig);
    }
    rig->drives[0].write_result = 2;
    rig_fcb(rig, FCB, "NEW");
    rig_call(rig, F_MAKE, FCB);
    ck_assert_contains(rig_take(&rig->console), text("A: %s", messages[_i]));
}
END_TEST

/* FCB is open, with a record to be closed, on a disk that has just been replaced by one with a file
 * of the same name. */
static rig_t *change_disks(rig_system_t system)
{
    static const uint8_t contents[20 * RECORD];
    rig_t *rig = rig_new(system, &rig_ibm_3740);
    rig_put_file(rig, "B:DATA", "", 0);
    rig_put_file(rig, "B:OTHER", contents, sizeof contents);
    rig_fcb(rig, FCB, "DATA");
    rig_call(rig, F_MAKE, FCB);
    rig_call(rig, F_WRITE_NEXT, FCB);
    memcpy(rig->drives[0].bytes, rig->drives[1].bytes, rig->drives[0].size);
    rig_fcb(rig, OTHER_FCB, "OTHER");
    rig_take(&rig->log);
    return rig;
}

START_TEST(a_changed_disk_becomes_read_only)
{
    rig_t *rig = change_disks(RIG_OURS);
    ck_assert_uint_eq(rig_call(rig, F_OPEN, OTHER_FCB), 1);
    ck_assert_uint_eq(rig_call(rig, F_READ_ONLY_VECTOR, 0), 1);
    rig_call(rig, F_WRITE_NEXT, FCB);
    ck_assert_contains(rig_take(&rig->console), "A: R/O");
}
END_TEST

START_TEST(a_close_never_writes_to_a_changed_disk)
{
    rig_t *rig = change_disks(_i);
    unsigned result = rig_call(rig, F_CLOSE, FCB);
    ck_assert(_i == RIG_PERSONAL ? result == FAILED : strstr(rig_take(&rig->console), "R/O") != 0);
    ck_assert_str_eq(rig_take(&rig->log), "");
}
END_TEST

START_TEST(personal_logs_a_changed_disk_in_and_refuses_old_fcbs)
{
    static const unsigned transfers[] = {F_READ_NEXT, F_WRITE_NEXT, F_READ_RANDOM, F_WRITE_RANDOM,
                                         F_WRITE_ZERO_FILLED};
    rig_t *rig = change_disks(RIG_PERSONAL);
    ck_assert_uint_eq(rig_call(rig, F_OPEN, OTHER_FCB), 0);
    ck_assert_uint_eq(rig_call(rig, F_READ_ONLY_VECTOR, 0), 0);
    for (unsigned i = 0; i < sizeof transfers / sizeof *transfers; i++) {
        ck_assert_uint_eq(rig_call(rig, transfers[i], FCB), MEDIA_CHANGED);
    }
    ck_assert_str_eq(rig_take(&rig->log), "");
    ck_assert_uint_eq(rig_call(rig, F_READ_NEXT, OTHER_FCB), 0);
    rig_put_file(rig, "NEW", "text", 4);
    ck_assert_uint_eq(rig_entry(rig, 0, 2)[MAP], 5); /* the first block that OTHER leaves free */
}
END_TEST

START_TEST(personal_notices_a_change_at_the_next_extent)
{
    rig_t *rig = change_disks(RIG_PERSONAL);
    rig_set_word(rig, FCB + R0, 200);
    ck_assert_uint_eq(rig_call(rig, F_WRITE_RANDOM, FCB), MEDIA_CHANGED);
    ck_assert_str_eq(rig_take(&rig->log), "");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, an_error_waits_for_a_key_and_boots, 0, COMMON_CASES);
    tcase_add_test(tests, a_bad_sector_may_be_ignored);
    tcase_add_loop_test(tests, an_error_goes_through_its_vector, 0, 8);
    tcase_add_loop_test(tests, personal_errors_follow_the_mode, 0, CASES);
    tcase_add_test(tests, personal_drive_errors_leave_the_default);
    tcase_add_test(tests, personal_deletes_nothing_if_one_file_is_read_only);
    tcase_add_loop_test(tests, only_our_bios_can_say_write_protected, 0, 4);
    tcase_add_test(tests, a_changed_disk_becomes_read_only);
    tcase_add_loop_test(tests, a_close_never_writes_to_a_changed_disk, RIG_OURS, RIG_PERSONAL + 1);
    tcase_add_test(tests, personal_logs_a_changed_disk_in_and_refuses_old_fcbs);
    tcase_add_test(tests, personal_notices_a_change_at_the_next_extent);
}
