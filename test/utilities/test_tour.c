/* The first tour, with the keys that docs/programming.md gives, and the example sources. */
#include "roms/roms.h"
#include "test/utilities/programming.h"

#include <string.h>

static const char *keys_in(const char *path)
{
    static const char opening[] = "```keys\n";
    buffer_t page = read_file(path);
    buffer_t keys = {0};
    for (const char *at = buffer_text(&page); (at = strstr(at, opening));) {
        for (at += strlen(opening); *at != '`'; at++) {
            buffer_append_byte(&keys, (uint8_t)(*at == '^' ? *++at - '@' : *at));
        }
    }
    const char *kept = text("%s", buffer_text(&keys));
    buffer_free(&keys);
    return kept;
}

static const char *documented_keys(void)
{
    return keys_in("docs/programming.md");
}

static void assert_toured(const char *out)
{
    static const char *const in_order[] = {
        "A>HELLO\nHello, CoBra\n",
        "P=0100 MVI  C,09\nC0Z0M0E0I0 A=00 B=0009 D=0000 H=0000 S=0100 P=0102 LXI  D,0109*0105\n",
        "Hello, CoBra*0108\n",
        "A>GREET\nHELLO, WORLD\n",
        "P=0102 LXI  D,0109*0105\n",
        "HELLO, WORLD*0108\n",
    };
    for (size_t i = 0; i < sizeof in_order / sizeof *in_order; i++) {
        ck_assert_contains(out, in_order[i]);
        out = strstr(out, in_order[i]);
    }
}

START_TEST(the_tour_works_on_each_system)
{
    assert_toured(run_script((setup_t)_i, (script_t){.keys = documented_keys()}).out);
}
END_TEST

START_TEST(the_tour_works_on_a_new_users_disk)
{
    run_t run = run_shell(documented_keys(), "cobra80 --headless | tr -d '\\r'");
    assert_toured(run.out);
}
END_TEST

START_TEST(the_readme_begins_the_same_tour)
{
    const char *keys = keys_in("README.md");
    ck_assert_contains(keys, "DDT HELLO.COM");
    ck_assert_int_eq(strncmp(documented_keys(), keys, strlen(keys)), 0);
}
END_TEST

static const char *const EXAMPLES[] = {"COPY", "DUMP", "RANDOM", "TERMINAL"};

START_TEST(the_original_assembles_each_example_alike)
{
    const char *name = text("%s.ASM", EXAMPLES[_i]);
    const rom_t *source = rom_find(name);
    outcome_t run = assert_same_but_for_banners((script_t){
        .keys = text("ASM B:%s\nLOAD B:%s\n", EXAMPLES[_i], EXAMPLES[_i]),
        .files =
            (script_file_t[]){{text("B:%s", name), (const char *)source->bytes, source->size}, {0}},
    });
    ck_assert_contains(run.out, "1.0\n0"); /* no line with an error */
}
END_TEST

static outcome_t run_example(setup_t setup, const char *name, script_t script)
{
    script.keys = text("ASM %s.AAZ\nLOAD %s\n%s", name, name, script.keys);
    return run_script(setup, script);
}

START_TEST(copy_copies_and_replaces_nothing)
{
    outcome_t run = run_example(
        OURS_ON_64K_BOARD, "COPY",
        (script_t){.keys = "COPY COPY.ASM B:X\nCOPY DUMP.ASM B:X\nCOPY NO B:Y\nCOPY X *\nCOPY X\n"
                           "COPY ED.COM B:Y\n",
                   .files = (script_file_t[]){filler_leaving(3), {0}}});
    ck_assert_str_eq(outcome_text(&run, "B:X"), outcome_text(&run, "COPY.ASM"));
    ck_assert_contains(run.out, "Copy complete");
    ck_assert_contains(run.out, "The new file already exists");
    ck_assert_contains(run.out, "No source file");
    ck_assert_contains(run.out, "*\nUsage");
    ck_assert_contains(run.out, "X\nUsage");
    ck_assert_contains(run.out, "Out of disk space");
    ck_assert_lacks(run.directory, "B:Y");
}
END_TEST

START_TEST(dump_prints_what_the_command_does)
{
    script_t script = {.keys = "DUMP COPY.ASM\nDUMP NO\n"};
    outcome_t command = run_script(OURS_ON_PLAIN_BOARD, script);
    outcome_t example = run_example(OURS_ON_PLAIN_BOARD, "DUMP", script);
    ck_assert_contains(command.out, "\n0000 3B 20 43 4F");
    ck_assert(strcmp(strstr(example.out, "A>DUMP COPY"), command.out) == 0);
}
END_TEST

START_TEST(random_keeps_its_records)
{
    outcome_t run =
        run_example(OURS_ON_PLAIN_BOARD, "RANDOM",
                    (script_t){.keys = "RANDOM B:R\n5w\nfive\n65535W\nthe last\n900r\nx\nq\n"
                                       "RANDOM B:R\n65535r\n5R\n4r\nQ\nERA B:R\n"});
    ck_assert_contains(run.out, "900r\nError, try again.\nNext command? x\nError, try again.\n");
    ck_assert_contains(run.out, "65535r\nthe last\nNext command? 5R\nfive\nNext command? 4r\n\nN");
}
END_TEST

START_TEST(terminal_carries_both_directions)
{
    outcome_t run = run_example(OURS_ON_PLAIN_BOARD, "TERMINAL", (script_t){.keys = "TERMINAL\n"});
    ck_assert_contains(run.out, "TERMINAL needs Personal CP/M");

    buffer_t program = outcome_file(&run, "TERMINAL.COM");
    script_file_t files[] = {{"T.COM", (const char *)program.bytes, program.size}, {0}};
    run = run_script(OURS_ON_PERSONAL,
                     (script_t){.keys = "",
                                .files = files,
                                .reader = "OK",
                                .options = "--seconds 9 --keys '{wait 2}T\\r{wait 3}ATZ\005'"});
    ck_assert_contains(run.out, "ends.\nOK");
    ck_assert_contains(run.out, "Disconnected");
    ck_assert_str_eq(buffer_text(&run.punch), "ATZ");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_tour_works_on_each_system, THEIR_COMMANDS, OURS_ON_PERSONAL + 1);
    tcase_add_test(tests, the_tour_works_on_a_new_users_disk);
    tcase_add_test(tests, the_readme_begins_the_same_tour);
    tcase_add_loop_test(tests, the_original_assembles_each_example_alike, 0,
                        sizeof EXAMPLES / sizeof *EXAMPLES);
    tcase_add_test(tests, copy_copies_and_replaces_nothing);
    tcase_add_test(tests, dump_prints_what_the_command_does);
    tcase_add_test(tests, random_keeps_its_records);
    tcase_add_test(tests, terminal_carries_both_directions);
}
