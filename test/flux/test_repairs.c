/* Repaired sectors, held against their own files. */
#include "images/repairs.h"
#include "test/images/sample_disks.h"

static const char SMALL[] = "small 5in mfm 8x1x10x512 reserved=1 block=1024 entries=64";

static cpmfs_t *story_disk(void)
{
    cpmfs_t *fs = sample_file_system(SMALL);
    buffer_t story = {0};
    for (unsigned line = 0; line < 200; line++) {
        buffer_printf(&story, "This is line %u.\tIt is plain text, like the rest.\r\n", line);
    }
    ck_assert(cpmfs_write(fs, 0, "STORY.TXT", story.bytes, story.size, NULL));
    buffer_free(&story);
    return fs;
}

static sector_t *repaired_with(cpmfs_t *fs, uint32_t record, uint8_t error)
{
    sector_t *sector = sample_sector_of(fs, record);
    sector->data[32] ^= error;
    sector->capture.recovery = RECOVERY_REPAIRED;
    sector_seal(sector);
    repairs_examine(fs->disk, &fs->format);
    return sector;
}

START_TEST(a_text_or_a_directory_refutes_a_repair_that_puts_junk_in_it)
{
    ck_assert_int_eq(sector_recovery(repaired_with(story_disk(), 40, 0)), RECOVERY_REPAIRED);
    const sector_t *sector = repaired_with(story_disk(), 40, 0x80);
    ck_assert_int_eq(sector_recovery(sector), RECOVERY_REFUTED);
    ck_assert_uint_eq(sector->flags, SECTOR_DATA_ERROR);
    ck_assert_int_eq(sector_recovery(repaired_with(story_disk(), 0, 0)), RECOVERY_REPAIRED);
    ck_assert_int_eq(sector_recovery(repaired_with(story_disk(), 0, 0x80)), RECOVERY_REFUTED);
}
END_TEST

START_TEST(a_files_own_checksum_proves_or_refutes_a_repair)
{
    buffer_t noise = sample_noise(1, 5000);
    write_file(scratch_path("noise"), noise.bytes, noise.size);
    ck_assert_int_eq(run_shell("", "zip -q0X a.zip noise").status, 0);
    buffer_t zip = read_file(scratch_path("a.zip"));
    for (uint8_t error = 0; error <= 1; error++) {
        cpmfs_t *fs = sample_file_system(SMALL);
        ck_assert(cpmfs_write(fs, 0, "A.ZIP", zip.bytes, zip.size, NULL));
        ck_assert_int_eq(sector_recovery(repaired_with(fs, 24, error)),
                         error ? RECOVERY_REFUTED : RECOVERY_PROVED);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_text_or_a_directory_refutes_a_repair_that_puts_junk_in_it);
    tcase_add_test(tests, a_files_own_checksum_proves_or_refutes_a_repair);
}
