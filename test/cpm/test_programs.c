/* Our systems in the whole emulator: period software, and what needs the real BIOS. */
#include "test/support/support.h"

#include <string.h>

static const char *const systems[] = {"builtin", "personal"};

/* Each with the size of the system that made it. */
static const struct {
    const char *name, *disks;
    unsigned memory;
} transcripts[] = {
    {"dri22-toolchain", "dri-cpm22-orig.dsk", 20},
    {"dri22-submit", "dri-cpm22-orig.dsk", 20},
    {"kaypro2-deblocking", "kaypro2-cpm22.imd", 64},
    {"kaypro4", "kaypro4-cpm22.img", 64},
    {"cross-format-copy", "kaypro4-cpm22.img dri-cpm22-orig.dsk", 64},
    {"mbasic", "kaypro2-cpm22.img kaypro-mbasic.img", 64},
    {"dbase", "xerox820-cpm22.img dbase2.img", 60},
};
enum { TRANSCRIPTS = sizeof transcripts / sizeof *transcripts };

static const char *type_at(const char *options, const char *disks, const char *keys)
{
    run_t run = run_shell(keys, "cd '%s' && cobra80 --headless --scratch %s %s",
                          corpus_path("disks"), options, disks);
    ck_assert_int_eq(run.status, 0);
    return run.out;
}

static const char *from_first_prompt(const char *output)
{
    return run_shell(output, "tr -d '\\r' | sed -n '/^A>/,$p' | awk '{ sub(/ +$/, \"\") } 1'").out;
}

static const char *read_transcript(const char *name, const char *type)
{
    return (const char *)read_file(corpus_path(text("transcripts/%s.%s", name, type))).bytes;
}

START_TEST(the_transcripts_are_the_same_under_ours)
{
    unsigned n = _i % TRANSCRIPTS;
    const char *options =
        text("--system %s --memory %u", systems[_i / TRANSCRIPTS], transcripts[n].memory);
    const char *shown =
        type_at(options, transcripts[n].disks, read_transcript(transcripts[n].name, "keys"));
    ck_assert_str_eq(from_first_prompt(shown),
                     from_first_prompt(read_transcript(transcripts[n].name, "out")));
}
END_TEST

START_TEST(turbo_pascal_compiles_a_program_that_runs)
{
    const char *shown = type_at(text("--system %s", systems[_i]), "morrow-turbo3.imd",
                                "TURBO\nYOCQCLISTER\nQLISTER\nCMDLIN.PAS\n");
    ck_assert_contains(shown, "210 lines");
    ck_assert_contains(shown, "Enter filename: ");
    ck_assert_str_eq(shown + strlen(shown) - 2, "A>");
}
END_TEST

START_TEST(rmac_and_link_rebuild_dump)
{
    const char *shown =
        type_at(text("--system %s", systems[_i]), "dri-cpm22-orig.dsk cpc6128-utils.dsk",
                "ERA DUMP.COM\nB:RMAC DUMP\nB:LINK DUMP\nDUMP DUMP.SYM\n");
    ck_assert_contains(shown, "END OF ASSEMBLY");
    ck_assert_contains(shown, "0000 0D 0A 1A 1A");
}
END_TEST

static const char *run_program(const char *options, const char *source)
{
    assemble(text(" org 100h\n%s", source), "TEST.COM");
    run_t run = run_shell("TEST\n", "cobra80 --headless --scratch %s .", options);
    ck_assert_int_eq(run.status, 0);
    return run.out;
}

START_TEST(memory_sizes_give_the_standard_addresses)
{
    static const unsigned sizes[][2] = {{20, 0x34}, {44, 0x94}, {56, 0xC4}, {64, 0xE4}};
    const unsigned *size = sizes[_i % 4];
    const char *source = text(" ld a,(7)\n cp %u+8\n ret nz\n ld a,(%u*256+2)\n cp %u+3\n ret nz\n"
                              " ld e,'!'\n ld c,2\n jp 5\n",
                              size[1], size[1], size[1]);
    const char *options = text("--system %s --memory %u", systems[_i / 4], size[0]);
    ck_assert_contains(run_program(options, source), "\n!");
}
END_TEST

START_TEST(function_113_does_what_it_says_it_supports)
{
    const char *source = "next: ld de,block\n ld c,113\n call 5\n"
                         " and 1\n add a,'0'\n ld hl,(at)\n ld (hl),a\n inc hl\n ld (at),hl\n"
                         " ld hl,block\n inc (hl)\n ld a,(hl)\n cp 29\n jr nz,next\n"
                         " ld de,marks\n ld c,9\n jp 5\n"
                         "block: db 4,1,1\nat: dw marks\nmarks: ds 26,'$'\n";
    ck_assert_contains(run_program("--system personal", source), "0000000000000"
                                                                 "111111"
                                                                 "00000"
                                                                 "1");
}
END_TEST

START_TEST(function_7_lets_a_program_drain_the_reader)
{
    write_file(scratch_path("tape.txt"), "tape", 4);
    const char *source = "next: ld c,7\n call 5\n or a\n ret z\n ld c,3\n call 5\n"
                         " ld e,a\n ld c,2\n call 5\n jr next\n";
    ck_assert_contains(run_program("--system personal --reader tape.txt", source), "\ntape\x1A\r");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_transcripts_are_the_same_under_ours, 0, 2 * TRANSCRIPTS);
    tcase_add_loop_test(tests, turbo_pascal_compiles_a_program_that_runs, 0, 2);
    tcase_add_loop_test(tests, rmac_and_link_rebuild_dump, 0, 2);
    tcase_add_loop_test(tests, memory_sizes_give_the_standard_addresses, 0, 8);
    tcase_add_test(tests, function_113_does_what_it_says_it_supports);
    tcase_add_test(tests, function_7_lets_a_program_drain_the_reader);
}
