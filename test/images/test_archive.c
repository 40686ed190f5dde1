#include "images/archive.h"
#include "test/support/support.h"

#include <string.h>

typedef struct {
    bool flag;
    uint16_t word;
    uint64_t time;
    char name[4];
} sample_t;

static bool describe(archive_t archive, sample_t *sample, unsigned largest_word)
{
    ARCHIVE(&archive, sample->flag, 1);
    ARCHIVE(&archive, sample->word, largest_word);
    ARCHIVE(&archive, sample->time, UINT64_MAX);
    archive_bytes(&archive, sample->name, sizeof sample->name);
    return !archive.failed;
}

START_TEST(loads_what_it_saved_and_refuses_the_rest)
{
    buffer_t saved = {0};
    sample_t before = {true, 300, UINT64_MAX, "abc"};
    sample_t after = {0};
    ck_assert(describe(archive_for_saving(&saved), &before, 300));
    ck_assert_mem_eq(saved.bytes, "\x01\xAC\x02", 3);
    ck_assert(describe(archive_for_loading(saved.bytes, saved.size), &after, 300));
    ck_assert(after.flag && after.word == 300 && after.time == UINT64_MAX);
    ck_assert_str_eq(after.name, "abc");

    ck_assert(!describe(archive_for_loading(saved.bytes, saved.size), &after, 299));
    ck_assert_uint_eq(after.word, 0);
    for (size_t cut = 0; cut < saved.size; cut++) {
        ck_assert(!describe(archive_for_loading(saved.bytes, cut), &after, 300));
    }
    buffer_free(&saved);
}
END_TEST

typedef struct {
    uint8_t old, added, optional, list[4];
} grown_t;

/* Version 2 has a field more, a longer array and an inner section. */
static archive_t describe_grown(archive_t archive, grown_t *grown, unsigned version)
{
    archive_begin(&archive, "GROW", version);
    ARCHIVE(&archive, grown->old, UINT8_MAX);
    ARCHIVE_SINCE(&archive, 2, grown->added, UINT8_MAX);
    archive_array(&archive, grown->list, 2 * version, 2);
    if (version > 1 && archive_begin_optional(&archive, "MORE", 1, grown->optional)) {
        ARCHIVE(&archive, grown->optional, UINT8_MAX);
        archive_end(&archive);
    }
    archive_end(&archive);
    return archive;
}

static archive_t load_grown(buffer_t saved, grown_t *grown, unsigned version)
{
    *grown = (grown_t){9, 9, 0, {9, 9, 9, 9}};
    return describe_grown(archive_for_loading(saved.bytes, saved.size), grown, version);
}

START_TEST(a_section_grows_and_still_reads_its_older_layouts)
{
    const grown_t from_first = {1, 0, 0, {4, 5, 0, 0}}, whole = {1, 2, 3, {4, 5, 6, 7}};
    buffer_t untagged = {0}, first = {0}, second = {0};
    grown_t grown = whole;
    ck_assert(!describe_grown(archive_for_saving(&second), &grown, 2).failed);
    ck_assert(!describe_grown(archive_for_saving(&first), &grown, 1).failed);
    ck_assert_uint_eq(first.size, 15);
    ck_assert_mem_eq(first.bytes, "\x80\0GROW\1\4\0\0\0\1\2\4\5", first.size);
    buffer_append(&untagged, "\1\4\5", 3);

    ck_assert(!load_grown(second, &grown, 2).failed && !memcmp(&grown, &whole, sizeof grown));
    ck_assert(!load_grown(first, &grown, 2).failed && !memcmp(&grown, &from_first, sizeof grown));
    ck_assert(!load_grown(untagged, &grown, 2).failed &&
              !memcmp(&grown, &from_first, sizeof grown));
    ck_assert(load_grown(second, &grown, 1).too_new);
    while (second.size-- > 2 + ARCHIVE_TAG_SIZE) {
        archive_t cut = load_grown(second, &grown, 2);
        ck_assert(cut.failed && !cut.too_new);
    }
    first.bytes[2] = 'X';
    ck_assert(load_grown(first, &grown, 2).failed);
    buffer_free(&untagged);
    buffer_free(&first);
    buffer_free(&second);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_section_grows_and_still_reads_its_older_layouts);
    tcase_add_test(tests, loads_what_it_saved_and_refuses_the_rest);
}
