/* The console between the guest and the host: recalled lines, eight bits, and what else reaches the
 * user's terminal. */
#include "test/support/session_rig.h"
#include "tools/session/completion.h"
#include "tools/session/host_keys.h"
#include "tools/session/recall.h"

#include <string.h>
#include <unistd.h>

static session_t *session;

static const char *cursor_line(void)
{
    const terminal_t *terminal = computer_terminal(&session->computer);
    uint16_t start = terminal->row * TERMINAL_COLUMNS;
    buffer_t line = {0};
    terminal_copy_text(terminal, (terminal_span_t){start, start + TERMINAL_COLUMNS}, &line);
    const char *kept = text("%s", buffer_text(&line));
    buffer_free(&line);
    return kept;
}

static const char *press(keymap_key_t key)
{
    host_keys_send(session, key);
    rig_run_to_prompt(session, NULL);
    return cursor_line();
}

static void start(const char *arguments)
{
    session = rig_open_session(arguments);
    recall_start(session);
    rig_run_to_prompt(session, NULL);
}

START_TEST(the_arrows_recall_earlier_lines)
{
    static const char *const systems[] = {"--board 64k", "--board plain --terminal vt52",
                                          "--system builtin --memory 20 --arrows wordstar"};
    start(text("--scratch %s", systems[_i]));
    ck_assert_str_eq(press(KEYMAP_UP), "A>");
    rig_run_to_prompt(session, "dir x\bed.*");
    rig_run_to_prompt(session, "stat");
    rig_run_to_prompt(session, "stat");
    rig_run_to_prompt(session, "");
    session_give_key(session, 'z');
    ck_assert_str_eq(press(KEYMAP_UP), "A>stat");
    ck_assert_str_eq(press(KEYMAP_UP), "A>dir ed.*");
    ck_assert_str_eq(press(KEYMAP_UP), "A>dir ed.*");
    ck_assert_str_eq(press(KEYMAP_DOWN), "A>stat");
    ck_assert_str_eq(press(KEYMAP_DOWN), "A>");
    press(KEYMAP_UP);
    rig_run_to_prompt(session, " ed.com");
    ck_assert_str_eq(press(KEYMAP_UP), "A>stat ed.com");
    rig_close_session(session);
}
END_TEST

START_TEST(lines_are_recalled_under_original_systems)
{
    static const char *const disks[] = {"disks/cpm13-tapelib.img", "disks/dri-cpm22-orig.dsk",
                                        "cpm3/cpc6128.dsk"};
    start(text("--scratch --system disk %s", scratch_copy(corpus_path(disks[_i]), "disk")));
    rig_run_to_prompt(session, "dir zz");
    session_give_key(session, 'q');
    const char *line = press(KEYMAP_UP);
    ck_assert_contains(line, "dir zz");
    ck_assert_lacks(line, "q");
    rig_close_session(session);
}
END_TEST

START_TEST(a_quiet_computation_runs_without_a_stop)
{
    assemble(" org 100h\n ld d,30\nmore: dec bc\n ld a,b\n or c\n jr nz,more\n dec d\n jr "
             "nz,more\n rst 0\n",
             "SLOW.COM");
    start("--scratch .");
    for (const char *key = "slow\r"; *key; key++) {
        session_give_key(session, *key);
    }
    session_run(session, computer_now(&session->computer) + 10 * (tstates_t)MACHINE_HZ);
    ck_assert(!session_guest_is_waiting(session));
    ck_assert_uint_eq(session->computer.stop_count, 0);
    rig_run_to_prompt(session, NULL);
    ck_assert_str_eq(press(KEYMAP_UP), "A>slow");
    rig_close_session(session);
}
END_TEST

START_TEST(a_recalled_line_is_never_entered_and_single_keys_are_left_alone)
{
    assemble(" org 100h\n ld de,line\n ld c,10\n call 5\n ld e,10\n ld c,2\n call 5\n"
             "key: ld c,1\n call 5\n cp 11\n jr nz,key\n rst 0\nline: db 4\n",
             "ASKING.COM");
    start("--scratch --terminal adm3a .");
    rig_run_to_prompt(session, "asking");
    ck_assert_str_eq(press(KEYMAP_UP), "ask");
    rig_run_to_prompt(session, "");
    ck_assert_str_eq(press(KEYMAP_UP), "A>");
    rig_close_session(session);
}
END_TEST

/* It gives up if a byte takes more than about a quarter of a second, as a protocol would. */
static const char echo[] = " org 100h\n ld b,0\nnext: push bc\n ld de,5000\n"
                           "poll: dec de\n ld a,d\n or e\n jp z,0\n push de\n ld a,6\n call bios\n"
                           " pop de\n or a\n jr z,poll\n ld a,9\n call bios\n"
                           " ld c,a\n ld a,12\n call bios\n pop bc\n djnz next\n rst 0\n"
                           "bios: ld hl,(1)\n ld l,a\n jp (hl)\n";

START_TEST(an_eight_bit_console_passes_every_byte)
{
    uint8_t bytes[256];
    for (unsigned i = 0; i < sizeof bytes; i++) {
        bytes[i] = 255 - i; /* it starts like UTF-16, and has LF, CR and ^Z */
    }
    write_file(scratch_path("bytes"), bytes, sizeof bytes);
    assemble(echo, "ECHO.COM");
    run_t run = run_shell("", "cobra80 exec --eight-bit ECHO <bytes");
    ck_assert_int_eq(run.status, 0);
    ck_assert_uint_eq(run.out_size, sizeof bytes);
    ck_assert_mem_eq(run.out, bytes, sizeof bytes);
}
END_TEST

START_TEST(a_notice_starts_on_a_line_of_its_own)
{
    const char *command = "cobra80 --headless --scratch --stats";
    ck_assert_contains(run_shell("", "%s 2>&1", command).out, "A>\ncobra80: ");
    run_t apart = run_shell("", "%s", command);
    ck_assert_str_eq(apart.out + strlen(apart.out) - 2, "A>");
    ck_assert_int_eq(strncmp(apart.err, "cobra80: ", 9), 0);
}
END_TEST

START_TEST(no_name_sends_a_control_code)
{
    static const char *const commands[] = {
        "--headless \"$n\"/missing",
        "--headless --verbose \"$n\" >/dev/null",
        "\"--$n\"",
        "exec \"$n\"",
        "--headless --scratch --debug-script \"$n.cmd\"",
        "disk ls \"$n.imd\" \"$n.imd\"",
        "disk info \"$n.imd\"",
        "disk check \"$n.imd\" \"$n\"",
        "disk map \"$n.imd\"",
        "disk info --json \"$n.imd\"",
        "disk put \"$n.imd\" \"$n.cmd\"",
        "disk \"$n\"",
    };
    run_t run = run_shell("",
                          "n=$(printf 'evil\\033[31m\\302\\233x\\233y\\177'); mkdir \"$n\";"
                          "cobra80 disk new --format ibm-3740 \"$n.imd\";"
                          "printf 'save evil\\302\\233x\\233y\\n' >\"$n.cmd\"; cobra80 2>&1 %s",
                          commands[_i]);
    ck_assert_contains(run.out, "evil");
    ck_assert_msg(!strpbrk(run.out, "\033\177") && !strstr(run.out, "\x9Bx") &&
                      !strstr(run.out, "\x9By"),
                  "%s", run.out);
}
END_TEST

static const char *complete(const char *start)
{
    buffer_t addition = {0}, choices = {0};
    completion_t completion = {.start = start, .choices = &choices};
    completion_offer_paths(&completion);
    completion_finish(&completion, &addition);
    const char *result = text("%s|%s", buffer_text(&addition), buffer_text(&choices));
    buffer_free(&addition);
    buffer_free(&choices);
    return result;
}

START_TEST(paths_are_completed)
{
    run_shell("",
              "mkdir 'my disks'; cd 'my disks'; touch 'game[2].imd' 'game[1].imd' Games .hidden "
              "\"$(printf 'ga\\033x')\" caf\xC3\xA9 caf\xC3\xA8");
    ck_assert_int_eq(chdir(scratch_path("")), 0);
    ck_assert_str_eq(complete("my"), " disks/|");
    ck_assert_str_eq(complete("my disks/g"), "ame[|game[1].imd  game[2].imd  ");
    ck_assert_str_eq(complete("my disks/game[2"), "].imd|");
    ck_assert_contains(complete("my disks/c"), "af|");
    ck_assert_lacks(complete("my disks/"), "hidden");
    ck_assert_str_eq(complete("nowhere/x"), "|");
}
END_TEST

START_TEST(a_relative_data_folder_is_ignored)
{
    run_shell("", "XDG_DATA_HOME=relative cobra80 --headless");
    ck_assert_str_eq(run_shell("", "find . -name system.imd").out,
                     "./.local/share/cobra80/system.imd\n");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_arrows_recall_earlier_lines, 0, 3);
    tcase_add_loop_test(tests, lines_are_recalled_under_original_systems, 0, 3);
    tcase_add_test(tests, a_quiet_computation_runs_without_a_stop);
    tcase_add_test(tests, a_recalled_line_is_never_entered_and_single_keys_are_left_alone);
    tcase_add_test(tests, an_eight_bit_console_passes_every_byte);
    tcase_add_test(tests, a_notice_starts_on_a_line_of_its_own);
    tcase_add_loop_test(tests, no_name_sends_a_control_code, 0, 12);
    tcase_add_test(tests, paths_are_completed);
    tcase_add_test(tests, a_relative_data_folder_is_ignored);
}
