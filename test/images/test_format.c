#include "images/notation.h"
#include "test/images/invented.h"
#include "test/support/support.h"
#include "video/terminal.h"

#include <string.h>

static void assert_dpb(const char *name, const char *wanted)
{
    const dpb_t *dpb = &known_format(name)->dpb;
    ck_assert_str_eq(text("%u %u %u %u %u %u %02X %02X %u %u", dpb->spt, dpb->bsh, dpb->blm,
                          dpb->exm, dpb->dsm, dpb->drm, dpb->al0, dpb->al1, dpb->cks, dpb->off),
                     wanted);
}

START_TEST(catalogue_has_the_makers_dpbs)
{
    assert_dpb("ibm-3740", "26 3 7 0 242 63 C0 00 16 2");
    assert_dpb("JUNIOR-5", "36 3 7 0 170 63 C0 00 16 2");
    assert_dpb("cobra-8", "26 3 7 0 249 63 C0 00 16 0");
    assert_dpb("cobra-5", "40 3 7 0 199 63 C0 00 16 0");
    assert_dpb("cobra-720", "36 4 15 0 350 127 C0 00 32 4");
    assert_dpb("cobra-860", "40 4 15 0 419 127 C0 00 32 4");
    assert_dpb("kaypro2", "40 3 7 0 194 63 F0 00 16 1");
    assert_dpb("kaypro4", "40 4 15 1 196 63 C0 00 16 1");
    assert_dpb("altair-8", "32 4 15 0 149 63 C0 00 16 2");
    assert_dpb("einstein", "40 4 15 0 94 63 80 00 16 2");
    assert_dpb("intel-mds-dd", "52 4 15 1 242 127 C0 00 32 2");
    assert_dpb("commodore-1541", "42 3 7 0 169 63 C0 00 16 0");
    assert_dpb("commodore-1571", "42 4 15 1 169 127 C0 00 32 0");
    assert_dpb("commodore-1581", "40 4 15 0 396 127 C0 00 32 0");
    assert_dpb("commodore-64", "42 3 7 0 135 63 C0 00 16 2");
    ck_assert_uint_eq(format_bdos_dpb(known_format("einstein")).dsm, 256);
    ck_assert_ptr_null(catalogue_find(builtin_catalogue(), "no-such"));
}
END_TEST

START_TEST(skew_factors_give_the_manuals_tables)
{
    static const uint8_t EIGHT[] = {1, 7, 13, 19, 25, 5, 11, 17, 23, 3, 9,  15, 21,
                                    2, 8, 14, 20, 26, 6, 12, 18, 24, 4, 10, 16, 22};
    for (unsigned i = 0; i < sizeof EIGHT; i++) {
        ck_assert_uint_eq(known_format("ibm-3740")->skew[i] + 1, EIGHT[i]);
    }
    ck_assert_mem_eq(known_format("junior-5")->skew, "\0\4\10\3\7\2\6\1\5", 9);
    ck_assert_uint_eq(format_skew_factor(known_format("ibm-3740")), 6);
    ck_assert_uint_eq(format_skew_factor(known_format("kaypro2")), 1);
    ck_assert_uint_eq(format_skew_factor(known_format("altair-8")), 0);
}
END_TEST

static const char *place_of(const char *words, unsigned track, unsigned index)
{
    format_t format = format_from(text("f 40x2x10x512 reserved=2 block=2048 entries=64 %s", words));
    sector_place_t at;
    return format_place(&format, track, index, &at)
               ? text("%u/%u %u,%u,%u,%u", at.cylinder, at.head, at.id.cylinder, at.id.head,
                      at.id.number, at.id.size_code)
               : "outside";
}

START_TEST(tracks_lie_where_the_side_order_says)
{
    ck_assert_str_eq(place_of("", 41, 3), "20/1 20,1,4,2");
    ck_assert_str_eq(place_of("out-and-out", 41, 3), "1/1 1,1,4,2");
    ck_assert_str_eq(place_of("out-and-back", 41, 3), "38/1 38,1,4,2");
    ck_assert_str_eq(place_of("swapped", 41, 3), "20/0 20,0,4,2");
    ck_assert_str_eq(place_of("double-step", 41, 3), "40/1 20,1,4,2");
    ck_assert_str_eq(place_of("id=0,10 id-head=0", 41, 3), "20/1 20,0,13,2");
    ck_assert_str_eq(place_of("id=0 lead=fm:18x128", 0, 17), "0/0 0,0,18,0");
    ck_assert_str_eq(place_of("", 80, 0), "outside");
    ck_assert_str_eq(place_of("", 0, 10), "outside");
}
END_TEST

START_TEST(a_bios_and_the_host_agree_on_a_shifted_directory)
{
    format_t format = format_from("f 40x1x8x512 skew=5 shift=2 reserved=3 block=1024 entries=64");
    for (uint32_t record = 0; record < 100; record++) {
        sector_place_t host;
        sector_place_t bios;
        unsigned offset;
        ck_assert(format_place_record(&format, record, &host, &offset));
        ck_assert(format_place(&format, 3 + record / 32, format.skew[record % 32 / 4], &bios));
        ck_assert_uint_eq(host.cylinder, 3 + (record + 8) / 32);
        ck_assert_uint_eq(host.cylinder, bios.cylinder);
        ck_assert_uint_eq(host.id.number, bios.id.number);
        ck_assert_uint_eq(offset, record % 4 * RECORD_SIZE);
    }
}
END_TEST

static const struct {
    const char *words;
    uint32_t sector;
    const char *place; /* cylinder, head and ID */
} IRREGULAR[] = {
    {"skip=2", 0, "1/1 1"},
    {"skip=3:4", 10, "1/1 5"},
    {"skip=3:4 skew=3", 10, "1/1 3"},
    {"used=9", 9, "1/1 1"},
    {"turn=3", 21, "2/0 8"},
    {"cylinder-turn=4", 11, "1/1 2"},
    {"cylinder-turn=4", 21, "2/0 6"},
    {"cylinder-skew=3", 4, "1/1 3"},
    {"cylinder-skew=3", 14, "1/0 3"},
    {"zones=2x10,38x7 skew=3", 23, "2/0 3"},
    {"zones=2x10,38x7 skew=3", 27, "2/1 1"},
    {"zones=2x10,38x7 out-and-back", 38 * 7 + 38 * 7 + 9, "1/1 10"},
};

START_TEST(an_irregular_file_area_is_one_run_for_the_host_and_for_a_bios)
{
    format_t format =
        format_from(text("f 40x2x10x512 reserved=2 block=2048 entries=64 %s", IRREGULAR[_i].words));
    bool taken[40][2][11] = {0};
    for (uint32_t sector = 0; sector < format_room(&format); sector++) {
        sector_place_t host;
        sector_place_t bios;
        unsigned offset;
        ck_assert(format_place_record(&format, sector * 4, &host, &offset));
        ck_assert(format_place(&format, 2 + sector / 10, format.skew[sector % 10], &bios));
        ck_assert_mem_eq(&host.id, &bios.id, sizeof host.id);
        ck_assert(!taken[host.cylinder][host.head][host.id.number]);
        taken[host.cylinder][host.head][host.id.number] = true;
        if (sector == IRREGULAR[_i].sector) {
            ck_assert_str_eq(text("%u/%u %u", host.cylinder, host.head, host.id.number),
                             IRREGULAR[_i].place);
        }
    }
    buffer_t line = {0};
    notation_print(&format, &line);
    format_t again = format_from(buffer_text(&line));
    ck_assert(format_same_layout(&format, &again));
    buffer_free(&line);
}
END_TEST

START_TEST(an_image_marked_before_its_format_was_corrected_keeps_its_layout)
{
    format_t former = format_from("einstein 40x1x10x512 id=0 reserved=2 block=2048 entries=64");
    const format_t *formats[] = {&former, known_format("einstein")};
    image_t made;
    ck_assert(image_create(&made, CONTAINER_RAW, formats[_i], NULL));
    image_t opened = reopen(&made, builtin_catalogue());
    ck_assert_int_eq(opened.detection.candidates[0].origin, ORIGIN_IMAGE);
    ck_assert(format_same_layout(&opened.format, formats[_i]));
    image_close(&made);
    image_close(&opened);
}
END_TEST

static const char *const BAD_LINES[][2] = {
    {"f 40x1x9x500 block=1024 entries=64", "not 500"},
    {"f 40x3x9x512 block=1024 entries=64", "3 sides"},
    {"f 80x2x9x512 block=1024 entries=64", "256 blocks of 1K"},
    {"f 40x1x9x512 block=3000 entries=64", "not 3000"},
    {"f 40x1x9x512 block=1024 entries=1024", "cannot take 32"},
    {"f 40x1x9x512 block=1024 entries=64 reserved=40", "no room"},
    {"f 40x1x9x512 block=1024 entries=64 blocks=200", "room for 180"},
    {"f 40x1x9x512 block=1024 entries=64 extents=2", "2 extents"},
    {"f 40x1x3x512 block=1024 entries=64 skew=0,1,1", "once"},
    {"f 40x1x9x512 block=1024 entries=64 id=250", "past 255"},
    {"f 40x1x9x512 block=1024 entries=64 lead=fm:18x128", "must be reserved"},
    {"f 40x1x9x512 block=1024 entries=99999999999", "'entries=99999999999'"},
    {"f 40x1x9x512 block=1024 entries=64 wide-blocks", "16-bit"},
    {"f 40x1x9x512 block=1024 entries=64 zones=20x9,19x8", "cover 40"},
    {"f 40x1x9x512 block=1024 entries=64 skip=40", "skipped"},
    {"f 40x1x9x512 block=1024 entries=64 skip=5:9", "skipped"},
    {"f 40x1x9x512 block=1024 entries=64 cylinder-skew=3", "two alternating sides"},
    {"f 40x2x9x512 block=2048 entries=64 each-side", "one side"},
    {"f 40x1x9x512 block=1024 entries=64 turn=9", "cannot turn"},
    {"f 40x1x9x512 sideways", "'sideways'"},
    {"a;b 40x1x9x512 block=1024 entries=64", "needs a name"},
};

START_TEST(a_bad_line_is_refused_with_the_cause)
{
    format_t format;
    problem_t problem;
    ck_assert(!notation_parse(BAD_LINES[_i][0], strlen(BAD_LINES[_i][0]), &format, &problem));
    ck_assert_contains(problem.text, BAD_LINES[_i][1]);
}
END_TEST

START_TEST(every_format_survives_a_snapshot)
{
    terminal_kind_t kind;
    const catalogue_t *catalogue = builtin_catalogue();
    ck_assert_uint_ge(catalogue->count, 80);
    for (size_t i = 0; i < catalogue->count; i++) {
        format_t format = catalogue->formats[i];
        format_t loaded = {0};
        buffer_t saved = {0};
        archive_t archive = archive_for_saving(&saved);
        format_archive(&format, &archive);
        archive = archive_for_loading(saved.bytes, saved.size);
        format_archive(&loaded, &archive);
        ck_assert(!archive.failed && format_validate(&loaded, NULL));
        ck_assert(format_same_layout(&format, &loaded));
        ck_assert_str_eq(loaded.name, format.name);
        ck_assert_str_eq(loaded.description, format.description);
        ck_assert_str_eq(loaded.terminal, format.terminal);
        ck_assert(!loaded.terminal[0] || terminal_kind_from_name(loaded.terminal, &kind));
        archive = archive_for_loading(saved.bytes, saved.size - 1);
        format_archive(&loaded, &archive);
        ck_assert(archive.failed);
        buffer_free(&saved);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, catalogue_has_the_makers_dpbs);
    tcase_add_test(tests, skew_factors_give_the_manuals_tables);
    tcase_add_test(tests, tracks_lie_where_the_side_order_says);
    tcase_add_test(tests, a_bios_and_the_host_agree_on_a_shifted_directory);
    tcase_add_loop_test(tests, a_bad_line_is_refused_with_the_cause, 0,
                        sizeof BAD_LINES / sizeof *BAD_LINES);
    tcase_add_loop_test(tests, an_irregular_file_area_is_one_run_for_the_host_and_for_a_bios, 0,
                        sizeof IRREGULAR / sizeof *IRREGULAR);
    tcase_add_loop_test(tests, an_image_marked_before_its_format_was_corrected_keeps_its_layout, 0,
                        2);
    tcase_add_test(tests, every_format_survives_a_snapshot);
}
