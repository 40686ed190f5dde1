#include "test/images/sample_disks.h"
#include "tools/session/image_file.h"

static image_file_t open_image(const char *name, bool for_writing)
{
    catalogue_t catalogue = {0};
    ck_assert(catalogue_add_builtin(&catalogue, NULL));
    image_file_t file;
    problem_t problem;
    ck_assert_msg(
        image_file_open(&file, scratch_path(name), &catalogue, NULL, for_writing, &problem), "%s",
        problem.text);
    catalogue_free(&catalogue);
    return file;
}

static image_file_t new_image(void)
{
    sample_save(sample_file_system("junior-5"), "disk.imd");
    return open_image("disk.imd", true);
}

static uint8_t *first_byte(const image_file_t *file)
{
    return disk_find_sector(file->image.disk, 0, 0, 1)->data;
}

static void change(image_file_t *file, uint8_t value)
{
    *first_byte(file) = value;
    file->image.disk->revision++;
}

static void assert_stored(const char *name, uint8_t value)
{
    image_file_t file = open_image(name, false);
    ck_assert_uint_eq(*first_byte(&file), value);
    image_file_close(&file);
}

static void assert_protected(const char *name, const char *reason)
{
    buffer_t before = read_file(scratch_path(name));
    image_file_t file = open_image(name, true);
    problem_t problem;
    ck_assert(!file.writable);
    ck_assert_contains(file.protection.text, reason);
    change(&file, 0x99);
    ck_assert(!image_file_save(&file, &problem));
    ck_assert_contains(problem.text, reason);
    image_file_close(&file);
    assert_same_bytes(read_file(scratch_path(name)), before);
}

START_TEST(the_lock_outlives_each_save_and_ends_with_the_close)
{
    image_file_t first = new_image();
    run_shell("", "ln -s disk.imd link.imd");
    for (uint8_t value = 1; value <= 2; value++) {
        assert_protected("link.imd", "in use");
        change(&first, value);
        ck_assert(image_file_has_changes(&first) && image_file_save(&first, NULL));
        ck_assert(!image_file_has_changes(&first));
        assert_stored("disk.imd", value);
    }
    ck_assert(!image_file_store(first.path, &(buffer_t){0}, true, NULL));
    image_file_close(&first);
    image_file_t second = open_image("link.imd", true);
    ck_assert(second.writable);
    image_file_close(&second);
}
END_TEST

START_TEST(unsafe_files_are_write_protected_with_the_reason)
{
    sample_save(sample_file_system("junior-5"), "disk.imd");
    run_shell("", "mkdir shut; cp disk.imd shut; cp disk.imd locked.imd; chmod a-w shut locked.imd;"
                  "gzip -k disk.imd; head -c -9 disk.imd >cut.imd");
    assert_protected("locked.imd", "the file is read-only");
    assert_protected("shut/disk.imd", "its folder is read-only");
    assert_protected("disk.imd.gz", "gzip");
    assert_protected("cut.imd", "cut short");
    run_shell("", "chmod u+w shut");
}
END_TEST

START_TEST(anothers_change_is_never_overwritten)
{
    static const char *const meddling[][2] = {
        {"touch -r disk.imd past; printf 7 | dd of=disk.imd bs=1 seek=7 conv=notrunc; "
         "touch -r past disk.imd",
         "has changed"},
        {"echo other >new; mv new disk.imd", "has changed"},
        {"rm disk.imd", "moved or removed"},
        {"chmod a-w disk.imd", "read-only"},
    };
    image_file_t file = new_image();
    const char *state = run_shell("", "%s; cksum disk.imd", meddling[_i][0]).out;
    problem_t problem;
    change(&file, 1);
    ck_assert(!image_file_save(&file, &problem));
    ck_assert_contains(problem.text, meddling[_i][1]);
    ck_assert_str_eq(run_shell("", "cksum disk.imd; ls -A | grep cobra80-").out, state);

    ck_assert(image_file_has_changes(&file));
    ck_assert(image_file_save_as(&file, scratch_path("rescue.dsk"), &problem));
    ck_assert(!image_file_save_as(&file, scratch_path("rescue.dsk"), &problem));
    assert_stored("rescue.dsk", 1);
    change(&file, 2);
    ck_assert(file.image.container == CONTAINER_EDSK && image_file_save(&file, &problem));
    assert_stored("rescue.dsk", 2);
    image_file_close(&file);
}
END_TEST

START_TEST(a_track_that_the_container_cannot_hold_stays_in_memory)
{
    image_file_t file = new_image();
    problem_t problem;
    ck_assert(image_file_save_as(&file, scratch_path("disk.img"), &problem));
    buffer_t before = read_file(file.path);
    disk_erase_track(file.image.disk, 9, 0);
    disk_add_sector(file.image.disk, 9, 0, (sector_id_t){9, 0, 77, 0}, ENCODING_FM, 128, 0);
    ck_assert(!image_file_save(&file, &problem));
    assert_same_bytes(read_file(file.path), before);
    ck_assert(image_file_save_as(&file, scratch_path("whole.imd"), &problem));
    buffer_t saved = read_file(file.path);
    assert_same_sectors(file.image.disk, sample_decode(&saved));
    image_file_close(&file);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_lock_outlives_each_save_and_ends_with_the_close);
    tcase_add_test(tests, unsafe_files_are_write_protected_with_the_reason);
    tcase_add_loop_test(tests, anothers_change_is_never_overwritten, 0, 4);
    tcase_add_test(tests, a_track_that_the_container_cannot_hold_stays_in_memory);
}
