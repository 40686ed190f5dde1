#include "test/images/sample_disks.h"
#include "tools/disk/output.h"

#include <string.h>

typedef uint8_t entry_t[CPMFS_ENTRY_SIZE];

static run_t disk(int status, const char *arguments)
{
    run_t run = run_shell("", "cobra80 disk %s", arguments);
    ck_assert_msg(run.status == status, "disk %s: status %d: %s", arguments, run.status, run.err);
    return run;
}

static const char *shell(const char *command)
{
    return run_shell("", "%s", command).out;
}

static json_t *parse(const char *line)
{
    json_t *report = json_loads(line, JSON_DISABLE_EOF_CHECK, NULL);
    ck_assert_msg(report != NULL, "not JSON: %s", line);
    return report;
}

static json_t *item(const json_t *report, const char *key, size_t index)
{
    return json_array_get(json_object_get(report, key), index);
}

static buffer_t noise_file(const char *name, size_t size)
{
    buffer_t noise = sample_noise(size, size);
    write_file(scratch_path(name), noise.bytes, noise.size);
    return noise;
}

static void work_disk(void)
{
    noise_file("one.com", 1280);
    noise_file("two.dat", 40960);
    disk(0, "new --format ibm-3740 w.imd && cobra80 disk put w.imd one.com two.dat");
}

START_TEST(files_go_in_and_out_of_every_container)
{
    static const char *const kinds[][2] = {{"a.imd", "imd"},
                                           {"a.dsk", "edsk"},
                                           {"a.img", "raw"},
                                           {"a.x --container cpcemu", "cpcemu"}};
    buffer_t data = noise_file("data.bin", 50048);
    disk(0, text("new --format kaypro4 %s", kinds[_i][0]));
    disk(0, "put a.* data.bin --user 7 --attributes rs");
    disk(0, "get a.* -o out/deep");
    assert_same_bytes(read_file(scratch_path("out/deep/7/DATA.BIN")), data);
    ck_assert_contains(disk(0, "ls a.*").out, "   7  DATA.BIN        50048      391  RS\n");
    json_t *info = parse(disk(0, "info --json a.*").out);
    ck_assert_str_eq(text_in(info, "container"), kinds[_i][1]);
    ck_assert_str_eq(text_in(json_object_get(info, "format"), "name"), "kaypro4");
    json_decref(info);
    ck_assert_contains(disk(0, "check a.*").out, "0 faults and 0 notes");
}
END_TEST

START_TEST(a_failed_change_leaves_the_image_as_it_was)
{
    static const char *const cases[][2] = {
        {"put w.imd new.txt large", "the disk is full"},
        {"put w.imd new.txt absent", "absent: No such file"},
        {"put w.imd new.txt one.com", "--force replaces it"},
        {"put w.imd new.txt much-too-long.txt", "--as gives it another"},
        {"put --force w.imd new.txt NEW.TXT", "the same name"},
        {"put --text w.imd new.txt large", "not plain text"},
        {"rm w.imd ONE.COM '*.BAK'", "nothing matches *.BAK"},
        {"rm w.imd '*'", "it is read-only"},
        {"undelete w.imd ONE.COM", "nothing matches"},
        {"new --format cobra-8 w.imd", "already exists"},
        {"convert --force w.imd ./w.imd", "being read"},
    };
    work_disk();
    noise_file("large", 220000);
    shell("echo hello | tee new.txt NEW.TXT >much-too-long.txt");
    disk(0, "put w.imd new.txt --as KEEP --attributes R");
    buffer_t before = read_file(scratch_path("w.imd"));
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        ck_assert_contains(disk(1, cases[i][0]).err, cases[i][1]);
        assert_same_bytes(read_file(scratch_path("w.imd")), before);
    }
}
END_TEST

START_TEST(text_is_converted_whatever_its_line_ends)
{
    static const char *const sources[] = {"a\\tb\\nc\\n", "a\\tb\\r\\nc\\r\\n", "a\\tb\\rc\\r",
                                          "\\357\\273\\277a\\tb\\r\\nc\\n\\032",
                                          "\\377\\376a\\0\\t\\0b\\0\\r\\0\\n\\0c\\0\\n\\0"};
    disk(0, "new --format junior-5 t.imd");
    for (size_t i = 0; i < sizeof sources / sizeof sources[0]; i++) {
        run_t run = run_shell("",
                              "printf '%s' | cobra80 disk put --force --text t.imd - --as T && "
                              "cobra80 disk get t.imd t -o - | head -c 10",
                              sources[i]);
        ck_assert_str_eq(run.out, "a\tb\r\nc\r\n\x1A\x1A");
    }
    ck_assert_str_eq(disk(0, "get --text t.imd T -o -").out, "a\tb\nc\n");
    shell("printf 'a\\n\\303\\251\\n' >accent");
    ck_assert_contains(disk(0, "put --text t.imd accent").err, "line 2 is not ASCII");
}
END_TEST

START_TEST(names_and_comments_cannot_escape_or_reach_the_terminal)
{
    static const entry_t entries[] = {"\0../EVIL    \0\0\0\1\2",       "\0..         \0\0\0\1\3",
                                      "\0\x1B[2J\x7F      \0\0\0\1\4", "\0A.B        \0\0\0\1\5",
                                      "\0A       B  \0\0\0\1\6",       "\0           \0\0\0\1\7",
                                      "\0001          \0\0\0\1\10",    "\1X          \0\0\0\1\11"};
    cpmfs_t *fs = sample_file_system("ibm-3740");
    for (unsigned i = 0; i < sizeof entries / sizeof entries[0]; i++) {
        sample_set_entry(fs, i, entries[i]);
    }
    buffer_printf(&fs->disk->comment, "\x1B]0;title\x07 \x9B\r\n\xC2\x9B\r\n");
    sample_save(fs, "h.imd");
    const char *all = shell("for c in info ls check 'dump --block 4'; do cobra80 disk $c h.imd; "
                            "cobra80 disk $c --json h.imd; done 2>&1; "
                            "cobra80 disk get h.imd -o top/out 2>&1");
    ck_assert_contains(all, "?]0;title? ?");
    for (const char *next = all; *next; next++) {
        ck_assert_msg(*next == '\n' || (*next >= ' ' && *next <= '~'), "a control code: %s", next);
    }
    ck_assert_str_eq(shell("find top -type f | LC_ALL=C sort | sed s,top/out/,, | xargs"),
                     "%1B[2J%7F %20 %2E. %2E.%2FEVIL 1/X 1~1 A.B A.B~1\n");
}
END_TEST

START_TEST(get_replaces_nothing_silently_and_follows_no_link)
{
    work_disk();
    disk(0, "put w.imd one.com -u 2 && cobra80 disk get w.imd -o same && cobra80 disk get w.imd -o "
            "same");
    shell("mkdir out away; echo mine | tee out/ONE.COM >away/file; ln -s ../away/file out/TWO.DAT;"
          "ln -s ../away out/2");
    ck_assert_contains(disk(1, "get w.imd -o out").err, "out/ONE.COM: it already exists");
    ck_assert_str_eq(shell("cat out/ONE.COM"), "mine\n");
    ck_assert_contains(disk(1, "get --force w.imd -o out").err, "out/2: it is a link");
    ck_assert_str_eq(shell("cmp out/TWO.DAT two.dat && ls away && cat away/file"), "file\nmine\n");
}
END_TEST

START_TEST(undelete_says_whether_blocks_were_reused)
{
    work_disk();
    disk(0, "rm w.imd '*.dat'");
    ck_assert_lacks(disk(0, "ls w.imd").out, "TWO.DAT");
    ck_assert_contains(disk(0, "ls --deleted w.imd").out, "deleted; no block reused");
    disk(0, "undelete w.imd 4:two.dat && cobra80 disk rm w.imd 4:two.dat");
    ck_assert_contains(disk(0, "undelete w.imd two.dat").out, "no block was reused");
    disk(0, "get w.imd TWO.DAT -o - | cmp - two.dat");
    noise_file("one.com", 3000);
    disk(0, "rm w.imd two.dat && cobra80 disk put --force w.imd one.com");
    ck_assert_contains(disk(1, "undelete w.imd two.dat").err,
                       "1 of its 40 blocks have been reused");
    ck_assert_contains(disk(0, "undelete --force w.imd two.dat").out, "1 of its 40 blocks were");
    disk(0, "get w.imd TWO.DAT -o - | cmp -i 1024 - two.dat && cobra80 disk check w.imd");
}
END_TEST

START_TEST(cpm3_byte_counts_and_times_go_both_ways)
{
    cpmfs_t *fs = sample_file_system("ibm-3740");
    sample_set_entry(fs, 0, (entry_t){"\x20PLUS       \x31"});
    sample_set_entry(fs, 3, (entry_t){"\x21"});
    sample_save(fs, "plus.imd");
    shell("printf exact >f; touch -d '1984-02-29 13:05' f");
    disk(0, "put plus.imd f");
    const char *listing = disk(0, "ls plus.imd").out;
    ck_assert_contains(listing, "labelled PLUS");
    ck_assert_contains(listing, "updated 1984-02-29 13:05");
    ck_assert_str_eq(disk(0, "get plus.imd -o o && cat o/F && date -r o/F '+ %F %R'").out,
                     "exact 1984-02-29 13:05\n");
    ck_assert_uint_eq(disk(0, "get --whole-records plus.imd -o -").out_size, 128);
}
END_TEST

static void damaged_disk(void)
{
    cpmfs_t *fs = sample_file_system("ibm-3740");
    buffer_t data = noise_file("data", 4096);
    ck_assert(cpmfs_write(fs, 0, "DATA", data.bytes, data.size, NULL));
    sample_save(fs, "good.imd");
    sample_sector_of(fs, 16 + 9)->flags = SECTOR_DATA_ERROR;
    sample_drop_sector(fs->disk, 2, 0, 12);
    sample_save(fs, "bad.imd");
}

START_TEST(damage_is_reported_recovered_and_repaired_in_a_copy)
{
    damaged_disk();
    buffer_t before = read_file(scratch_path("bad.imd"));
    json_t *report = parse(disk(1, "check --json bad.imd").out);
    const json_t *fault = item(report, "findings", 0);
    ck_assert_int_eq(number_in(report, "faults"), 2);
    ck_assert_str_eq(text_in(fault, "kind"), "missing-sector");
    ck_assert_str_eq(text_in(json_object_get(fault, "file"), "name"), "DATA");
    ck_assert(number_in(fault, "record") == 3 && number_in(fault, "sector") == 12);
    json_decref(report);
    ck_assert_contains(disk(1, "get bad.imd").err, "DATA: record 3 is in track 2 side 0 sector 12");
    ck_assert_str_eq(shell("cmp -n 384 DATA data && cmp -i 512 DATA data && echo kept"), "kept\n");
    ck_assert_contains(disk(1, "check --repair bad.imd -o new.imd").out, "with 0 faults left");
    disk(0, "check new.imd");
    assert_same_bytes(read_file(scratch_path("bad.imd")), before);
}
END_TEST

START_TEST(convert_says_what_it_would_lose)
{
    damaged_disk();
    const char *refusal = disk(1, "convert bad.imd bad.img").err;
    ck_assert_contains(refusal, "the absence of 1 sector (track 2 side 0 sector 12)");
    ck_assert_contains(refusal, "the read errors of 1 sector");
    ck_assert_str_eq(shell("ls *.img"), "");
    ck_assert_contains(disk(0, "convert --force bad.imd bad.img").err, "it has lost");
    disk(0, "convert good.imd good.img");
    ck_assert_str_eq(shell("cmp -l good.img bad.img | awk '{print int(($1 - 1) / 128)}' | uniq"),
                     "63\n");
    disk(0, "convert bad.imd same.imd && cmp bad.imd same.imd");
    disk(
        0,
        "convert bad.imd bad.dsk && cobra80 disk convert bad.dsk same.dsk && cmp bad.dsk same.dsk");
    disk(0, "diff bad.imd same.dsk");
    shell("sed '1a From my attic' good.imd >noted.imd; head -c -300 good.imd >cut.imd");
    ck_assert_contains(disk(1, "convert noted.imd noted.dsk").err, "would lose the comment");
    ck_assert_contains(disk(1, "convert cut.imd whole.imd").err, "cut short");
}
END_TEST

START_TEST(diff_and_dump_tell_sectors_by_their_files)
{
    damaged_disk();
    const char *out = disk(1, "diff good.imd bad.imd").out;
    ck_assert_contains(out,
                       "track 2 side 0 sector 12 (0:DATA record 3, block 2): only in good.imd");
    ck_assert_contains(out, "(0:DATA record 9, block 3): good against crc-error");
    ck_assert_contains(out, "from byte 384 (record 3)");
    disk(0, "new --format kaypro2 k.imd && cobra80 disk put k.imd data");
    ck_assert_str_eq(disk(0, "diff --files good.imd k.imd").out, "");
    ck_assert_contains(disk(0, "dump good.imd --sector 2/1").out,
                       "directory, block 0\n000000  00 44 41 54 41 20 20 20  20 20 20 20 00 00 00 "
                       "20  |.DATA       ... |\n");
    ck_assert_contains(disk(0, "dump bad.imd --block 2").out, "block 2; missing-sector\n");
    json_t *report = parse(disk(0, "dump --json k.imd --file data").out);
    ck_assert_int_eq(number_in(item(report, "sectors", 7), "offset"), 3584);
    ck_assert_uint_eq(strlen(text_in(item(report, "sectors", 7), "data")), 1024);
    json_decref(report);
    ck_assert_contains(disk(1, "dump k.imd --sector 0/0/0Ah").err, "no sector 10");
}
END_TEST

START_TEST(one_bad_image_does_not_stop_the_rest)
{
    static const char *const commands[] = {"info", "ls", "check", "dump --block 0"};
    work_disk();
    shell(": >empty; gzip -k w.imd");
    run_t run = disk(1, text("%s --json empty absent w.imd.gz", commands[_i]));
    ck_assert_contains(run.err, "cobra80: absent: No such file or directory\n");
    const char *line = run.out;
    for (int i = 0; i < 3; i++) {
        json_t *report = parse(line);
        ck_assert(has_member(report, "image") && has_member(report, "error") == (i < 2));
        json_decref(report);
        line += strcspn(line, "\n") + 1;
    }
    ck_assert_str_eq(line, "");
}
END_TEST

START_TEST(every_command_has_help_and_bad_usage_is_status_2)
{
    static const char *const commands[] = {"info", "ls",      "get",   "put",  "rm",   "undelete",
                                           "new",  "convert", "check", "dump", "diff", "formats"};
    static const char *const misuses[] = {"",
                                          "nonsense",
                                          "ls",
                                          "ls --text a",
                                          "ls a --user 32",
                                          "ls a --format nonsense",
                                          "get a -o",
                                          "new a.imd",
                                          "new --format kaypro2 a.td0",
                                          "check --repair a",
                                          "dump a --sector 1/",
                                          "diff a"};
    const char *overview = disk(0, "--help").out;
    for (size_t i = 0; i < sizeof commands / sizeof commands[0]; i++) {
        ck_assert_contains(overview, text("\n  %s ", commands[i]));
        ck_assert_contains(disk(0, text("%s --help", commands[i])).out,
                           "Examples:\n  cobra80 disk");
    }
    for (size_t i = 0; i < sizeof misuses / sizeof misuses[0]; i++) {
        ck_assert_str_eq(disk(2, misuses[i]).out, "");
    }
}
END_TEST

START_TEST(a_diskdef_of_the_users_names_a_format)
{
    shell("printf 'diskdef mine\\n seclen 256\\n tracks 35\\n sectrk 16\\n blocksize 2048\\n"
          " maxdir 64\\n skew 3\\n boottrk 3\\nend\\n' >defs");
    const char *listing = disk(0, "formats --no-catalogue --diskdefs defs").out;
    ck_assert_contains(listing, "35x1x16x256");
    ck_assert_lacks(listing, "ibm-3740");
    ck_assert_contains(disk(0, "formats").out, "ibm-3740");
    disk(0, "new --diskdefs=defs --format mine m.imd");
    const char *info = disk(0, "info m.imd").out;
    ck_assert_contains(info, "Interleave   1:1");
    ck_assert_contains(info, "Track skew   0 sectors");
    ck_assert_contains(info, "Translation  skew 3 in the BIOS: 1 4 7");
    ck_assert_contains(info, "SPT 32 records");
}
END_TEST

START_TEST(a_new_system_disk_boots)
{
    disk(0, "new --format junior-5 --system boot.imd");
    ck_assert_contains(disk(0, "ls boot.imd").out, "SYS.COM");
    ck_assert_contains(run_shell("STAT\n", "cobra80 --headless --scratch boot.imd").out, "A: R/W");
}
END_TEST

START_TEST(cpmtools_agrees_on_labels_stamps_and_byte_counts)
{
    if (run_shell("", "command -v mkfs.cpm").status != 0) {
        skip_test("cpmtools");
    }
    noise_file("ours", 70001);
    buffer_t theirs = noise_file("theirs", 33003);
    shell("cobra80 disk formats --diskdef cobra-720 | sed 's/os 2.2/os 3/' >diskdefs;"
          "head -c 737280 /dev/zero | tr '\\0' '\\345' >p.img; mkfs.cpm -f cobra-720 -t -L PEER "
          "p.img; touch -d '1985-07-13 12:00' theirs; cpmcp -p -f cobra-720 p.img theirs 2:");
    const char *listing = disk(0, "ls --format cobra-720 p.img").out;
    ck_assert_contains(listing, "labelled PEER");
    ck_assert_contains(listing, "updated 1985-07-13 12:00");
    disk(0, "put --format cobra-720 p.img ours && cobra80 disk get p.img -o out && fsck.cpm -n -f "
            "cobra-720 p.img && cpmcp -f cobra-720 p.img 0:ours back && cmp ours back");
    assert_same_bytes(read_file(scratch_path("out/2/THEIRS")), theirs);
}
END_TEST

START_TEST(convert_minds_a_trailer_but_not_padding_or_a_blank_comment)
{
    work_disk();
    disk(0, "convert w.imd w.dsk");
    shell("(cat w.imd; printf '\\32\\32\\32\\32\\32\\32') >padded.imd; sed '2s/.*/ \\r/' w.imd "
          ">blank.imd; (cat w.dsk; echo from my attic) >noted.dsk");
    disk(0, "convert padded.imd a.dsk && cobra80 disk convert blank.imd b.dsk");
    ck_assert_contains(disk(1, "convert noted.dsk c.imd").err, "the bytes after the last track");
    disk(0, "convert --force noted.dsk c.imd && cobra80 disk diff c.imd w.imd");
}
END_TEST

START_TEST(a_hurt_directory_is_never_passed_over)
{
    cpmfs_t *fs = sample_file_system("ibm-3740");
    sample_sector_of(fs, 3)->flags = SECTOR_NO_DATA;
    sample_save(fs, "a.imd");
    static const char warning[] = "a sector of the directory has no data";
    ck_assert_contains(disk(0, "ls a.imd").err, warning);
    ck_assert_contains(disk(0, "diff --files a.imd a.imd").err, warning);
    ck_assert_contains(disk(1, "get a.imd -o out").err, warning);
}
END_TEST

START_TEST(options_are_taken_in_the_usual_spellings)
{
    work_disk();
    disk(0, "put w.imd one.com -u3 && cobra80 disk get w.imd -oa=b && test -f a=b/3/ONE.COM");
    ck_assert_str_eq(disk(0, "--json --user 3 ls w.imd").out, disk(0, "ls w.imd -u3 --json").out);
    disk(0, "check --repair w.imd new.imd && cobra80 disk diff w.imd new.imd");
    disk(2, "check --repair --force w.imd new.imd");
    ck_assert_contains(disk(1, "ls w.imd '*.COM'").err, "--match");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, convert_minds_a_trailer_but_not_padding_or_a_blank_comment);
    tcase_add_test(tests, a_hurt_directory_is_never_passed_over);
    tcase_add_test(tests, options_are_taken_in_the_usual_spellings);
    tcase_add_loop_test(tests, files_go_in_and_out_of_every_container, 0, 4);
    tcase_add_test(tests, a_failed_change_leaves_the_image_as_it_was);
    tcase_add_test(tests, text_is_converted_whatever_its_line_ends);
    tcase_add_test(tests, names_and_comments_cannot_escape_or_reach_the_terminal);
    tcase_add_test(tests, get_replaces_nothing_silently_and_follows_no_link);
    tcase_add_test(tests, undelete_says_whether_blocks_were_reused);
    tcase_add_test(tests, cpm3_byte_counts_and_times_go_both_ways);
    tcase_add_test(tests, damage_is_reported_recovered_and_repaired_in_a_copy);
    tcase_add_test(tests, convert_says_what_it_would_lose);
    tcase_add_test(tests, diff_and_dump_tell_sectors_by_their_files);
    tcase_add_loop_test(tests, one_bad_image_does_not_stop_the_rest, 0, 4);
    tcase_add_test(tests, every_command_has_help_and_bad_usage_is_status_2);
    tcase_add_test(tests, a_diskdef_of_the_users_names_a_format);
    tcase_add_test(tests, a_new_system_disk_boots);
    tcase_add_test(tests, cpmtools_agrees_on_labels_stamps_and_byte_counts);
}
