/* DUMP, HELP, RS232 and EXIT, and the room that all the commands take. */
#include "test/utilities/samples.h"

#include "roms/roms.h"

#include <stdlib.h>
#include <string.h>

static run_t at_prompt(const char *keys)
{
    return run_shell(keys, "cobra80 --headless --scratch | tr -d '\\r'");
}

START_TEST(dump_shows_whole_records)
{
    outcome_t run = run_script(_i, (script_t){.keys = "DUMP U.TXT\nDUMP NONE\n", .files = samples});
    ck_assert_contains(run.out, "\n0000 61 6C 70 68 61 0D 0A 62 65 74 61 0D 0A 1A 1A 1A\n0010 ");
    ck_assert_contains(run.out, "\n0070 1A 1A 1A 1A 1A 1A 1A 1A 1A 1A 1A 1A 1A 1A 1A 1A\n\nA>");
    ck_assert_contains(run.out, "\nNO INPUT FILE PRESENT ON DISK\n");
}
END_TEST

static void assert_fits_a_screen(const char *output)
{
    unsigned lines = 0;
    for (const char *line = output; *line; line += strcspn(line, "\n") + 1, lines++) {
        ck_assert_uint_lt(strcspn(line, "\n"), 80);
    }
    ck_assert_uint_le(lines, 23);
}

/* What lies between the command and the next prompt. */
static const char *answer_to(const char *command, const char *output)
{
    const char *start = strstr(output, text("A>%s\n", command));
    ck_assert_msg(start, "%s did not run", command);
    start = strchr(start, '\n') + 1;
    return text("%.*s\n", (int)(strstr(start, "\nA>") - start), start);
}

START_TEST(help_has_a_page_for_every_command)
{
    const char *topics[64] = {"DIR", "ERA", "REN", "SAVE", "TYPE", "USER", "KEYS"};
    size_t count = 7;
    for (const rom_t *file = rom_disk_files; file->name; file++) {
        if (strstr(file->name, ".COM") && strcmp(file->name, "SYS.COM") != 0) {
            topics[count++] = text("%.*s", (int)strcspn(file->name, "."), file->name);
        }
    }
    const char *keys = "HELP\nHELP OPTIONS\nHELP DEVICES\nHELP PI\n";
    for (size_t i = 0; i < count; i++) {
        keys = text("%sHELP %s\n", keys, topics[i]);
    }
    const char *output = at_prompt(keys).out;
    const char *index = answer_to("HELP", output);
    assert_fits_a_screen(index);
    for (size_t i = 0; i < count; i++) {
        const char *page = answer_to(text("HELP %s", topics[i]), output);
        ck_assert_contains(index, text("%s - ", topics[i]));
        ck_assert_contains(page, text("%s - ", topics[i]));
        assert_fits_a_screen(page);
    }
    ck_assert_contains(answer_to("HELP OPTIONS", output), "verify");
    ck_assert_contains(answer_to("HELP DEVICES", output), "PRN:");
    ck_assert_contains(answer_to("HELP PI", output), "No help on PI.");
}
END_TEST

START_TEST(rs232_changes_only_what_is_named)
{
    const char *output =
        at_prompt("RS232\nRS232 1200,7 even\nRS232 XON\nRS232 300 9\nRS232 8\n").out;
    ck_assert_contains(answer_to("RS232", output),
                       "Baud:      9600\nBits:      8\nParity:    NONE\nHandshake: NOXON\n");
    ck_assert_contains(answer_to("RS232 XON", output),
                       "Baud:      1200\nBits:      7\nParity:    EVEN\nHandshake: XON\n");
    ck_assert_contains(answer_to("RS232 300 9", output), "Usage: RS232");
    ck_assert_contains(answer_to("RS232 8", output), "Baud:      1200\nBits:      8\n");
}
END_TEST

START_TEST(exit_leaves_with_a_status)
{
    run_t run = run_shell("EXIT 256\nEXIT X\nEXIT 42\nDIR\n", "cobra80 --headless --scratch");
    ck_assert_int_eq(run.status, 42);
    ck_assert_contains(run.out, "Usage: EXIT");
    ck_assert_lacks(run.out, "DIR");
    run = run_shell("EXIT\nDIR\n", "cobra80 --headless --scratch");
    ck_assert_int_eq(run.status, 0);
    ck_assert_lacks(run.out, "DIR");
}
END_TEST

/* A program points page zero at a jump table of its own, and returns to the CCP. */
START_TEST(the_cobras_commands_notice_another_bios)
{
    buffer_t program = assemble(" org 100h\n ld hl,(1)\n ld de,8003h\n ld (1),de\n ld bc,48\n"
                                " ldir\n xor a\n ld (8060h),a\n ret\n",
                                "other.com");
    const script_file_t files[] = {{"OTHER.COM", (const char *)program.bytes, program.size},
                                   {NULL, NULL, 0}};
    outcome_t run =
        run_script(OURS_ON_PLAIN_BOARD,
                   (script_t){.keys = "OTHER\nCDISK\nRS232\nFORMAT B:\nEXIT\n", .files = files});
    static const char *const commands[] = {"CDISK", "RS232", "FORMAT B:", "EXIT"};
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        ck_assert_contains(answer_to(commands[i], run.out), "This needs cobra80's BIOS.");
    }
}
END_TEST

START_TEST(the_system_disk_has_80k_free)
{
    static const char before[] = "Bytes Remaining On A: ";
    const char *built_in = at_prompt("STAT A:\n").out;
    const char *standard = run_script(OURS_ON_64K_BOARD, (script_t){.keys = "STAT A:\n"}).out;
    const char *found = strstr(_i ? standard : built_in, before);
    ck_assert_ptr_nonnull(found);
    ck_assert_uint_ge(strtoul(found + strlen(before), NULL, 10), 80);
}
END_TEST

void add_tests(TCase *tests)
{
    add_test_on_our_systems(tests, dump_shows_whole_records);
    tcase_add_test(tests, help_has_a_page_for_every_command);
    tcase_add_test(tests, rs232_changes_only_what_is_named);
    tcase_add_test(tests, exit_leaves_with_a_status);
    tcase_add_test(tests, the_cobras_commands_notice_another_bios);
    tcase_add_loop_test(tests, the_system_disk_has_80k_free, 0, 2);
}
