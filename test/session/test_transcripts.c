/* The original systems, against what they printed on an independent Z80. */
#include "test/support/support.h"

#include <stdio.h>
#include <string.h>

/* From the first prompt, without carriage returns or white space at the ends of lines. */
static const char *comparable(const char *output)
{
    const char *start = strstr(output, "A>");
    return run_shell(start ? start : "", "tr -d '\\r' | sed 's/[ \\t]*$//'").out;
}

static const char *trimmed(const char *lines)
{
    size_t length = strlen(lines);
    return text("%.*s", (int)(length - (length > 0 && lines[length - 1] == '\n')), lines);
}

START_TEST(every_transcript_matches)
{
    const char *index = (const char *)read_file(corpus_path("transcripts/index.tsv")).bytes;
    unsigned count = 0;
    for (const char *line = strchr(index, '\n'); line && line[1]; line = strchr(line + 1, '\n')) {
        char name[64];
        char disks[128];
        ck_assert_int_eq(sscanf(line + 1, "%63s %127[^\n]", name, disks), 2);
        const char *stem = text("%s/%s", corpus_path("transcripts"), name);
        run_t run = run_shell("", "cd '%s' && cobra80 --headless --scratch %s <'%s.keys'",
                              corpus_path("disks"), disks, stem);
        ck_assert_int_eq(run.status, 0);
        const char *expected = (const char *)read_file(text("%s.out", stem)).bytes;
        ck_assert_str_eq(trimmed(comparable(run.out)), trimmed(comparable(expected)));
        count++;
    }
    ck_assert_uint_ge(count, 14);
}
END_TEST

START_TEST(every_disk_with_a_whole_system_boots_it)
{
    /* The manifest gives a CCP's address for each disk that has one; only one has half a system. */
    const char *disks = corpus_path("disks");
    const char *names =
        run_shell("", "awk -F'\t' 'NR > 1 && $4 && $5 ~ / / { print $1 }' '%s/manifest.tsv'", disks)
            .out;
    unsigned count = 0;
    for (; *names; names = strchr(names, '\n') + 1, count++) {
        const char *name = text("%.*s", (int)strcspn(names, "\n"), names);
        run_t run = run_shell("\003DIR *.*\n",
                              "cobra80 --headless --scratch --board plain --system disk '%s/%s'",
                              disks, name);
        ck_assert_msg(run.status == 0 && strstr(run.out, " COM"), "%s: %s%s", name, run.out,
                      run.err);
        ck_assert_msg(!strstr(run.err, "our own CCP"), "%s", run.err);
    }
    ck_assert_uint_ge(count, 15);
}
END_TEST

START_TEST(a_start_up_command_is_skipped_with_a_notice)
{
    run_t run =
        run_shell("", "cobra80 --headless --scratch '%s'", corpus_path("disks/morrow-md-r16.imd"));
    ck_assert_str_eq(run.out, "\r\nA>");
    ck_assert_contains(run.err, "skipped its start-up command, \"INIT\"");
}
END_TEST

START_TEST(half_a_system_is_not_booted)
{
    const char *disk = corpus_path("disks/morrow8-908-notrack0.imd");
    run_t run = run_shell("DIR\nB:STAT\n", "cobra80 --headless --scratch '%s'", disk);
    ck_assert_contains(run.err, "our own CP/M is used");
    ck_assert_contains(run.out, "MOVCPM");
    ck_assert_contains(run.out, "Space:");
    run = run_shell("", "cobra80 --headless --system disk '%s'", disk);
    ck_assert_int_eq(run.status, 1);
    ck_assert_contains(run.err, "morrow8-908-notrack0.imd");
}
END_TEST

START_TEST(a_saved_file_is_there_at_the_next_boot_and_libdsk_reads_the_image)
{
    scratch_copy(corpus_path("disks/kaypro2-cpm22.imd"), "work.imd");
    ck_assert_int_eq(
        run_shell("ERA SBASIC.COM\nPIP NEW.ASM=DUMP.ASM\n", "cobra80 --headless work.imd").status,
        0);
    run_t run = run_shell("TYPE NEW.ASM\n", "cobra80 --headless work.imd");
    ck_assert_contains(run.out, "FILE DUMP PROGRAM");
    run = run_shell("", "dskdump -itype imd -otype edsk work.imd out.dsk >/dev/null &&"
                        "cobra80 disk get out.dsk NEW.ASM DUMP.ASM -o . && cmp NEW.ASM DUMP.ASM");
    ck_assert_msg(run.status == 0, "%s%s", run.out, run.err);
}
END_TEST

START_TEST(a_warm_boot_reads_the_system_tracks_again)
{
    /* PATCH changes a byte of the CCP's command buffer, on the disk alone. */
    assemble(" org 100h\n ld c,0\n call 4A1Bh\n ld bc,0\n call 4A1Eh\n ld bc,2\n call 4A21h\n"
             " ld bc,80h\n call 4A24h\n call 4A27h\n ld a,'Z'\n ld (0F0h),a\n ld c,1\n call 4A2Ah\n"
             " jp 0\n",
             "PATCH.COM");
    assemble(" org 100h\n ld a,(3470h)\n ld e,a\n ld c,2\n jp 5\n", "SHOW.COM");
    scratch_copy(corpus_path("disks/dri-cpm22-orig.dsk"), "a.dsk");
    run_t run = run_shell("PATCH\nSHOW\n", "cobra80 disk put a.dsk PATCH.COM SHOW.COM &&"
                                           "cobra80 --headless a.dsk");
    ck_assert_contains(run.out, "SHOW\r\r\nZ");
}
END_TEST

static const char *const makers[][2] = {
    {"dri-cpm22-orig.dsk", "ibm-3740"}, {"cpm13-tapelib.img", "ibm-3740"},
    {"kaypro2-cpm22.img", "kaypro2"},   {"kaypro4-cpm22.img", "kaypro4"},
    {"morrow8-901.imd", "morrow8-1k"},  {"morrow-md-r16.imd", "morrow-md2"},
};

START_TEST(each_makers_sysgen_makes_a_disk_that_boots)
{
    scratch_copy(corpus_path(text("disks/%s", makers[_i][0])), "source");
    run_t run = run_shell("SYSGEN\nA\nB\n\n",
                          "cobra80 disk new --format %s b.imd && cobra80 --headless source b.imd",
                          makers[_i][1]);
    ck_assert_lacks(run.out, "ERROR");
    run = run_shell("SAVE 1 NEW\nDIR\n", "cobra80 --headless --system disk b.imd");
    ck_assert_int_eq(run.status, 0);
    ck_assert_contains(run.out, "A: NEW");
    ck_assert_int_eq(run_shell("", "cobra80 disk check b.imd").status, 0);
}
END_TEST

START_TEST(a_system_of_another_size_waits_for_the_next_cold_boot)
{
    scratch_copy(corpus_path("disks/dri-cpm22-orig.dsk"), "a.dsk");
    run_t run = run_shell("MOVCPM 48 *\nSYSGEN\n\nA\n\nDIR\n", "cobra80 --headless a.dsk");
    ck_assert_contains(run.out, "DEBLOCK  ASM");
    ck_assert_contains(run.err, "a copy is used");
    ck_assert_contains(run_shell("DDT\nL0,2\n", "cobra80 --headless a.dsk").out, "BA03");
}
END_TEST

START_TEST(version_1_cannot_ruin_a_disk_of_another_format)
{
    const char *original = corpus_path("disks/kaypro2-cpm22.img");
    scratch_copy(original, "b.img");
    scratch_copy(corpus_path("disks/cpm14-disk4.img"), "a.img");
    run_t run = run_shell("SAVE 1 B:X\nxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx",
                          "cobra80 --headless a.img b.img; cmp b.img '%s'", original);
    ck_assert_int_eq(run.status, 0);
    ck_assert_contains(run.err, "CP/M 1.x knows only");
}
END_TEST

START_TEST(a_damaged_sector_is_the_bdos_error)
{
    run_t run = run_shell("TYPE CBIOS.ASM\n\x03", "cobra80 --headless --scratch '%s'",
                          corpus_path("disks/dri-cpm22-damaged.imd"));
    ck_assert_int_eq(run.status, 0);
    ck_assert_contains(run.out, "Bdos Err On A: Bad Sector");
    ck_assert_contains(run.err, "track 24 side 0 sector 23");
}
END_TEST

START_TEST(a_cut_image_boots_write_protected)
{
    buffer_t whole = read_file(corpus_path("disks/kaypro2-cpm22.imd"));
    write_file(scratch_path("cut.imd"), whole.bytes, whole.size / 2);
    run_t run = run_shell("DIR\nSAVE 1 X\n\x03", "cobra80 --headless cut.imd");
    ck_assert_int_eq(run.status, 0);
    ck_assert_contains(run.out, "MOVCPM");
    ck_assert_contains(run.err, "cut.imd");
    ck_assert_contains(run.err, "write-protected");
    ck_assert_uint_eq(read_file(scratch_path("cut.imd")).size, whole.size / 2);
}
END_TEST

START_TEST(basic_gets_a_piped_key_only_when_it_waits_for_one)
{
    static const char *const loops[] = {
        "10 FOR I=1 TO 30000:NEXT:A$=INPUT$(1)",    /* busy for half a minute, and polling */
        "10 A$=INKEY$:IF A$=\"\" THEN 10",          /* the same state again and again */
        "10 X=RND(1):A$=INKEY$:IF A$=\"\" THEN 10", /* never the same state */
    };
    run_t run = run_shell(text("B:MBASIC\n%s\n20 PRINT \"GOT \";A$\nRUN\nQSYSTEM\n", loops[_i]),
                          "cd '%s' && cobra80 --headless --scratch kaypro2-cpm22.img "
                          "kaypro-mbasic.img",
                          corpus_path("disks"));
    ck_assert_contains(run.out, "GOT Q");
    ck_assert_contains(run.out, "SYSTEM\r\n\r\nA>");
}
END_TEST

START_TEST(version_1_on_a_disk_that_it_cannot_read_gives_way_to_ours)
{
    run_t run = run_shell("DIR\n",
                          "cobra80 disk new --format osborne-dd a.img && echo x >mine.txt &&"
                          "cobra80 disk put a.img mine.txt && head -c 6656 '%s' |"
                          "dd of=a.img conv=notrunc status=none && cobra80 --headless a.img",
                          corpus_path("disks/cpm14-disk4.img"));
    ck_assert_contains(run.err, "needs its maker's BIOS for this format; our own CP/M is used");
    ck_assert_contains(run.out, "A: MINE     TXT");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_transcript_matches);
    tcase_add_test(tests, every_disk_with_a_whole_system_boots_it);
    tcase_add_test(tests, a_start_up_command_is_skipped_with_a_notice);
    tcase_add_test(tests, half_a_system_is_not_booted);
    tcase_add_test(tests, a_saved_file_is_there_at_the_next_boot_and_libdsk_reads_the_image);
    tcase_add_test(tests, a_warm_boot_reads_the_system_tracks_again);
    tcase_add_loop_test(tests, each_makers_sysgen_makes_a_disk_that_boots, 0,
                        sizeof makers / sizeof *makers);
    tcase_add_test(tests, a_system_of_another_size_waits_for_the_next_cold_boot);
    tcase_add_test(tests, version_1_cannot_ruin_a_disk_of_another_format);
    tcase_add_test(tests, a_damaged_sector_is_the_bdos_error);
    tcase_add_test(tests, a_cut_image_boots_write_protected);
    tcase_add_loop_test(tests, basic_gets_a_piped_key_only_when_it_waits_for_one, 0, 3);
    tcase_add_test(tests, version_1_on_a_disk_that_it_cannot_read_gives_way_to_ours);
}
