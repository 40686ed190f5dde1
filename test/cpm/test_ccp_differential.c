/* Commands, right and wrong, typed at the original CCP and ours: the screen, the disks and what a
 * program is handed must be the same. */
#include "test/cpm/twins.h"

#include <string.h>

enum { STEPS = 1200, SNAPSHOT = 0x200, SAVED_PAGES_END = RIG_CCP };

/* Keeps the FCBs and the command tail where they can be compared, and ends by RET or a warm boot.
 */
static const char witness[] = " org 100h\n ld hl,0\n ld de,200h\n ld bc,100h\n ldir\n"
                              " ld c,25\n call 5\n ld (208h),a\n"
                              " ld c,32\n ld e,255\n call 5\n ld (209h),a\n"
                              " ld a,(80h)\n rra\n ret c\n rst 0\n";

static twins_t twins;

static unsigned pick(unsigned limit)
{
    return twins_random(&twins, limit);
}

#define PICK(words) ((words)[pick(sizeof(words) / sizeof *(words))])

static void put_file(const char *name, const void *bytes, size_t size)
{
    rig_put_file(twins.original, name, bytes, size);
    rig_put_file(twins.ours, name, bytes, size);
}

static void start(uint64_t seed)
{
    static const rig_format_t small = {26, 3, 0, 60, 16, 2, .skewed = true};
    static const char note[] = "one\ttwo\r\nthree \x07\xC1\r\n";
    twins = twins_new(&small, seed);
    buffer_t program = assemble(witness, "witness.com");
    put_file("A:W.COM", program.bytes, program.size);
    put_file("B:W.COM", program.bytes, program.size);
    put_file("NOTE.TXT", note, strlen(note));
    put_file("HIDDEN.T\xD8T", note, strlen(note));
    put_file("B:KEPT.\xD4XT", note, strlen(note));
    put_file("EMPTY", "", 0);
}

static void enter(void)
{
    ck_assert_str_eq(rig_enter(twins.original, CCP_COLD, ""), rig_enter(twins.ours, CCP_COLD, ""));
}

static const char *pick_name(void)
{
    static const char *const drives[] = {"", "", "", "", "", "", "a:", "B:", "b:"};
    static const char *const names[] = {"note.txt", "NOTE.TXT", "hidden.txt", "kept.txt", "empty",
                                        "x",        "y.z",      "x",          "y.z",      "a/b.-"};
    static const char *const odd[] = {
        "",    "*.txt", "x*.*y", "n?te.*",   ".txt", "toolongname.text",
        "x.",  "x.y.z", "x;y",   "x<y>",     "x,y",  "x[v]",
        "x=y", "x_y",   "c:x",   "q:",       "x\ty", "x\x01",
        ":",   "1:x",   "ab:c",  "????????", "=",    "{|}~`"};
    return text("%s%s", PICK(drives), pick(4) ? PICK(names) : PICK(odd));
}

/* The original refuses a drive on the old name alone, which the manual allows, and changes its
 * current drive when it rejects the old name. */
static const char *pick_rename(const char *join)
{
    const char *new_name = pick_name();
    const char *old_name = pick_name();
    while (strchr(new_name, ':') && strpbrk(old_name, "*?\t\x01")) {
        old_name = pick_name();
    }
    bool needs_drive = strchr(old_name, ':') && !(new_name[0] && new_name[1] == ':');
    return text("ren %s%s%s", new_name, join, needs_drive ? "x" : old_name);
}

static const char *pick_command(void)
{
    static const char *const numbers[] = {"0", "1",  "1",   "2",   "007", "15",  "16",  "48",
                                          "",  "1x", "256", "260", "1.",  "1.2", "a:1", "-1"};
    static const char *const joins[] = {"=", "=", " = ", "_", " ", "= ", "=="};
    static const char *const others[] = {
        "a:",    "B:", "a:",   "c:w",   "",      "  ",    "b: x", "dirx", "di",  "d?r",
        "w.com", "w*", "; hi", "a:dir", "dir.x", "savex", "type", "era",  "ren", "nothing"};
    static const char *const programs[] = {"w", "W", " w", "a:w", "b:w", "w.", "w=", "w;"};
    switch (pick(10)) {
    case 0:
        return text("dir %s", pick(2) ? pick_name() : "");
    case 1:
        return text("era %s", pick_name());
    case 2:
        return pick_rename(PICK(joins));
    case 3:
    case 4:
        return text("save %s %s", PICK(numbers), pick_name());
    case 5:
        return text("type %s", pick_name());
    case 6:
        return text("user %s", pick(3) ? "0" : PICK(numbers));
    case 7:
        return PICK(others);
    default:
        return text("%s %s%s%s", PICK(programs), pick_name(), PICK(joins), pick_name());
    }
}

static void compare_page_zero(void)
{
    const uint8_t *original = &twins.original->memory[SNAPSHOT];
    const uint8_t *ours = &twins.ours->memory[SNAPSHOT];
    twins_compare_bytes(&twins, "page zero", original, ours, 10);
    /* The original leaves the program's own length in RC. */
    twins_compare_bytes(&twins, "an FCB", original + FCB, ours + FCB, RC);
    twins_compare_bytes(&twins, "an FCB", original + SECOND_FCB, ours + SECOND_FCB, CR - MAP + 1);
    twins_compare_bytes(&twins, "the tail", original + DMA, ours + DMA, original[DMA] + 2);
}

/* SAVE must find the same bytes under both. */
static void forget_page_zero(void)
{
    memset(&twins.original->memory[SNAPSHOT], 0, TPA);
    memset(&twins.ours->memory[SNAPSHOT], 0, TPA);
}

START_TEST(random_commands_match_the_original)
{
    start(3000 + _i);
    enter();
    for (unsigned step = 0; step < STEPS; step++) {
        const char *shown =
            twins_type(&twins, text("%s%s\r", pick_command(), pick(12) ? "" : " z"));
        if (strstr(shown, "Bdos Err")) {
            twins_type(&twins, "kuser 0\r"); /* the original may forget the user here */
        }
        compare_page_zero();
        forget_page_zero();
    }
    twins_compare_disks(&twins);
}
END_TEST

static const char *const scripts[] = {
    "era *.*\rn\rdir\rera *.*\ryes\rdir\rera b:????????.???\r\rera *.* x\ry\rdir\r",
    "era *.*\ry\rera *.*\rY\rdir\r",
    "user 3\r\x03"
    "dir\rsave 1 u\rb:\r\x03"
    "dir a:\ruser 0\rdir\r",
    "save 255 big\rdir\rera big\rsave 1 big\rdir\r",
    "dir\x08\x08\x08type note.txt\r\x10"
    "dir\r\x10"
    "dir\n",
    "b:\rdir c:\rkdir\r",
};

START_TEST(scripts_match_the_original)
{
    start(0);
    enter();
    ck_assert_contains(twins_type(&twins, scripts[_i]), ">");
}
END_TEST

static const char *const interrupted[] = {"dir\rk", "type note.txt\rk", "type note.txt\r\x13k",
                                          "dir\r\x13\x03", "dir\rdir\rdir\r"};

START_TEST(keys_typed_ahead_match_the_original)
{
    start(0);
    enter();
    twins.original->keys_show = twins.ours->keys_show = true;
    ck_assert_contains(twins_type(&twins, interrupted[_i]), "A>");
}
END_TEST

static const char *const jobs[][4] = {
    {"dir", "b:", "w one", "type kept.txt"}, {"dir", "wrong", "dir", "dir"},
    {"era *.*", "y", "dir", "dir"},          {"user 1", "dir", "dir", "dir"},
    {"", "; remark", "b:w", "era nothing"},  {"era $$$.sub", "dir", "dir", "dir"},
};
enum { JOB_COUNT = sizeof jobs / sizeof *jobs };

START_TEST(submit_jobs_match_the_original)
{
    uint8_t records[4][RECORD] = {0};
    for (unsigned i = 0; i < 4; i++) {
        const char *line = jobs[_i % JOB_COUNT][3 - i];
        records[i][0] = strlen(line);
        memcpy(&records[i][1], line, strlen(line));
    }
    start(0);
    put_file("$$$.SUB", records, sizeof records);
    twins.original->keys_show = twins.ours->keys_show = _i >= JOB_COUNT;
    twins.original->cpu.pc = twins.ours->cpu.pc = RIG_CCP + CCP_WARM;
    twins.original->cpu.bc = twins.ours->cpu.bc = 0;
    ck_assert_contains(twins_type(&twins, "kdir\r"), text("A>%s", jobs[_i % JOB_COUNT][0]));
    twins_compare_disks(&twins);
}
END_TEST

START_TEST(the_longest_program_matches_the_original)
{
    static uint8_t program[RIG_CCP] = {0xC9};
    start(0);
    put_file("LONG.COM", program, RIG_CCP - TPA - RECORD + _i * RECORD);
    enter();
    ck_assert_int_eq(strstr(twins_type(&twins, "long\r"), "BAD LOAD") != NULL, _i > 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, random_commands_match_the_original, 0, 4);
    tcase_add_loop_test(tests, scripts_match_the_original, 0, sizeof scripts / sizeof *scripts);
    tcase_add_loop_test(tests, keys_typed_ahead_match_the_original, 0,
                        sizeof interrupted / sizeof *interrupted);
    tcase_add_loop_test(tests, submit_jobs_match_the_original, 0, 2 * JOB_COUNT);
    tcase_add_loop_test(tests, the_longest_program_matches_the_original, 0, 3);
}
