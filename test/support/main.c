#include "test/support/support.h"

#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char scratch_root[] = "/tmp/cobra80-test-XXXXXX";

/* The libraries of the desktop keep memory to the end, which is not ours to free. */
const char *leak_suppressions(void) __asm__("__lsan_default_suppressions");
const char *leak_suppressions(void)
{
    return "leak:libfontconfig\nleak:libcairo\nleak:libdbus\nleak:libX11\nleak:libudev\n";
}

static void pass_on_leak_suppressions(void)
{
    const char *path = text("%s/leaks", scratch_root);
    write_file(path, leak_suppressions(), strlen(leak_suppressions()));
    setenv("LSAN_OPTIONS", text("print_suppressions=0:suppressions=%s", path), 1);
}

static void enter_scratch_folder(void)
{
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s/XXXXXX", scratch_root);
    ck_assert(mkdtemp(folder));
    setenv("HOME", folder, 1);
    setenv("XDG_DATA_HOME", folder, 1);
}

/* nohup and background jobs pass on ignored signals, which the tests would hand to the program. */
static void take_default_signals(void)
{
    static const int numbers[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGPIPE, SIGXFSZ, SIGTSTP};
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
        signal(numbers[i], SIG_DFL);
    }
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
}

int main(int argc, char **argv)
{
    char build[PATH_MAX];
    if (argc != 1 || !realpath(BUILD_FOLDER, build) || !mkdtemp(scratch_root)) {
        fprintf(stderr, "%s takes no arguments, and runs from the project's root\n", argv[0]);
        return EXIT_FAILURE;
    }
    const char *name = strrchr(argv[0], '/') ? strrchr(argv[0], '/') + 1 : argv[0];
    setenv("TEST_SUITE", name, 1);
    setenv("TEST_BUILD", build, 1);
    /* No test may open a window on the user's desktop, or make a sound. */
    unsetenv("XDG_STATE_HOME");
    unsetenv("DISPLAY");
    unsetenv("WAYLAND_DISPLAY");
    setenv("SDL_AUDIODRIVER", "dummy", 1);
    take_default_signals();

    TCase *tests = tcase_create(name);
    tcase_set_timeout(tests, 180); /* only to end a hang; no test is timed */
    tcase_add_unchecked_fixture(tests, pass_on_leak_suppressions, NULL);
    tcase_add_checked_fixture(tests, enter_scratch_folder, NULL);
    add_tests(tests);
    Suite *suite = suite_create(name);
    suite_add_tcase(suite, tests);
    check_set_max_msg_size(16384);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);

    int failed = srunner_ntests_failed(runner);
    int removed = system(text("chmod -R u+rwx %s; rm -rf %s", scratch_root, scratch_root));
    printf("result: %d run, %d failed\n", srunner_ntests_run(runner), failed);
    srunner_free(runner);
    return failed == 0 && removed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
