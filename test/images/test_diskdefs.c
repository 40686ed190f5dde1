#include "images/cpmfs.h"
#include "images/diskdefs.h"
#include "images/hard_disk.h"
#include "test/images/invented.h"
#include "test/support/support.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define BODY "seclen 512\ntracks 40\nsectrk 10\nblocksize 1024\nmaxdir 64\n"

static format_t parse_one(const char *source)
{
    catalogue_t catalogue = {0};
    problem_t problem;
    ck_assert_msg(
        catalogue_add_diskdefs(&catalogue, (const uint8_t *)source, strlen(source), &problem), "%s",
        problem.text);
    ck_assert_str_eq(problem.text, "");
    ck_assert_uint_eq(catalogue.count, 1);
    format_t format = catalogue.formats[0];
    catalogue_free(&catalogue);
    return format;
}

static const char *const SPELLINGS[] = {
    "diskdef k\n" BODY "dirblks 4\nboottrk 1\nskew 0\nos 2.2\nend",
    "\xEF\xBB\xBF"
    "DiskDef\tk \r\n\tSECLEN\t512\r\n Tracks 40 ; so\r\nsectrk 10#x\r\n\r\nblocksize 1024\r\n"
    "maxdir 64\r\ndirblks 4\r\nboottrk 1\r\nEND\r\n\x1A\x1A",
    "# old Mac\rdiskdef k\rseclen 512\rtracks 40\rsectrk 10\rblocksize 0x400\rmaxdir 64\rdirblks "
    "4\r"
    "bootsec 10\rskewtab 0, 1,2,3,4,5,6,7,8 ,9\rend\r",
    "diskdef k\nseclen 512\ntracks 39\nsectrk 10\nblocksize 1024\nmaxdir 64\ndirblks 4\nboottrk 0\n"
    "offset 1trk\nend\n",
};

START_TEST(any_spelling_gives_the_same_format)
{
    format_t format = parse_one(SPELLINGS[_i]);
    format_t wanted =
        format_from("k 40x1x10x512 reserved=1 block=1024 entries=64 directory-blocks=4");
    ck_assert(format_same_layout(&format, &wanted));
}
END_TEST

START_TEST(utf16_is_read)
{
    buffer_t wide = {0};
    buffer_append(&wide, _i ? "\xFE\xFF" : "\xFF\xFE", 2);
    for (const char *letter = SPELLINGS[0]; *letter; letter++) {
        buffer_append(&wide, (char[]){0, *letter, 0} + !_i, 2);
    }
    catalogue_t catalogue = {0};
    ck_assert(catalogue_add_diskdefs(&catalogue, wide.bytes, wide.size, NULL));
    ck_assert_uint_eq(catalogue_find(&catalogue, "k")->dpb.al0, 0xF0);
    catalogue_free(&catalogue);
    buffer_free(&wide);
}
END_TEST

static const char *const MISTAKES[][2] = {
    {"", "no diskdef"},
    {"seclen 128\n", "line 1: expected 'diskdef NAME'"},
    {"\r\ndiskdef\r\n", "line 2: diskdef needs a name"},
    {"diskdef a\n" BODY "boottrk 1\n", "line 1: diskdef a: it has no end"},
    {"diskdef a\n" BODY "end\n", "line 1: diskdef a: boottrk is missing"},
    {"diskdef a\n" BODY "boottrak 1\nend\n", "line 7: diskdef a: 'boottrak' is not a keyword"},
    {"diskdef a\n" BODY "boottrk -1\nend\n", "line 7: diskdef a: '-1' is not a value for boottrk"},
    {"diskdef a\n" BODY "boottrk 1 2\nend\n", "line 7"},
    {"diskdef a\n" BODY "boottrk 40\nend\n", "no room"},
    {"diskdef a\n" BODY "boottrk 1\nsectrk 0\nend\n", "sectrk must not be 0"},
    {"diskdef a\n" BODY "boottrk 1\nseclen 500\nend\n", "not 500"},
    {"diskdef a\n" BODY "boottrk 1\nskewtab 0,1,2\nend\n", "skewtab has 3 sectors"},
    {"diskdef a\n" BODY "boottrk 1\nskewtab 1,2,3,4,5,6,7,8,9,10\nend\n", "0-9 once"},
    {"diskdef a\n" BODY "boottrk 1\nskew 2\nskewtab 0\nend\n", "both"},
    {"diskdef a\n" BODY "boottrk 1\nsides \033[2J\nend\n", "'?[2J' is not a value"},
    {"diskdef a\n" BODY "boottrk 1\ntracks 4000\nend\n", "at most 256 blocks of 1K"},
};

START_TEST(a_mistake_is_told_with_its_line)
{
    catalogue_t catalogue = {0};
    problem_t problem;
    const char *source = MISTAKES[_i][0];
    ck_assert(
        !catalogue_add_diskdefs(&catalogue, (const uint8_t *)source, strlen(source), &problem));
    ck_assert_contains(problem.text, MISTAKES[_i][1]);
    catalogue_free(&catalogue);
}
END_TEST

static catalogue_t debians_list(bool with_builtin, problem_t *notice)
{
    if (access("/etc/cpmtools/diskdefs", R_OK) != 0) {
        skip_test("cpmtools");
    }
    buffer_t file = read_file("/etc/cpmtools/diskdefs");
    catalogue_t catalogue = {0};
    ck_assert(!with_builtin || catalogue_add_builtin(&catalogue, NULL));
    ck_assert_msg(catalogue_add_diskdefs(&catalogue, file.bytes, file.size, notice), "%s",
                  notice->text);
    return catalogue;
}

START_TEST(debians_whole_list_loads)
{
    problem_t notice;
    catalogue_t catalogue = debians_list(true, &notice);
    ck_assert_uint_gt(catalogue.count, builtin_catalogue()->count + 80);
    ck_assert_contains(notice.text, "at most 256 blocks of 1K");
    ck_assert_uint_eq(catalogue_find(&catalogue, "z80pack-hdb")->dpb.drm, 8191);
    ck_assert_uint_eq(catalogue_find(&catalogue, "myz80")->raw_header, 256);
    ck_assert(catalogue_find(&catalogue, "ibm-3740")->standard);
    ck_assert_uint_eq(catalogue_find(&catalogue, "kpii")->dpb.al0, 0xF0);
    ck_assert_uint_eq(catalogue_find(&catalogue, "nigdos")->dpb.exm, 0);
    ck_assert_uint_eq(catalogue_find(&catalogue, "trs5")->lead_count, 1);
    catalogue_free(&catalogue);
}
END_TEST

/* Ours, then cpmtools' name for it, which gives neither the IDs nor the sides. */
static const char *const TWINS[][2] = {{"kaypro4", "kpiv"},
                                       {"cpc-data", "cpcdata"},
                                       {"epson-qx10", "epsqx10"},
                                       {"ampro-ds80", "amp4"}};

START_TEST(a_diskdef_takes_ids_and_sides_from_the_disk)
{
    problem_t notice;
    catalogue_t catalogue = debians_list(false, &notice);
    uint64_t seed = 1;
    image_t made = unlabelled_image(CONTAINER_IMD, known_format(TWINS[_i][0]));
    fill_with_files(&made, &seed, 70, false);
    image_t found = reopen(&made, &catalogue);
    ck_assert_int_eq(found.detection.candidates[0].origin, ORIGIN_CATALOGUE);
    ck_assert(same_files(&made, &found));
    ck_assert(image_set_format(&found, catalogue_find(&catalogue, TWINS[_i][1]), NULL));
    ck_assert(format_same_layout(&made.format, &found.format));
    image_close(&made);
    image_close(&found);
    catalogue_free(&catalogue);
}
END_TEST

static const char *printed(const format_t *format)
{
    buffer_t out = {0};
    diskdef_print(format, &out);
    const char *result = text("%s", buffer_text(&out));
    buffer_free(&out);
    return result;
}

START_TEST(what_we_print_we_read_back)
{
    const catalogue_t *catalogue = builtin_catalogue();
    uint64_t seed = 5;
    for (size_t i = 0; i < catalogue->count + 100; i++) {
        format_t format = i < catalogue->count ? catalogue->formats[i] : invent_format(&seed);
        format_t again = parse_one(printed(&format));
        ck_assert_msg(format_same_layout(&format, &again), "%s", printed(&format));
        ck_assert_str_eq(again.terminal, format.terminal);
    }
}
END_TEST

START_TEST(an_edit_overrules_our_comment)
{
    char source[1024];
    snprintf(source, sizeof source, "%s", printed(known_format("kaypro2")));
    *strchr(strstr(source, "maxdir 64"), '4') = '0';
    ck_assert_uint_eq(parse_one(source).dpb.drm, 59);
}
END_TEST

static const char *const FOR_CPMTOOLS[] = {
    "ibm-3740",   "junior-5",   "cobra-5",        "cobra-720",     "kaypro2",   "kaypro4",
    "morrow8-1k", "morrow-md3", "heath-h37-dsdd", "microbee-ds40", "ibm-pc-ds", "cromemco-8dsdd"};

START_TEST(cpmtools_reads_by_what_we_print)
{
    if (run_shell("", "command -v cpmcp").status != 0) {
        skip_test("cpmtools");
    }
    const format_t *format = known_format(FOR_CPMTOOLS[_i]);
    uint64_t seed = 3;
    image_t image;
    ck_assert(image_create(&image, CONTAINER_RAW, format, NULL));
    fill_with_files(&image, &seed, 60, false);
    buffer_t wanted = read_file("images/formats.txt");
    buffer_t contents = {0};
    while (contents.size < 20000) {
        buffer_append(&contents, wanted.bytes, wanted.size / RECORD_SIZE * RECORD_SIZE);
    }
    cpmfs_t fs;
    ck_assert(cpmfs_open(&fs, image.disk, format, NULL));
    ck_assert(cpmfs_write(&fs, 0, "LAST.TXT", contents.bytes, contents.size, NULL));
    cpmfs_close(&fs);
    buffer_t file = {0};
    ck_assert(image_encode(&image, &file, NULL));
    write_file(scratch_path("a.img"), file.bytes, file.size);
    write_file(scratch_path("wanted"), contents.bytes, contents.size);
    write_file(scratch_path("diskdefs"), printed(format), strlen(printed(format)));
    run_t run = run_shell("", "cpmcp -f %s a.img 0:last.txt got && cmp got wanted", format->name);
    ck_assert_msg(run.status == 0, "%s: %s%s", format->name, run.out, run.err);
    buffer_free(&file);
    buffer_free(&contents);
    image_close(&image);
}
END_TEST

START_TEST(an_odd_definition_is_skipped_with_its_line)
{
    const char *source = "diskdef odd\nsides = alt\n" BODY "end\nstray words\ndiskdef good\n" BODY
                         "boottrk 1\nend\n";
    catalogue_t catalogue = {0};
    problem_t notice;
    ck_assert(catalogue_add_diskdefs(&catalogue, (const uint8_t *)source, strlen(source), &notice));
    ck_assert(catalogue.count == 1 && catalogue_find(&catalogue, "good"));
    ck_assert_contains(notice.text,
                       "line 2: diskdef odd: '= alt' is not a value for sides; line 9: ");
    catalogue_free(&catalogue);
}
END_TEST

/* The file reaches the second side, and cpmtools goes through libdsk for these. */
START_TEST(libdsk_formats_give_the_order_of_the_sides)
{
    static const struct {
        const char *name;
        unsigned sectors;
    } kinds[] = {{"ibm720", 9}, {"mgt800", 10}, {"pcw800", 10}};
    if (run_shell("", "ldd \"$(command -v cpmcp)\" | grep libdsk").status != 0) {
        skip_test("cpmtools with libdsk");
    }
    const char *source = text("diskdef x\nseclen 512\ntracks 160\nsectrk %u\nblocksize "
                              "2048\nmaxdir 128\nboottrk 2\nos 2.2\nlibdsk:format %s\nend\n",
                              kinds[_i].sectors, kinds[_i].name);
    write_file(scratch_path("diskdefs"), source, strlen(source));
    run_t run = run_shell(
        "", "seq 1 90000 | head -c 512000 >big && x='--diskdefs diskdefs --format x' && "
            "cobra80 disk new $x a.img && cp a.img b.img && cobra80 disk put $x a.img big && "
            "cpmcp -T raw -f x a.img 0:big theirs && cmp theirs big && "
            "cpmcp -T raw -f x b.img big 0:big && cobra80 disk get $x b.img BIG -o - | cmp - big");
    ck_assert_msg(run.status == 0, "%s%s", run.out, run.err);
}
END_TEST

START_TEST(a_hard_disk_keeps_its_records_in_place_on_tracks_of_any_length)
{
    format_t format = parse_one("diskdef h\nseclen 512\ntracks 100\nsectrk 1001\nblocksize "
                                "8192\nmaxdir 2048\nboottrk 3\noffset 1M\nend\n");
    uint32_t place;
    ck_assert(format_is_hard(&format) && hard_disk_place(&format, 5, &place));
    ck_assert_uint_eq(format.raw_header + place * RECORD_SIZE,
                      (1 << 20) + 3 * 1001 * 512 + 5 * RECORD_SIZE);
    ck_assert(format.dpb.dsm == 97 * 1001 / 16 - 1 && format.dpb.drm == 2047);
    format_t again = parse_one(printed(&format));
    ck_assert(format_same_layout(&format, &again));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, an_odd_definition_is_skipped_with_its_line);
    tcase_add_loop_test(tests, libdsk_formats_give_the_order_of_the_sides, 0, 3);
    tcase_add_test(tests, a_hard_disk_keeps_its_records_in_place_on_tracks_of_any_length);
    tcase_add_loop_test(tests, any_spelling_gives_the_same_format, 0,
                        sizeof SPELLINGS / sizeof *SPELLINGS);
    tcase_add_loop_test(tests, a_mistake_is_told_with_its_line, 0,
                        sizeof MISTAKES / sizeof *MISTAKES);
    tcase_add_loop_test(tests, utf16_is_read, 0, 2);
    tcase_add_test(tests, debians_whole_list_loads);
    tcase_add_loop_test(tests, a_diskdef_takes_ids_and_sides_from_the_disk, 0,
                        sizeof TWINS / sizeof *TWINS);
    tcase_add_test(tests, what_we_print_we_read_back);
    tcase_add_test(tests, an_edit_overrules_our_comment);
    tcase_add_loop_test(tests, cpmtools_reads_by_what_we_print, 0,
                        sizeof FOR_CPMTOOLS / sizeof *FOR_CPMTOOLS);
}
