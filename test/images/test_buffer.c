#include "test/support/support.h"

START_TEST(grows_and_stays_a_string)
{
    buffer_t buffer = {0};
    ck_assert_str_eq(buffer_text(&buffer), "");
    buffer_fill(&buffer, 'x', 1000);
    buffer_truncate(&buffer, 2);
    buffer_printf(&buffer, "%d", 42);
    buffer_append_byte(&buffer, '!');
    ck_assert_str_eq(buffer_text(&buffer), "xx42!");
    buffer_free(&buffer);
}
END_TEST

START_TEST(an_impossible_size_fails_for_good)
{
    buffer_t buffer = {0};
    ck_assert_ptr_null(buffer_fill(&buffer, 0, SIZE_MAX));
    buffer_append_byte(&buffer, 1);
    ck_assert(buffer.failed);
    ck_assert_uint_eq(buffer.size, 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, grows_and_stays_a_string);
    tcase_add_test(tests, an_impossible_size_fails_for_good);
}
