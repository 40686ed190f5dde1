/* Hard disks and cards, through the commands and in the machine's drives. */
#include "test/images/sample_disks.h"
#include "tools/session/image_file.h"

#include <sys/resource.h>

static run_t typed(int status, const char *keys, const char *command)
{
    run_t run = run_shell(keys, "%s", command);
    ck_assert_msg(run.status == status, "%s: status %d: %s", command, run.status, run.err);
    return run;
}

static run_t expect(int status, const char *command)
{
    return typed(status, "", command);
}

/* Three slices behind RomWBW's prefix. The first has ONE.DAT, and the last TWO.TXT. */
static void make_card(void)
{
    static const uint8_t prefix[512] = {[450] = 0x2E, [455] = 8, [460] = 0x80, [510] = 0x55, 0xAA};
    buffer_t noise = sample_noise(1, 64000);
    write_file(scratch_path("one.dat"), noise.bytes, noise.size);
    write_file(scratch_path("card.img"), prefix, sizeof prefix);
    expect(0, "echo two >two.txt && cobra80 disk new --format romwbw-hd1k blank.img && "
              "truncate -s 1M card.img && cat blank.img blank.img blank.img >>card.img && "
              "cobra80 disk put card.img one.dat && cobra80 disk put --slice 2 card.img two.txt");
}

START_TEST(info_lists_the_slices_and_other_commands_say_which_they_saw)
{
    make_card();
    run_t run = expect(0, "cobra80 disk info card.img");
    ck_assert_contains(run.out, "1: romwbw-hd1k, 0 files, 8144K free");
    ck_assert_contains(run.out, "2: romwbw-hd1k, 1 file, 8140K free");
    ck_assert_contains(expect(0, "cobra80 disk ls card.img").err, "only slice 0 of its 3");
    run = expect(0, "cobra80 disk ls --slice 2 card.img");
    ck_assert_contains(run.out, "TWO.TXT");
    ck_assert_str_eq(run.err, "");
    ck_assert_contains(expect(1, "cobra80 disk ls --slice 1 blank.img").err, "one file system");
    expect(2, "cobra80 disk ls --slice x card.img");
    expect(2, "cobra80 disk new --force --format romwbw-hd1k --slice 1 card.img");
    expect(2, "cobra80 --headless card.img --slice 1");
}
END_TEST

START_TEST(cpmtools_and_we_agree_on_a_slice_by_its_diskdef)
{
    if (run_shell("", "command -v cpmcp").status != 0) {
        skip_test("cpmtools");
    }
    make_card();
    expect(
        0,
        "printf 'diskdef third\nseclen 512\ntracks 1024\nsectrk 16\nblocksize 4096\nmaxdir 1024\n"
        "boottrk 2\noffset 17M\nos 2.2\nend\n' >diskdefs && "
        "cobra80 disk put --diskdefs diskdefs --format third card.img one.dat && "
        "cobra80 disk convert --slice 2 card.img third.img && sed -i /offset/d diskdefs && "
        "cpmcp -f third third.img 0:one.dat theirs && cmp theirs one.dat");
}
END_TEST

START_TEST(a_card_of_4_gb_takes_little_memory)
{
    make_card();
    ck_assert_contains(
        expect(0, "truncate -s 4G card.img && cobra80 disk put --slice 1 card.img one.dat && "
                  "cobra80 disk info card.img")
            .out,
        "3-255: not formatted");
    ck_assert_contains(expect(1, "cobra80 disk put --slice 200 card.img one.dat").err, "not CP/M");
    struct rusage usage;
    getrusage(RUSAGE_CHILDREN, &usage);
    ck_assert_int_lt(usage.ru_maxrss, 256 * 1024); /* in K, with room for a sanitizer */
}
END_TEST

START_TEST(a_hard_disk_converts_to_tracks_and_to_yaze_and_back)
{
    make_card();
    expect(
        0,
        "cobra80 disk convert card.img a.imd && cobra80 disk convert a.imd a.img && "
        "cobra80 disk convert a.img a.ydsk && cobra80 disk put a.ydsk two.txt && "
        "cobra80 disk put a.img two.txt && cobra80 disk convert a.ydsk b.img && cmp a.img b.img && "
        "cobra80 disk diff card.img a.imd");
    ck_assert_contains(expect(1, "cobra80 disk diff --sectors a.img a.imd").out,
                       "(directory, block 0)");
    ck_assert_contains(expect(0, "cobra80 disk dump --sector 0/1/1 a.img").out, "ONE");
}
END_TEST

START_TEST(new_says_what_a_dsk_has_become)
{
    ck_assert_contains(expect(0, "cobra80 disk new --format simh-hd a.dsk").err, "a raw image");
    ck_assert_uint_eq(read_file(scratch_path("a.dsk")).size, 8 << 20);
    ck_assert_contains(expect(0, "cobra80 disk new --format kaypro2 b.dsk").err, "Extended DSK");
    ck_assert_contains(expect(0, "cobra80 disk info a.dsk").out, "sure: the image records it");
}
END_TEST

START_TEST(the_slices_take_the_following_drives_and_each_is_saved)
{
    make_card();
    run_t run = typed(0, "PIP B:=C:TWO.TXT\nPIP C:=A:ONE.DAT\n", "cobra80 --headless card.img");
    ck_assert_contains(run.err, "slices 0 to 2 of its 3 are in the drives from A to C");
    expect(0, "cobra80 disk get --slice 2 card.img ONE.DAT -o - | cmp - one.dat && "
              "cobra80 disk ls --slice 1 card.img | grep TWO.TXT && [ ! -e *journal ]");
    run = typed(0, "ERA A:TWO.TXT\nERA B:ONE.DAT\n",
                "cobra80 --headless --slice 1 card.img --slice 0 card.img");
    ck_assert_lacks(run.err, "protected");
    ck_assert_contains(expect(0, "cobra80 disk info card.img").out, "0-1: romwbw-hd1k, 0 files");
    ck_assert_contains(expect(0, "cobra80 --headless --slice 1 card.img --slice 1 card.img").err,
                       "in use in another drive");
}
END_TEST

START_TEST(a_snapshot_has_the_card_and_rejoins_its_file)
{
    make_card();
    typed(0, "PIP B:=ONE.DAT\n", "cobra80 --headless --save-snapshot s.snap card.img");
    ck_assert_contains(
        typed(0, "DIR B:\nERA C:TWO.TXT\n", "cobra80 --headless --scratch --load-snapshot s.snap")
            .out,
        "ONE      DAT");
    ck_assert_contains(expect(0, "cobra80 disk ls --slice 2 card.img").out, "TWO.TXT");
    ck_assert_lacks(
        typed(0, "ERA C:TWO.TXT\n", "cobra80 --headless --load-snapshot s.snap card.img").err,
        "apart");
    ck_assert_lacks(expect(0, "cobra80 disk ls --slice 2 card.img").out, "TWO.TXT");
    expect(0, "cobra80 disk get --slice 1 card.img ONE.DAT -o - | cmp - one.dat");
}
END_TEST

START_TEST(a_system_on_a_hard_disks_reserved_track_boots)
{
    buffer_t floppy = read_file(corpus_path("disks/dri-cpm22-orig.dsk"));
    write_file(scratch_path("system"), floppy.bytes, 2 * 26 * RECORD_SIZE);
    expect(0, "echo two >two.txt && cobra80 disk new --format rc2014-a h.img && "
              "dd if=system of=h.img conv=notrunc && cobra80 disk put h.img two.txt");
    ck_assert_contains(
        typed(0, "SAVE 1 X.COM\nDIR\n", "cobra80 --headless --system disk h.img").out,
        "TWO      TXT : X        COM");
}
END_TEST

/* FAR.TXT is moved to block 600, which 16 bits of record number would take for block 88. */
START_TEST(cpm_2_is_kept_from_what_lies_past_8_mb)
{
    expect(0, "printf 'diskdef big\nseclen 512\ntracks 1024\nsectrk 32\nblocksize 16384\nmaxdir "
              "512\nboottrk 0\nend\n' >defs && "
              "x='--diskdefs defs --format big' && echo far >far.txt && echo near >near.txt && "
              "cobra80 disk new $x big.img && cobra80 disk put $x big.img far.txt near.txt && "
              "dd if=big.img of=big.img bs=16K skip=1 seek=600 count=1 conv=notrunc && "
              "printf '\\130\\2' | dd of=big.img bs=1 seek=16 conv=notrunc");
    run_t run = run_shell("REN MOVED.TXT=FAR.TXT\nPIP COPY.TXT=NEAR.TXT\nSTAT\nTYPE MOVED.TXT\n",
                          "cobra80 --headless --diskdefs defs --format big big.img");
    ck_assert_contains(run.out, "Space: 8128k");
    ck_assert_contains(run.err, "past the 8 MB that CP/M 2 can reach");
    ck_assert_str_eq(
        expect(
            0,
            "cobra80 disk get --text --diskdefs defs --format big big.img MOVED.TXT COPY.TXT -o -")
            .out,
        "near\nfar\n");
}
END_TEST

START_TEST(a_save_is_refused_once_another_program_has_written)
{
    make_card();
    image_file_t file;
    cpmfs_t fs;
    problem_t problem;
    format_t format = sample_format("romwbw-hd1k");
    ck_assert(image_file_open(&file, scratch_path("card.img"), NULL, &format, true, NULL));
    ck_assert(cpmfs_open(&fs, file.image.disk, &format, NULL) && cpmfs_remove(&fs, fs.files, NULL));
    expect(0, "touch -d '1 hour ago' card.img && cp card.img before.img");
    ck_assert(!image_file_save(&file, &problem));
    ck_assert_contains(problem.text, "another program has changed");
    ck_assert(image_file_save_as(&file, scratch_path("rescued.img"), NULL));
    cpmfs_close(&fs);
    image_file_close(&file);
    ck_assert_contains(
        expect(0, "cmp card.img before.img && cobra80 disk ls --deleted rescued.img").out,
        "ONE.DAT");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, info_lists_the_slices_and_other_commands_say_which_they_saw);
    tcase_add_test(tests, cpmtools_and_we_agree_on_a_slice_by_its_diskdef);
    tcase_add_test(tests, a_card_of_4_gb_takes_little_memory);
    tcase_add_test(tests, a_hard_disk_converts_to_tracks_and_to_yaze_and_back);
    tcase_add_test(tests, new_says_what_a_dsk_has_become);
    tcase_add_test(tests, the_slices_take_the_following_drives_and_each_is_saved);
    tcase_add_test(tests, a_snapshot_has_the_card_and_rejoins_its_file);
    tcase_add_test(tests, a_system_on_a_hard_disks_reserved_track_boots);
    tcase_add_test(tests, cpm_2_is_kept_from_what_lies_past_8_mb);
    tcase_add_test(tests, a_save_is_refused_once_another_program_has_written);
}
