#include "images/archive.h"
#include "test/support/support.h"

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

void add_tests(TCase *tests)
{
    tcase_add_test(tests, loads_what_it_saved_and_refuses_the_rest);
}
