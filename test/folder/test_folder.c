/* Each test runs the real BDOS on the folder "f", and changes the host between its commands. */
#include "test/support/support.h"
#include "tools/host/notice_output.h"
#include "tools/session/session.h"

#include <string.h>
#include <sys/xattr.h>

static session_t *session;
static buffer_t console, notices;

static void hear(void *context, const event_t *event)
{
    (void)context;
    if (event->kind == EVENT_CONSOLE) {
        buffer_append_byte(&console, (uint8_t)event->value);
    }
}

static void keep_notice(void *context, const char *line)
{
    (void)context;
    buffer_printf(&notices, "%s\n", line);
}

static void settle(void)
{
    for (unsigned frame = 0; !session_guest_is_waiting(session); frame++) {
        if (frame == 1000000) {
            ck_abort_msg("no prompt: %s", buffer_text(&console));
        }
        session_run(session, computer_now(&session->computer) + MACHINE_FRAME_TSTATES);
    }
}

/* Returns what the guest printed. */
static const char *guest(const char *keys)
{
    buffer_truncate(&console, 0);
    for (; *keys; keys++) {
        session_give_key(session, *keys == '\n' ? '\r' : (uint8_t)*keys);
        settle();
    }
    return text("%s", buffer_text(&console));
}

static const char *host(const char *command)
{
    run_t run = run_shell("", "mkdir -p f && cd f && export LC_ALL=C && %s", command);
    ck_assert_msg(run.status == 0, "%s: %s%s", command, run.out, run.err);
    return run.out;
}

static void start(const char *preparation)
{
    static watcher_t watcher = {.event = hear};
    host(preparation);
    notice_redirect(keep_notice, NULL);
    int status;
    problem_t problem;
    session_config_t options = {.disks = {{.path = scratch_path("f")}}};
    session = session_open(&options, FRONT_END_PIPES, &status, &problem);
    ck_assert_msg(session, "%s", problem.text);
    session_watch(session, &watcher);
    settle();
}

static void finish(void)
{
    ck_assert_int_eq(session_close(session), 0);
}

START_TEST(what_the_guest_does_appears_in_the_folder)
{
    start("printf hello >low.txt; : >GONE; printf x >old.txt; mkdir 3; printf three >3/t");
    ck_assert_contains(guest("TYPE LOW.TXT\n"), "\nhello\r\nA>");
    guest("ERA GONE\nREN NEW.TXT=OLD.TXT\nSAVE 2 MADE.BIN\nB:PIP LOW.TXT=LOW.TXT,NEW.TXT\n");
    ck_assert_contains(guest("USER 3\nTYPE T\nUSER 12\nSAVE 1 U\n"), "three");
    finish();
    ck_assert_str_eq(host("find . -type f -printf '%P %s\\n' | sort"),
                     "12/U 256\n3/t 5\nMADE.BIN 512\nNEW.TXT 1\nlow.txt 128\n");
    ck_assert_str_eq(host("head -c 7 low.txt"), "hellox\x1A");
}
END_TEST

START_TEST(an_unchanged_file_is_never_rewritten)
{
    const char *listing = "stat -c '%i %s %y' same.txt copied.txt *.REN";
    start("printf a >same.txt; printf b >copied.txt; printf c >x.REN; touch -d 2001-01-01 *");
    const char *before = host(listing);
    guest("TYPE SAME.TXT\nB:PIP COPIED.TXT=COPIED.TXT[O]\nREN Y.REN=X.REN\nB:STAT SAME.TXT $SYS\n");
    finish();
    ck_assert_str_eq(host(listing), before);
    ck_assert_str_eq(host("ls -A"), "Y.REN\ncopied.txt\nsame.txt\n");
}
END_TEST

START_TEST(two_files_can_swap_names)
{
    start("printf one >A; printf other >B");
    guest("REN T=A\nREN A=B\nREN B=T\n");
    finish();
    ck_assert_str_eq(host("ls -A; cat A B"), "A\nB\notherone");
}
END_TEST

START_TEST(host_changes_are_there_for_the_next_command)
{
    start("printf first >A; : >B");
    host("printf second >A; rm B; : >C");
    const char *after = guest("TYPE A\nDIR\n");
    ck_assert_contains(after, "second");
    ck_assert_contains(after, " C  ");
    ck_assert_lacks(after, " B  ");
    finish();
}
END_TEST

START_TEST(a_disk_reset_shows_the_hosts_changes_in_a_drive_that_was_not_in_use)
{
    /* After a key, it resets the disks and prints Y if C:NEW is there. */
    assemble(" org 100h\n ld c,1\n call 5\n ld c,13\n call 5\n ld de,5Ch\n ld c,17\n call 5\n"
             " add a,'Y'\n ld e,a\n ld c,2\n jp 5\n",
             "LOOK.COM");
    start("cp ../LOOK.COM .; mkdir ../g");
    problem_t problem;
    ck_assert(session_insert(session, 2, scratch_path("g"), NULL, &problem));
    guest("\x03LOOK C:NEW\n");
    host(": >../g/NEW");
    ck_assert_contains(guest("!"), "!Y");
    finish();
}
END_TEST

START_TEST(a_file_held_open_across_a_reset_cannot_write_into_another)
{
    /* It opens its file, waits for a key, resets the disks, and writes a record. */
    assemble(" org 100h\n ld de,5Ch\n ld c,15\n call 5\n ld c,1\n call 5\n ld c,13\n call 5\n"
             " ld de,5Ch\n ld c,21\n call 5\n ld de,5Ch\n ld c,16\n jp 5\n",
             "HOLD.COM");
    start("cp ../HOLD.COM .; echo old >OPEN");
    guest(_i == 0 ? "HOLD OPEN\n" : "SAVE 1 MADE\nHOLD MADE\n");
    ck_assert(session_save(session));
    host(text("rm %s; echo precious >BESIDE", _i == 0 ? "OPEN" : "MADE"));
    guest("!");
    finish();
    ck_assert_str_eq(host("cat BESIDE"), "precious\n");
}
END_TEST

START_TEST(a_write_to_the_system_tracks_erases_nothing)
{
    /* As SYSGEN does: SETTRK, SETSEC and WRITE, which is entry 14. */
    assemble(" org 100h\n ld bc,0\n call 0FA1Eh\n call 0FA21h\n call 0FA2Ah\n jp 0\n", "GEN.COM");
    start("cp ../GEN.COM .; echo kept >A");
    guest("GEN\n");
    finish();
    ck_assert_str_eq(host("ls -A"), "A\nGEN.COM\n");
    ck_assert_contains(buffer_text(&notices), "reserved tracks");
}
END_TEST

START_TEST(a_file_changed_on_both_sides_keeps_both_versions)
{
    start("printf old >both.txt; printf old >ERASED");
    host("printf new >both.txt; printf new >ERASED; printf new >made");
    guest("SAVE 1 BOTH.TXT\nERA ERASED\nSAVE 2 MADE\n");
    ck_assert(session_save(session));
    ck_assert_contains(guest("SAVE 3 BOTH.TXT\n\x03"
                             "DIR\n"),
                       "BOTH~1   TXT");
    finish();
    ck_assert_str_eq(host("stat -c '%n %s' *"),
                     "BOTH~1.TXT 768\nERASED 3\nMADE~1 512\nboth.txt 3\nmade 3\n");
    ck_assert_contains(buffer_text(&notices), "BOTH~1.TXT");
}
END_TEST

START_TEST(names_that_do_not_fit_are_left_out_with_a_notice)
{
    start("printf upper >TWIN; printf lower >twin; : >'a long name.text'; : >.hidden; mkfifo pipe");
    ck_assert_contains(guest("TYPE TWIN\n"), "upper");
    ck_assert_contains(guest("DIR\n"), "\nA: TWIN        \r\nA>");
    guest("ERA *.*\nY\n");
    finish();
    ck_assert_str_eq(host("ls -A"), ".hidden\na long name.text\npipe\ntwin\n");
    ck_assert_contains(buffer_text(&notices), "8.3: a long name.text\n");
    ck_assert_contains(buffer_text(&notices), "case: twin\n");
    ck_assert_contains(buffer_text(&notices), "folders: pipe\n");
}
END_TEST

START_TEST(nothing_outside_is_touched)
{
    assemble(" org 100h\n ld de,fcb\n ld c,22\n jp 5\nfcb: db 0,'../OUT  ','/.',0\n ds 24\n",
             "UP.COM");
    start("mkdir ../away; printf safe >../away/x; ln -s ../away/x LINK; ln ../away/x HARD;"
          "ln -s ../away 1; mv ../UP.COM .");
    guest("SAVE 1 LINK\nB:STAT HARD $R/O\nB:STAT HARD $R/W\nSAVE 1 HARD\nUP\n");
    ck_assert(session_save(session));
    ck_assert_str_eq(host("ls"), "%2E%2E%2FOUT.%2F%2E%00\n1\nHARD\nLINK\nLINK~1\nUP.COM\n");
    guest("USER 1\nSAVE 1 X\n");
    ck_assert_int_eq(session_close(session), 1);
    ck_assert_str_eq(host("ls ../away; cat ../away/x; stat -c %A ../away/x | cut -c 3"),
                     "x\nsafew\n");
    ck_assert_str_eq(host("cd ../cobra80; find . -type f"), "./unsaved-f-1/1/X\n");
}
END_TEST

START_TEST(attributes_and_lower_case_names_last)
{
    assemble(" org 100h\n ld de,fcb\n ld c,22\n jp 5\nfcb: db 0,'low     BAS'\n ds 24\n",
             "MAKE.COM");
    start("mv ../MAKE.COM .; : >LOCKED; : >HIDDEN; : >WAS; chmod a-w WAS");
    ck_assert_contains(guest("B:STAT WAS\n"), "R/O");
    guest("MAKE\nB:STAT LOCKED $R/O\nB:STAT HIDDEN $SYS\nB:STAT WAS $R/W\n");
    ck_assert_contains(guest("DIR\n"), "low      BAS");
    finish();
    ck_assert_str_eq(host("ls -l LOCKED WAS low.BAS | cut -c 3"), "-\nw\nw\n");
    if (setxattr(scratch_path("f"), "user.test", "", 0, 0) != 0) {
        skip_test("a file system with extended attributes");
    }
    start("true");
    const char *listing = guest("DIR\n");
    ck_assert_contains(listing, "low      BAS");
    ck_assert_lacks(listing, "HIDDEN");
    finish();
}
END_TEST

START_TEST(an_overfull_folder_says_what_is_left_out)
{
    start("truncate -s 9M HUGE; truncate -s 5M BIG1 BIG2; : >SMALL");
    ck_assert_contains(buffer_text(&notices), "entries): BIG2, HUGE\n");
    guest("SAVE 1 HUGE\n");
    finish();
    ck_assert_str_eq(host("stat -c '%n %s' HUGE*"), "HUGE 9437184\nHUGE~1 256\n");
}
END_TEST

START_TEST(a_large_file_is_copied_whole)
{
    start("seq 200000 | head -c 1179648 >LARGE");
    guest("B:PIP COPY=LARGE[O]\n");
    finish();
    ck_assert_str_eq(host("cmp LARGE COPY && ls"), "COPY\nLARGE\n");
}
END_TEST

START_TEST(a_new_file_is_there_for_any_command_and_for_a_running_program)
{
    /* After a key, it prints Y if its file opens. */
    assemble(" org 100h\n ld c,1\n call 5\n ld de,5Ch\n ld c,15\n call 5\n inc a\n ret z\n"
             " ld e,'Y'\n ld c,2\n jp 5\n",
             "LOOK.COM");
    start(": >OLD");
    host("cp ../LOOK.COM Look.com; printf a >Gone.txt; printf b >before");
    guest("ERA GONE.TXT\nREN AFTER=BEFORE\nLOOK LATE\n");
    host(": >late");
    ck_assert_contains(guest("!"), "!Y");
    guest("B:\nDIR A:\n");
    host(": >Mixed.new");
    ck_assert_contains(guest("STAT A:*.NEW\nERA A:*.NEW\n"), "MIXED.NEW");
    finish();
    ck_assert_str_eq(host("ls"), "AFTER\nLook.com\nOLD\nlate\n");
    ck_assert_str_eq(buffer_text(&notices), "");
}
END_TEST

START_TEST(a_new_file_takes_no_block_of_one_that_is_being_written)
{
    /* It writes 40 records of its own code, waits for a key, opens LATE, and writes 80 more. */
    assemble(" org 100h\n ld de,100h\n ld c,26\n call 5\n ld de,5Ch\n ld c,22\n call 5\n"
             " ld b,40\n call put\n ld c,1\n call 5\n ld de,late\n ld c,15\n call 5\n ld b,80\n"
             " call put\n ld de,5Ch\n ld c,16\n jp 5\nput: push bc\n ld de,5Ch\n ld c,21\n"
             " call 5\n pop bc\n djnz put\n ret\n org 180h\nlate: db 0,'LATE       '\n ds 24\n",
             "FILL.COM");
    start("cp ../FILL.COM .");
    guest("FILL OUT\n");
    host("seq 9000 | head -c 8192 >LATE");
    guest("!B:PIP COPY=LATE[O]\n");
    finish();
    host("cmp LATE COPY && for n in $(seq 120); do head -c 128 FILL.COM; done | cmp - OUT");
}
END_TEST

START_TEST(a_file_held_open_across_a_reset_keeps_both_versions)
{
    /* It opens its file, waits for a key, resets the disks, and appends its command tail. */
    assemble(" org 100h\n ld de,5Ch\n ld c,15\n call 5\n ld c,1\n call 5\n ld c,13\n call 5\n"
             " ld de,5Ch\n ld c,35\n call 5\n ld de,5Ch\n ld c,34\n call 5\n ld de,5Ch\n"
             " ld c,16\n jp 5\n",
             "ADD.COM");
    start("cp ../ADD.COM .; printf old >LOG");
    guest("ADD LOG GUEST\n");
    host("printf host >LOG");
    guest("!");
    finish();
    ck_assert_str_eq(host("cat LOG; head -c 3 LOG~1; grep -ac GUEST LOG~1"), "hostold1\n");
}
END_TEST

START_TEST(a_file_that_comes_back_has_its_old_name_mode_and_length)
{
    const char *listing = "stat -c '%n %a %s' *";
    start("printf a >Run.sh; chmod 750 Run.sh; printf b >keep.txt; chmod 660 keep.txt");
    const char *before = host(listing);
    guest("B:PIP COPY=RUN.SH[O]\nERA RUN.SH\nREN K=KEEP.TXT\nB:STAT K $R/O\n\x03");
    ck_assert_str_eq(host("ls"), "COPY\nK\n");
    guest("B:STAT K $R/W\nREN KEEP.TXT=K\nB:PIP RUN.SH=COPY[O]\nERA COPY\n");
    finish();
    ck_assert_str_eq(host(listing), before);
}
END_TEST

START_TEST(a_rewind_gives_files_their_names_and_modes_back)
{
    const char *listing = "stat -c '%n %a %s' *.* 3/*; cat *.* 3/*";
    host("mkdir 3; printf a >Go.sh; chmod 700 Go.sh; printf b >b.txt; chmod 664 b.txt;"
         "printf c >c.txt; printf d >3/d; chmod 600 3/d");
    const char *before = host(listing);
    run_t run = run_shell("keys ERA GO.SH\\rREN GO.SH=C.TXT\\rSAVE 1 B.TXT\\rB:STAT B.TXT $R/O\\r"
                          "USER 3\\rERA D\\r\\x03\ncontinue\ngoto 1400000\npoke 5000 1\nquit\n",
                          "cobra80 --headless --debug f");
    ck_assert_contains(run.out, "B.TXT set to R/O");
    ck_assert_str_eq(host(listing), before);
}
END_TEST

START_TEST(one_file_that_cannot_be_saved_holds_back_no_other)
{
    start("printf a >OLD; : >5; : >LOCK");
    guest("USER 5\nSAVE 1 U\nUSER 0\nREN NEW=OLD\nSAVE 1 MADE\nB:STAT LOCK $R/O\n");
    ck_assert(!session_save(session));
    ck_assert_str_eq(host("ls; stat -c %A LOCK | cut -c 3"), "5\nLOCK\nMADE\nNEW\n-\n");
    ck_assert_int_eq(session_close(session), 1);
    ck_assert_str_eq(host("cd ../cobra80; find . -type f"), "./unsaved-f-1/5/U\n");
    ck_assert_lacks(buffer_text(&notices), "lost");
}
END_TEST

START_TEST(only_what_no_folder_would_take_is_called_lost)
{
    host(": >5");
    run_t run = run_shell("USER 5\nSAVE 100 LARGE\nSAVE 1 SMALL\n",
                          "ulimit -f 8; TMPDIR=$PWD cobra80 --headless f");
    ck_assert_int_eq(run.status, 1);
    ck_assert_contains(run.err, "unsaved-f-1: SMALL\n");
    ck_assert_contains(run.err, "unsaved-f-1: LARGE: it cannot be written");
    ck_assert_str_eq(host("wc -c <../cobra80/unsaved-f-1/5/SMALL"), "256\n");
}
END_TEST

START_TEST(a_file_named_like_a_user_number_leaves_room_for_that_area)
{
    start("printf host >3");
    guest("SAVE 1 4\nSAVE 1 12\nSAVE 1 32\nERA 3\nUSER 4\nSAVE 1 4\nUSER 3\nSAVE 1 Z\n");
    finish();
    ck_assert_str_eq(host("find . -type f -printf '%P\\n' | sort"), "%312\n%34\n3/Z\n32\n4/4\n");
    start(":");
    ck_assert_contains(guest("DIR 12\nDIR 4\n"), "A: 4  ");
    ck_assert_lacks(buffer_text(&console), "NO FILE");
    finish();
}
END_TEST

START_TEST(a_failed_save_does_not_erase_a_file_that_was_in_the_way)
{
    start("printf precious >3; : >5");
    guest("ERA 3\nUSER 5\nSAVE 1 U\n");
    ck_assert(!session_save(session));
    ck_assert_str_eq(host("cat *"), "precious");
    host("rm 5");
    finish();
    ck_assert_str_eq(host("find . -type f"), "./5/U\n");
}
END_TEST

START_TEST(what_cannot_be_saved_in_the_folder_is_rescued)
{
    host("printf host >3");
    run_t run = run_shell("SAVE 1 3\nUSER 3\nSAVE 1 U\n",
                          "cd f && XDG_DATA_HOME=$PWD/../data cobra80 --headless .");
    ck_assert_int_eq(run.status, 1);
    ck_assert_contains(run.err, "'3' is in the way");
    ck_assert_str_eq(host("wc -c <../data/cobra80/unsaved-f-1/3/U"), "256\n");
}
END_TEST

START_TEST(the_80k_board_says_that_it_cannot_read_a_folder)
{
    host(":");
    ck_assert_contains(run_shell("", "cobra80 --headless --board 80k --seconds 1 -B f").err,
                       "f: the 80k board's BIOS reads only floppy disks");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_80k_board_says_that_it_cannot_read_a_folder);
    tcase_add_test(tests, a_file_named_like_a_user_number_leaves_room_for_that_area);
    tcase_add_test(tests, a_failed_save_does_not_erase_a_file_that_was_in_the_way);
    tcase_add_test(tests, what_cannot_be_saved_in_the_folder_is_rescued);
    tcase_add_test(tests, what_the_guest_does_appears_in_the_folder);
    tcase_add_test(tests, an_unchanged_file_is_never_rewritten);
    tcase_add_test(tests, two_files_can_swap_names);
    tcase_add_test(tests, host_changes_are_there_for_the_next_command);
    tcase_add_test(tests, a_disk_reset_shows_the_hosts_changes_in_a_drive_that_was_not_in_use);
    tcase_add_loop_test(tests, a_file_held_open_across_a_reset_cannot_write_into_another, 0, 2);
    tcase_add_test(tests, a_write_to_the_system_tracks_erases_nothing);
    tcase_add_test(tests, a_file_changed_on_both_sides_keeps_both_versions);
    tcase_add_test(tests, names_that_do_not_fit_are_left_out_with_a_notice);
    tcase_add_test(tests, nothing_outside_is_touched);
    tcase_add_test(tests, attributes_and_lower_case_names_last);
    tcase_add_test(tests, an_overfull_folder_says_what_is_left_out);
    tcase_add_test(tests, a_large_file_is_copied_whole);
    tcase_add_test(tests, a_new_file_is_there_for_any_command_and_for_a_running_program);
    tcase_add_test(tests, a_new_file_takes_no_block_of_one_that_is_being_written);
    tcase_add_test(tests, a_file_held_open_across_a_reset_keeps_both_versions);
    tcase_add_test(tests, a_file_that_comes_back_has_its_old_name_mode_and_length);
    tcase_add_test(tests, a_rewind_gives_files_their_names_and_modes_back);
    tcase_add_test(tests, one_file_that_cannot_be_saved_holds_back_no_other);
    tcase_add_test(tests, only_what_no_folder_would_take_is_called_lost);
}
