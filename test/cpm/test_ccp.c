/* Our CCP in both systems, without the original. */
#include "test/cpm/rig.h"

#include <string.h>

enum { RET = 0xC9, JP = 0xC3, LINE_LENGTH = RIG_CCP + 7, SNAPSHOT = 0x1000 };

static rig_t *rig;

static void start(int system)
{
    rig = rig_new(system, &rig_ibm_3740);
    rig_put_file(rig, "NOTE.TXT", "a\tb\r\n", 5);
}

static void put_program(const char *name, const char *source)
{
    buffer_t program = assemble(text(" org 100h\n%s", source), "program.com");
    rig_put_file(rig, name, program.bytes, program.size);
}

/* A program that returns at once, and ends at `end` with the byte 'z'. */
static void put_long_program(unsigned end)
{
    static uint8_t program[RIG_BIOS] = {RET};
    program[end - TPA - 1] = 'z';
    rig_put_file(rig, "LONG.COM", program, end - TPA);
}

static void put_job(const char *first, const char *second)
{
    char records[2][RECORD];
    for (unsigned i = 0; i < 2; i++) {
        const char *line = i ? first : second;
        records[i][0] = (char)strlen(line);
        strncpy(&records[i][1], line, RECORD - 1);
    }
    rig_put_file(rig, "$$$.SUB", records, sizeof records);
}

static const char *session(const char *keys)
{
    return rig_enter(rig, CCP_COLD, keys);
}

static const struct {
    const char *keys, *ending;
} commands[] = {
    {"dir\r", "\r\nA: NOTE     TXT\r\nA>"},
    {"dir b:\r", "\r\nNO FILE\r\nA>"},
    {"type note.txt\r", "\r\na       b\r\n\r\nA>"},
    {"type n*.txt\r", "\r\nN*.TXT?\r\n\r\nA>"},
    {"era *.txt\rdir\r", "NO FILE\r\nA>"},
    {"era *.*\rn\rdir\r", "TXT\r\nA>"},
    {"era *.*\ry\rdir\r", "NO FILE\r\nA>"},
    {"ren new.doc=note.txt\rdir\r", "\r\nA: NEW      DOC\r\nA>"},
    {"ren note.txt=x\r", "FILE EXISTS\r\nA>"},
    {"ren x=y\r", "NO FILE\r\nA>"},
    {"ren a:x=b:y\r", "B:Y?\r\n\r\nA>"},
    {"b:\rren x=a:note.txt\rdir a:\r", "A: X           \r\nB>"},
    {"save 0 x\rb:\rren x=a:note.txt\r", "FILE EXISTS\r\nB>"},
    {"save 255 a\rsave 255 b\rsave 255 c\rsave 255 d\r", "NO SPACE\r\nA>"},
    {"save 256 x\r", "256?\r\n\r\nA>"},
    {"user 16\r", "16?\r\n\r\nA>"},
    {"user 1\r\003dir\ruser 0\r", "NO FILE\r\n"},
    {"b:\r\003", "^C\r\nB>"},
    {"b:\rc:\r\r", "\r\nB>"},
    {"nothing here\r", "\r\nNOTHING?\r\n\r\nA>"},
};
enum { COMMANDS = sizeof commands / sizeof *commands };

START_TEST(built_in_commands)
{
    start(_i < COMMANDS ? RIG_OURS : RIG_PERSONAL);
    ck_assert_contains(session(commands[_i % COMMANDS].keys), commands[_i % COMMANDS].ending);
}
END_TEST

START_TEST(a_program_gets_its_fcbs_and_tail)
{
    start(_i);
    put_program("B:W.COM", " ld hl,0\n ld de,1000h\n ld bc,100h\n ldir\n ret\n");
    memset(&rig->memory[0x38], 0, 8);
    session("b:w b:x.zot y*.zap\r");
    const uint8_t *page = &rig->memory[SNAPSHOT];
    ck_assert_mem_eq(page + FCB, "\2X       ZOT\0\0\0\0\0Y???????ZAP\0\0\0\0", CR + 1);
    ck_assert_str_eq((const char *)page + DMA, "\x0F B:X.ZOT Y*.ZAP");
    static const uint8_t zeros[8];
    ck_assert_mem_eq(page + 0x38, zeros, sizeof zeros); /* row 16: RST 38h is the debuggers' */
}
END_TEST

START_TEST(save_keeps_the_memory_it_saves)
{
    start(_i);
    memcpy(&rig->memory[TPA], "saved\x1A", 6);
    ck_assert_contains(session("save 1 one\rsave 2 two\rtype two\r"), "\r\nsaved\r\nA>");
}
END_TEST

START_TEST(a_command_in_the_buffer_runs_at_a_cold_start_only)
{
    for (unsigned entry = CCP_COLD; entry <= CCP_WARM; entry += CCP_WARM) {
        start(_i);
        memcpy(&rig->memory[LINE_LENGTH], "\3dirt", 5);
        ck_assert_int_eq(strstr(rig_enter(rig, entry, ""), "NOTE") != NULL, entry == CCP_COLD);
    }
}
END_TEST

START_TEST(a_job_runs_and_is_deleted)
{
    start(_i);
    put_job("b:", "dir a:*.txt");
    ck_assert_contains(session("dir a:*.sub\r"), "A>b:\r\nB>dir a:*.txt\r\nA: NOTE     TXT\r\n"
                                                 "B>dir a:*.sub\r\r\nNO FILE");
}
END_TEST

START_TEST(a_job_on_a_protected_disk_is_passed_over)
{
    start(_i);
    put_job("era note.txt", "dir");
    rig_add_extension(rig);
    rig->drives[0].write_result = 2;
    ck_assert_str_eq(session("dir *.txt\r"), "\r\nA>dir *.txt\r\r\nA: NOTE     TXT\r\nA>");
    ck_assert_contains(rig_type(rig, "era note.txt\r"), _i == RIG_OURS ? "R/O" : "Read-Only Disk");
}
END_TEST

START_TEST(a_drive_that_has_gone_falls_back_to_a)
{
    start(_i);
    rig->memory[USER_AND_DRIVE] = 2;
    ck_assert_contains(session("\r"), "\r\nA>");
}
END_TEST

START_TEST(a_program_never_loads_past_the_page_in_0007h)
{
    enum { LIMIT = 0x2000 };
    for (unsigned end = LIMIT - RECORD; end <= LIMIT + RECORD; end += 2 * RECORD) {
        start(_i);
        put_long_program(end);
        memcpy(&rig->memory[LIMIT], "guard.", 6);
        rig->memory[LIMIT + 6] = JP;
        rig_set_word(rig, LIMIT + 7, RIG_BDOS + 6);
        rig_set_word(rig, BDOS_CALL + 1, LIMIT + 6);
        ck_assert_int_eq(strstr(session("long\r"), "BAD LOAD") != NULL, end > LIMIT);
        ck_assert_mem_eq(&rig->memory[LIMIT], "guard.", 6);
    }
}
END_TEST

START_TEST(personal_loads_up_to_the_bdos)
{
    start(RIG_PERSONAL);
    static uint8_t program[RIG_BIOS];
    buffer_t code = assemble(" ld a,(3BFFh)\n ld e,a\n ld c,2\n call 5\n ret\n", "code.bin");
    memcpy(program, code.bytes, code.size);
    program[RIG_BDOS - 1 - TPA] = 'z';
    rig_put_file(rig, "B:FULL.COM", program, RIG_BDOS - TPA);
    rig_put_file(rig, "OVER.COM", program, RIG_BDOS - TPA + RECORD);
    ck_assert_str_eq(session("b:full\rover\r"),
                     "\r\nA>b:full\r\r\nz\r\nA>over\r\r\nBAD LOAD\r\nA>");
}
END_TEST

START_TEST(a_program_starts_with_its_stack_below_the_bdos)
{
    start(RIG_OURS);
    put_program("SP.COM",
                " ld hl,0\n add hl,sp\n ld a,(7)\n sub h\n add a,'0'\n ld e,a\n ld c,2\n jp 5\n");
    ck_assert_contains(session("sp\r"), "\r\n1\r\nA>");
}
END_TEST

START_TEST(personal_gives_a_program_32_levels_of_stack)
{
    start(RIG_PERSONAL);
    put_program("DEEP.COM", " ld hl,7676h\n rept 31\n push hl\n endm\n rept 31\n pop hl\n endm\n"
                            " ld e,'!'\n ld c,2\n jp 5\n");
    ck_assert_contains(session("deep\rdeep\r"), "!\r\nA>deep\r\r\n!\r\nA>");
}
END_TEST

START_TEST(personal_shows_the_user_and_runs_shared_programs)
{
    start(RIG_PERSONAL);
    put_program("ALL.C\xCFM", " ld e,'!'\n ld c,2\n call 5\n ld e,1\n ld c,32\n jp 5\n");
    put_program("OWN.COM", " ret\n");
    const char *shown = session("user 12\rall\rown\ruser 3\r");
    ck_assert_contains(shown, "12A>all\r\r\n!\r\n12A>own\r\r\nOWN?");
    ck_assert_contains(shown, "\n3A>");
}
END_TEST

START_TEST(personal_resets_the_modes_for_each_program)
{
    start(RIG_PERSONAL);
    put_program("SET.COM", " ld de,10h\n ld c,109\n call 5\n ld de,'#'\n ld c,110\n call 5\n"
                           " ld e,0FFh\n ld c,45\n jp 5\n");
    put_program("USE.COM", " ld de,words\n ld c,9\n call 5\n ld e,2\n ld c,14\n jp 5\n"
                           "words: db 9,'#$'\n");
    ck_assert_contains(session("set\ruse\r"),
                       "\n        #\r\nCP/M Error on C: Invalid Drive\r\nA>");
}
END_TEST

START_TEST(personal_reaches_its_prompt_with_no_readable_disk)
{
    start(RIG_PERSONAL);
    rig->drives[0].read_result = 1;
    ck_assert_str_eq(session("dir\rb:\r"),
                     "\r\nA>dir\r\r\nCP/M Error on A: Disk I/O\r\nA>b:\r\r\nB>");
}
END_TEST

void add_tests(TCase *tests)
{
    const TTest *const for_both[] = {
        a_program_gets_its_fcbs_and_tail,
        save_keeps_the_memory_it_saves,
        a_command_in_the_buffer_runs_at_a_cold_start_only,
        a_job_runs_and_is_deleted,
        a_job_on_a_protected_disk_is_passed_over,
        a_drive_that_has_gone_falls_back_to_a,
        a_program_never_loads_past_the_page_in_0007h,
        NULL,
    };
    rig_add_for_both(tests, for_both);
    tcase_add_loop_test(tests, built_in_commands, 0, 2 * COMMANDS);
    tcase_add_test(tests, personal_loads_up_to_the_bdos);
    tcase_add_test(tests, a_program_starts_with_its_stack_below_the_bdos);
    tcase_add_test(tests, personal_gives_a_program_32_levels_of_stack);
    tcase_add_test(tests, personal_shows_the_user_and_runs_shared_programs);
    tcase_add_test(tests, personal_resets_the_modes_for_each_program);
    tcase_add_test(tests, personal_reaches_its_prompt_with_no_readable_disk);
}
