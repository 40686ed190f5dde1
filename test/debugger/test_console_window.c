/* F8 in a window that has no terminal. */
#include "test/window/desktop.h"

/* Enter does nothing while the machine runs. */
static void save_at_prompt(const char *name)
{
    desktop_do("search --sync --name debugger:.stopped");
    desktop_type(text("save %s\r", name));
}

/* The console is moved off the small screen, so that the machine's picture can be read. */
START_TEST(the_key_opens_a_console_and_the_picture_follows_it)
{
    desktop_start(NULL, "--scratch --board plain");
    desktop_await(true, "A>");
    desktop_do("key F8");
    desktop_do("search --sync --onlyvisible --name debugger windowmove 690 0 windowfocus --sync");
    desktop_type("keys FIRST\runtil key\r");
    desktop_await(true, "A>FIRST");
    desktop_do("key F8"); /* in case it is still running */
    save_at_prompt("first");
    desktop_type("got\t0\rkeys OTHER\rcontinue\r");
    desktop_await(true, "A>OTHER");
    desktop_do("key F8");
    save_at_prompt("second");
    ck_assert_int_eq(run_shell("quit\r", "xdotool type --file -").status, 0);
    ck_assert_int_eq(desktop_finish(), 0);
    ck_assert_int_eq(
        run_shell("", "test -s first && test -s second && ! cmp -s first second").status, 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_key_opens_a_console_and_the_picture_follows_it);
}
