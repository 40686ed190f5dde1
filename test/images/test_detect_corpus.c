/* The real disks, against their manifest. test/tools/test_disk_corpus.c checks the files' hashes.
 */
#include "images/span.h"
#include "images/system.h"
#include "test/images/invented.h"
#include "test/support/support.h"

#include <string.h>

typedef struct {
    const char *image, *format, *version, *ccp, *sectors;
} row_t;

static const char *field(span_t *line)
{
    span_t value = span_cut(line, "\t");
    return text("%.*s", (int)value.length, value.start);
}

static void for_each_row(void (*check)(const row_t *))
{
    buffer_t manifest = read_file(corpus_path("disks/manifest.tsv"));
    span_t rest = {buffer_text(&manifest), manifest.size};
    span_line(&rest);
    ck_assert_uint_gt(rest.length, 0);
    while (rest.length > 0) {
        span_t line = span_line(&rest);
        row_t row;
        row.image = field(&line);
        row.format = field(&line);
        row.version = field(&line);
        row.ccp = field(&line);
        row.sectors = field(&line);
        check(&row);
    }
}

static void check_format(const row_t *row)
{
    image_t image = open_corpus_disk(row->image, builtin_catalogue());
    certainty_t wanted = strcmp(row->format, "none") == 0 ? CERTAINTY_NOT_CPM : CERTAINTY_SURE;
    ck_assert_msg(strcmp(image.format.name, row->format) == 0 && image.certainty == wanted,
                  "%s is %s: %s", row->image, image.format.name, image.detection.verdict.text);
    if (image.container == CONTAINER_RAW) {
        buffer_t file = read_file(corpus_path(text("disks/%s", row->image)));
        buffer_t again = {0};
        ck_assert(image_encode(&image, &again, NULL));
        ck_assert(again.size == file.size && memcmp(again.bytes, file.bytes, file.size) == 0);
        buffer_free(&again);
    }
    image_close(&image);
}

START_TEST(each_is_known_for_sure)
{
    for_each_row(check_format);
}
END_TEST

static void check_without_catalogue(const row_t *row)
{
    image_t known = open_corpus_disk(row->image, builtin_catalogue());
    image_t inferred = open_corpus_disk(row->image, NULL);
    ck_assert_msg(known.certainty == CERTAINTY_NOT_CPM ? inferred.certainty == CERTAINTY_NOT_CPM
                                                       : same_files(&known, &inferred),
                  "%s", row->image);
    system_t system;
    ck_assert_msg(system_find(known.disk, &known.format, &system, NULL) ==
                      system_find(inferred.disk, &inferred.format, &system, NULL),
                  "%s", row->image);
    image_close(&known);
    image_close(&inferred);
}

START_TEST(each_reads_the_same_without_the_catalogue)
{
    for_each_row(check_without_catalogue);
}
END_TEST

static void check_system(const row_t *row)
{
    static const char *const VERSIONS[] = {"1.3", "1.4", "2."};
    image_t image = open_corpus_disk(row->image, builtin_catalogue());
    system_t system;
    problem_t reason = {0};
    bool found = system_find(image.disk, &image.format, &system, &reason);
    bool is_whole = row->ccp[0] && strchr(row->sectors, ' ');
    ck_assert_msg(found == is_whole, "%s: %s", row->image, reason.text);
    if (found) {
        const sector_place_t *first = &system.pieces[0].place;
        ck_assert_str_eq(text("%04X", system.ccp), row->ccp);
        ck_assert_contains(row->version, VERSIONS[system.kind]);
        ck_assert_contains(row->sectors,
                           text("c%u/h%u:%u", first->cylinder, first->head, first->id.number));
        ck_assert_uint_eq(system.odd_serial, 0);
    }
    image_close(&image);
}

START_TEST(each_whole_system_is_found)
{
    for_each_row(check_system);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, each_is_known_for_sure);
    tcase_add_test(tests, each_reads_the_same_without_the_catalogue);
    tcase_add_test(tests, each_whole_system_is_found);
}
