/* The disk commands on real images. */
#include "test/images/sample_disks.h"

static const char *real_disk(const char *name)
{
    return corpus_path(text("disks/%s", name));
}

START_TEST(get_gives_every_file_its_known_hash)
{
    run_t run = run_shell(
        "",
        "for list in '%s'/*.tsv; do name=$(basename \"$list\" .tsv);"
        " for image in '%s'/\"$name\".*; do cobra80 disk get \"$image\" -o \"$name\" || exit; done;"
        " awk -F '\\t' -v d=\"$name\" 'NR > 1 { print $4 \"  \" d \"/\" ($1 ? $1 \"/\" : \"\") $2 "
        "}'"
        " \"$list\"; done >sums; sha256sum --quiet -c sums",
        real_disk("files"), real_disk(""));
    ck_assert_msg(run.status == 0, "%.1000s%.1000s", run.out, run.err);
}
END_TEST

START_TEST(a_label_does_not_make_an_older_system_count_bytes)
{
    run_t run = run_shell("",
                          "cp '%s' old.img && chmod u+w old.img &&"
                          "printf ' LABEL      \\1\\0\\0\\0' | dd of=old.img bs=32 seek=%d "
                          "conv=notrunc && cobra80 disk ls old.img",
                          real_disk("cpm14-disk4.img"), (52 + 13) * 4 + 3);
    ck_assert_contains(run.out, "labelled LABEL");
    ck_assert_contains(run.out, "MEMO.DOC         1280");
}
END_TEST

START_TEST(check_tells_each_fault_by_its_file_and_record)
{
    run_t run = run_shell("", "cobra80 disk check '%s'", real_disk("dri-cpm22-damaged.imd"));
    ck_assert_int_eq(run.status, 1);
    ck_assert_contains(run.out, "PIP.COM: track 6 side 0 sector 13 has a CRC error (record 10)");
    ck_assert_contains(run.out, "CBIOS.ASM: track 24 side 0 sector 23 has no data (record 20)");
    ck_assert_contains(run.out, "ED.COM: track 9 side 0 sector 5 is missing (record 3)");
    ck_assert_contains(run.out, "DEBLOCK.ASM: track 26 side 0 sector 23 has a deleted-data mark "
                                "(record 0)");
    ck_assert_contains(run.out, "track 70 side 0 sector 5 has a CRC error (in free space)");
    ck_assert_contains(run.out, " 5 faults");
}
END_TEST

START_TEST(info_shows_the_system_and_the_odd_tracks)
{
    run_t run = run_shell("", "cobra80 disk info '%s' '%s'", real_disk("morrow8-901.imd"),
                          real_disk("ucsd-pascal.img"));
    ck_assert_contains(run.out, "0 side 0: 26 x 128 FM, IDs 1-26");
    ck_assert_contains(run.out, "CCP at 9200h");
    ck_assert_contains(run.out, "not CP/M");
}
END_TEST

/* PIP copies our file to a second disk, in another format, and we read it from there. */
START_TEST(the_original_pip_reads_what_we_put)
{
    static const char *const formats[] = {"ibm-3740", "kaypro4", "cobra-720"};
    buffer_t data = sample_noise(4, 70016);
    write_file(scratch_path("data.bin"), data.bytes, data.size);
    run_t run = run_shell("PIP C:=B:DATA.BIN[OV]\n",
                          "cobra80 disk new --format %s b.imd && cobra80 disk put b.imd data.bin &&"
                          "cobra80 disk new --format junior-5 c.dsk && cp '%s' a.dsk &&"
                          "cobra80 --headless a.dsk b.imd c.dsk && cobra80 disk get c.dsk DATA.BIN",
                          formats[_i], real_disk("dri-cpm22-orig.dsk"));
    ck_assert_msg(run.status == 0, "%s%s", run.out, run.err);
    assert_same_bytes(read_file(scratch_path("DATA.BIN")), data);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, get_gives_every_file_its_known_hash);
    tcase_add_test(tests, a_label_does_not_make_an_older_system_count_bytes);
    tcase_add_test(tests, check_tells_each_fault_by_its_file_and_record);
    tcase_add_test(tests, info_shows_the_system_and_the_odd_tracks);
    tcase_add_loop_test(tests, the_original_pip_reads_what_we_put, 0, 3);
}
