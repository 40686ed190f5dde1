#include "test/support/support.h"
#include "tools/cli/option_table.h"

#include <string.h>

static void assert_one_line(const char *lines)
{
    ck_assert_msg(strchr(lines, '\n') == lines + strlen(lines) - 1, "not one line: %s", lines);
}

static const char *const bad_usage[][2] = {
    {"--colour", "--colour"},
    {"--scratc", "no option --scratc"},
    {"-Z", "no option -Z"},
    {"-", "no option -"},
    {"--json", "no option --json"},
    {"-A", "-A needs a value"},
    {"--memory", "needs a value"},
    {"--memory 19", "20 to 64"},
    {"--memory 65", "20 to 64"},
    {"--memory 44.5", "whole number"},
    {"--speed fast", "'fast'"},
    {"--speed 0", "'0'"},
    {"--seconds nan", "'nan'"},
    {"--seconds -1", "'-1'"},
    {"--board 128k", "auto|64k|80k|plain"},
    {"--terminal wyse", "'wyse'"},
    {"--scratch=yes", "no value"},
    {"--scratch --read-only", "exclude"},
    {"--format nonesuch a.img", "'nonesuch'"},
    {"a.img --format ibm-3740", "before the disk"},
    {"a b c d e f g h i j k l m n o p q", "q: there are only 16 drives"},
    {"-P a b c d e f g h i j k l m n o p q", "q: there are only 16 drives"},
    {"--board 64k a b c d e", "need the plain board"},
    {"--menu -E e", "need the plain board"},
    {"-A a -A b", "twice"},
    {"--board 64k --memory 44", "plain board"},
    {"--screenshot picture.gif", ".png"},
    {"--keys '{wait soon}'", "{wait SECONDS}"},
    {"--keys 'caf\xC3\xA9'", "character 4"},
    {"exec", "needs a program"},
    {"exec X.COM $(printf %0130d 0)", "longer"},
};

START_TEST(bad_usage_is_status_2_and_one_line)
{
    run_t run = run_shell("", "cobra80 %s", bad_usage[_i][0]);
    ck_assert_int_eq(run.status, 2);
    ck_assert_contains(run.err, bad_usage[_i][1]);
    assert_one_line(run.err);
}
END_TEST

static const char *const bad_files[][2] = {
    {"missing.imd", "missing.imd: No such file"},
    {"empty.imd", "empty.imd: "},
    {"foreign.img", "foreign.img: "},
    {"--rom missing.rom", "missing.rom: No such file"},
    {"--rom empty.imd", "empty.imd: the file is empty"},
    {"--diskdefs missing", "missing: No such file"},
    {"--scratch --reader missing", "missing: No such file"},
    {"--scratch --list nowhere/x", "nowhere/x: No such file"},
    {"--scratch --tape foreign.img", "foreign.img: "},
};

START_TEST(a_bad_file_is_status_1_and_one_line)
{
    run_t run = run_shell("", ": >empty.imd; seq 1000 >foreign.img; cobra80 --headless %s",
                          bad_files[_i][0]);
    ck_assert_int_eq(run.status, 1);
    ck_assert_contains(run.err, bad_files[_i][1]);
    assert_one_line(run.err);
}
END_TEST

START_TEST(help_and_version)
{
    ck_assert_contains(run_shell("", "cobra80 --help").out, "Examples:");
    ck_assert_contains(run_shell("", "cobra80 exec --help").out, "cobra80 exec ASM");
    ck_assert_str_eq(run_shell("", "cobra80 --version").out, "cobra80 " COBRA80_VERSION "\n");
}
END_TEST

START_TEST(every_option_is_in_the_help_the_manual_and_completion)
{
    run_t help =
        run_shell("", "cobra80 --help; cobra80 exec --help;"
                      "for c in $(cobra80 --complete disk ''); do cobra80 disk $c -h; done");
    run_t manual = run_shell("", "cobra80 --manual | tr -d '\\\\'");
    run_t words = run_shell("", "for c in '' exec 'disk any'; do cobra80 --complete $c --; done");
    for (const option_t *option = option_table; option->help; option++) {
        if (option->name) {
            ck_assert_contains(help.out, text(" --%s", option->name));
            ck_assert_contains(manual.out, text("--%s", option->name));
            ck_assert_contains(words.out, text("--%s\n", option->name));
        }
    }
    ck_assert_str_eq(run_shell("", "cobra80 --complete --board p").out, "plain\n");
    ck_assert_str_eq(run_shell("", "cobra80 --complete disk diff --se").out, "--sectors\n");
    ck_assert_str_eq(run_shell("", "cobra80 --complete --list ''").out, "");
}
END_TEST

START_TEST(a_value_may_be_joined_on_and_two_dashes_end_the_options)
{
    run_t run =
        run_shell("DIR A:\nDIR B:\nDIR C:\n", "mkdir x y ./-z; : >x/X; : >y/Y; : >./-z/Z;"
                                              "cobra80 --headless -A=x --memory=44 -By -- -z");
    ck_assert_contains(run.out, "A: X ");
    ck_assert_contains(run.out, "B: Y ");
    ck_assert_contains(run.out, "C: Z ");
}
END_TEST

START_TEST(disks_take_the_free_drives_in_order)
{
    run_t run = run_shell("DIR A:\nDIR B:\nDIR C:\nDIR D:PIP.COM\n",
                          "mkdir x y z; : >x/X; : >y/Y; : >z/Z; cobra80 --headless x z -B y");
    ck_assert_contains(run.out, "A: X ");
    ck_assert_contains(run.out, "B: Y ");
    ck_assert_contains(run.out, "C: Z ");
    ck_assert_contains(run.out, "D: PIP ");
}
END_TEST

START_TEST(sixteen_drives_take_floppies_and_folders_in_any_mix)
{
    buffer_t keys = {0};
    for (int drive = 'A'; drive <= 'P'; drive++) {
        buffer_printf(&keys, "SAVE 1 %c:NEW%c\nDIR %c:\n", drive, drive, drive);
    }
    run_t run =
        run_shell(buffer_text(&keys),
                  "mkdir a c e g i k m o; for d in b d f h j l n p; do "
                  "cobra80 disk new --format ibm-3740 $d || exit; done;"
                  "cobra80 --headless --save-snapshot all -P p -E e a b c d f g h i j k l m n o &&"
                  "ls o && cobra80 disk ls p");
    ck_assert_msg(run.status == 0 && !*run.err, "%s", run.err);
    for (int drive = 'A'; drive <= 'P'; drive++) {
        ck_assert_contains(run.out, text("%c: NEW%c ", drive, drive));
    }
    ck_assert_contains(strstr(run.out, "P: NEWP"), "NEWO\n");
    ck_assert_contains(strstr(run.out, "NEWO\n"), "NEWP");
    run = run_shell("DIR O:\nDIR P:\n", "cobra80 --headless --scratch --load-snapshot all");
    ck_assert_contains(run.out, "O: NEWO ");
    ck_assert_contains(run.out, "P: NEWP ");
    buffer_free(&keys);
}
END_TEST

START_TEST(notices_that_say_nothing_new_need_verbose)
{
    const char *command = "unset DISPLAY WAYLAND_DISPLAY SDL_VIDEODRIVER; mkdir -p f; cobra80 f "
                          "--format ibm-3740 d.img";
    run_shell("", "cobra80 disk new --format ibm-3740 d.img; head -c 128 /dev/zero >>d.img");
    ck_assert_str_eq(run_shell("", "%s", command).err, "");
    run_t run = run_shell("", "%s --verbose", command);
    ck_assert_contains(run.err, "a folder has no system");
    ck_assert_contains(run.err, "there is no display");
    ck_assert_contains(run.err, "128 bytes follow the last track");
    run = run_shell("", "head -c 9000 /dev/zero >>d.img; %s", command);
    ck_assert_contains(run.err, "9128 bytes follow the last track");
}
END_TEST

START_TEST(memory_gives_the_standard_addresses)
{
    static const char *const cases[][2] = {{"20", "3C"}, {"44", "9C"}, {"56", "CC"}, {"64", "EC"}};
    assemble(" org 100h\n ld a,(7)\n ld (80h),a\n ld hl,80h\n call digit\n"
             "digit: xor a\n rld\n add a,90h\n daa\n adc a,40h\n daa\n"
             " ld e,a\n ld c,2\n push hl\n call 5\n pop hl\n ret\n",
             "TOP.COM");
    run_t run = run_shell("", "cobra80 exec --memory %s TOP", cases[_i][0]);
    ck_assert_str_eq(run.out, cases[_i][1]);
}
END_TEST

START_TEST(piped_text_may_come_from_any_editor)
{
    run_t plain = run_shell("DIR PIP.*\nDIR ED.*\n", "cobra80 --headless --scratch");
    run_t windows = run_shell("\xEF\xBB\xBF"
                              "DIR PIP.*\r\nDIR ED.*\r\n",
                              "cobra80 --headless --scratch");
    ck_assert_contains(plain.out, "A: ED       COM");
    ck_assert_str_eq(windows.out, plain.out);
    run_t wide = run_shell("DIR\n", "iconv -t UTF-16 | cobra80 --headless --scratch");
    ck_assert_int_eq(wide.status, 1);
    ck_assert_contains(wide.err, "standard input is UTF-16");
    ck_assert_lacks(wide.out, "^@");
}
END_TEST

START_TEST(a_last_line_that_is_not_entered_is_told)
{
    run_t cut = run_shell("DIR PIP.*\nDIR ED.*", "cobra80 --headless --scratch");
    ck_assert_int_eq(cut.status, 0);
    ck_assert_lacks(cut.out, "A: ED ");
    ck_assert_contains(cut.err, "last line has no line end");
    ck_assert_str_eq(run_shell("DIR ED.*\n", "cobra80 --headless --scratch").err, "");
}
END_TEST

START_TEST(a_run_is_the_same_at_any_speed)
{
    const char *command = "cobra80 --headless --scratch --stats --keys 'DIR\\r{wait 1}STAT\\r'";
    run_t fast = run_shell("SAVE 3 X\n", "%s --speed max", command);
    run_t paced = run_shell("SAVE 3 X\n", "%s --speed 200 --real-disk-speed", command);
    ck_assert_contains(fast.out, "XSUB");
    ck_assert_contains(fast.out, "Space:");
    ck_assert_contains(fast.out, "SAVE 3 X");
    ck_assert_contains(fast.err, "T-states");
    ck_assert_str_eq(paced.out, fast.out);
    ck_assert_str_eq(paced.err, fast.err);
}
END_TEST

START_TEST(keys_wait_for_the_prompt_and_can_be_any_character)
{
    run_t run = run_shell("", "cobra80 --headless --scratch --keys "
                              "'dir\\rX{ctrl X}~|\\x41{}\\\\\\{wait 1}'");
    ck_assert_contains(run.out, "XSUB     COM");
    ck_assert_contains(run.out, "~|A{}\\{wait 1}");
    run = run_shell("", "cobra80 --headless --scratch --keys 'dir\\nstat\\n'");
    ck_assert_contains(run.out, "XSUB     COM");
    ck_assert_contains(run.out, "R/W");
}
END_TEST

START_TEST(seconds_run_out_whatever_standard_input_does)
{
    const char *command = "cobra80 --headless --scratch --stats --seconds 100";
    run_t ended = run_shell("", "%s", command);
    run_t silent = run_shell("", "mkfifo pipe; %s <>pipe", command);
    ck_assert_int_eq(silent.status, 0);
    ck_assert_contains(ended.err, "350000000 T-states");
    ck_assert_contains(silent.err, "350000000 T-states");
}
END_TEST

START_TEST(a_polling_guest_gets_its_key)
{
    static const char *const counters[] = {"", " ld hl,(200h)\n inc hl\n ld (200h),hl\n"};
    assemble(text(" org 100h\npoll:\n%s ld e,0FFh\n ld c,6\n call 5\n or a\n jr z,poll\n"
                  " inc a\n ld e,a\n ld c,2\n call 5\n jr poll\n",
                  counters[_i]),
             "POLL.COM");
    run_t run = run_shell("HAL", "cobra80 exec POLL");
    ck_assert_int_eq(run.status, 0);
    ck_assert_str_eq(run.out, "IBM");
}
END_TEST

START_TEST(a_machine_that_cannot_go_on_ends_a_piped_run)
{
    write_file(scratch_path("STOP.COM"), "\xF3\x76", 2);
    run_t run = run_shell("", "cobra80 exec STOP");
    ck_assert_int_eq(run.status, 1);
    ck_assert_contains(run.err, "halted at 0101h");
    run = run_shell("", "cobra80 --headless --scratch --menu");
    ck_assert_int_eq(run.status, 1);
    ck_assert_contains(run.err, "no CP/M console");
}
END_TEST

START_TEST(the_devices_are_host_files)
{
    write_file(scratch_path("tape"), "from the reader", 15);
    run_t run = run_shell("PIP X=RDR:\nPIP LST:=X\nPIP PUN:=X\n",
                          "cobra80 --headless --scratch --reader tape --list list --punch punch");
    ck_assert_int_eq(run.status, 0);
    ck_assert_str_eq((const char *)read_file(scratch_path("list")).bytes, "from the reader");
    ck_assert_contains(run_shell("", "tr -d '\\000' <punch").out, "from the reader");
}
END_TEST

START_TEST(a_file_goes_out_and_comes_back_over_the_serial_line)
{
    run_t run = run_shell("", "echo 'PIP LST:=COPY.ASM' | cobra80 --headless --serial-out line &&"
                              "echo 'PIP BACK.ASM=RDR:' | cobra80 --headless --serial-in line &&"
                              "cobra80 disk get cobra80/system.imd COPY.ASM BACK.ASM --text -o . &&"
                              "test -s BACK.ASM && cmp COPY.ASM BACK.ASM");
    ck_assert_msg(run.status == 0, "%s%s", run.out, run.err);
}
END_TEST

START_TEST(scratch_and_read_only_touch_no_file)
{
    static const char *const options[] = {"--scratch", "--read-only"};
    run_shell("", "cobra80 disk new --format kaypro2 a.imd; cp a.imd before; mkdir b");
    run_t run = run_shell("SAVE 1 X\n\x03SAVE 1 B:X\n\x03"
                          "DIR\nDIR B:\n",
                          "cobra80 --headless %s a.imd b && cobra80 --headless %s </dev/null &&"
                          "cmp a.imd before && ls -A . b",
                          options[_i], options[_i]);
    ck_assert_contains(run.out, ".:\na.imd\nb\nbefore\n\nb:\n");
    ck_assert_int_eq(strstr(run.out, "A: X") && strstr(run.out, "B: X"), _i == 0);
}
END_TEST

START_TEST(no_device_writes_to_a_disk)
{
    static const char *const options[] = {"--list", "--punch", "--serial-out"};
    static const char *const uses[] = {"d.imd", "d.img", "blank.img", "odd --format ibm-3740 odd"};
    run_shell("",
              "for d in d.imd d.img; do cobra80 disk new --format ibm-3740 $d; done;"
              "yes | head -c 256256 | tee odd listing >blank.img; cksum d.* blank.img odd >sums");
    for (size_t i = 0; i < sizeof uses / sizeof *uses; i++) {
        run_t run = run_shell("", "cobra80 --headless --scratch %s %s", options[_i], uses[i]);
        ck_assert_int_eq(run.status, 1);
        ck_assert_contains(run.err, text("it is a disk, so %s will not write", options[_i]));
    }
    ck_assert_int_eq(run_shell("", "cksum d.* blank.img odd | cmp - sums").status, 0);
    ck_assert_int_eq(run_shell("", "cobra80 --headless --scratch %s listing", options[_i]).status,
                     0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, bad_usage_is_status_2_and_one_line, 0,
                        sizeof bad_usage / sizeof *bad_usage);
    tcase_add_loop_test(tests, a_bad_file_is_status_1_and_one_line, 0,
                        sizeof bad_files / sizeof *bad_files);
    tcase_add_test(tests, help_and_version);
    tcase_add_test(tests, every_option_is_in_the_help_the_manual_and_completion);
    tcase_add_test(tests, a_value_may_be_joined_on_and_two_dashes_end_the_options);
    tcase_add_test(tests, disks_take_the_free_drives_in_order);
    tcase_add_test(tests, sixteen_drives_take_floppies_and_folders_in_any_mix);
    tcase_add_test(tests, notices_that_say_nothing_new_need_verbose);
    tcase_add_loop_test(tests, memory_gives_the_standard_addresses, 0, 4);
    tcase_add_test(tests, piped_text_may_come_from_any_editor);
    tcase_add_test(tests, a_last_line_that_is_not_entered_is_told);
    tcase_add_test(tests, a_run_is_the_same_at_any_speed);
    tcase_add_test(tests, keys_wait_for_the_prompt_and_can_be_any_character);
    tcase_add_test(tests, seconds_run_out_whatever_standard_input_does);
    tcase_add_loop_test(tests, a_polling_guest_gets_its_key, 0, 2);
    tcase_add_test(tests, a_machine_that_cannot_go_on_ends_a_piped_run);
    tcase_add_test(tests, the_devices_are_host_files);
    tcase_add_test(tests, a_file_goes_out_and_comes_back_over_the_serial_line);
    tcase_add_loop_test(tests, scratch_and_read_only_touch_no_file, 0, 2);
    tcase_add_loop_test(tests, no_device_writes_to_a_disk, 0, 3);
}
