/* Drives of every kind are given the same random commands, and must end with the same files. A has
 * the system or is empty, B has the tools, and C to P are under test. */
#include "test/faults/faults.h"
#include "test/support/session_rig.h"

#include <string.h>

enum { FIRST_TESTED = 2, STEPS = 24 };

/* POKE NAME X writes its own code to a random record, chosen by the letter, with zero fill. */
static const char poker[] =
    " org 100h\n ld a,(6Dh)\n sub 'A'\n ld l,a\n ld h,0\n add hl,hl\n add hl,hl\n add hl,hl\n"
    " add hl,hl\n add hl,hl\n push hl\n ld de,5Ch\n ld c,15\n call 5\n inc a\n ld de,5Ch\n"
    " ld c,22\n call z,5\n pop hl\n ld (7Dh),hl\n xor a\n ld (7Fh),a\n ld de,100h\n ld c,26\n"
    " call 5\n ld de,5Ch\n ld c,40\n call 5\n ld de,5Ch\n ld c,16\n call 5\n rst 0\n";

/* EMPTY NAME leaves an empty file. CP/M 3 has no SAVE 0. */
static const char emptier[] = " org 100h\n ld de,5Ch\n ld c,19\n call 5\n ld de,5Ch\n ld c,22\n"
                              " call 5\n ld de,5Ch\n ld c,16\n jp 5\n";

/* NULL is a folder, and "0" one that keeps user 0 as RunCPM does. */
static const char *const kinds[] = {"cobra-860", NULL, "z80pack-hd", "0",
                                    "kaypro4",   NULL, "romwbw-hd1k"};
enum { KINDS = sizeof kinds / sizeof *kinds };

static const struct {
    const char *disk; /* in the corpus; NULL for our own system */
    uint64_t seed;
    unsigned least_drives;
    const char *exceptions; /* for diff: CP/M 3 never fills a new block with zeros */
} systems[] = {
    {NULL, 1, BIOS_DRIVES, ""},
    {NULL, 2, BIOS_DRIVES, ""},
    {"disks/dri-cpm22-orig.dsk", 3, 5, ""},
    {"cpm3/z80pack-cpmsim.dsk", 4, BIOS_DRIVES, "-x '*.RND'"},
    {"cpm3/adc-super6.img", 5, 5, "-x '*.RND'"},
};

static const char *kind_of(unsigned drive)
{
    return kinds[(drive - FIRST_TESTED) % KINDS];
}

static bool is_image(unsigned drive)
{
    return kind_of(drive) && strcmp(kind_of(drive), "0") != 0;
}

static const char *path_of(unsigned drive)
{
    return text("%c%s", 'a' + drive, is_image(drive) ? ".img" : "");
}

static const char *make_drives(const char *system_disk)
{
    const char *arguments = "first";
    assemble(poker, "POKE.COM");
    assemble(emptier, "EMPTY.COM");
    must_run("mkdir first tools; mv *.COM tools; cd tools; cobra80 exec PIP PIP.COM=B:PIP.COM[O];"
             "for n in 0 1 2; do seq $n 9000 | gzip | head -c $((4096 * (n + 1))) >SEED$n; done");
    if (system_disk) {
        scratch_copy(corpus_path(system_disk), "system.dsk");
        arguments = "--system disk system.dsk";
    }
    arguments = text("%s tools", arguments);
    for (unsigned drive = FIRST_TESTED; drive < BIOS_DRIVES; drive++) {
        must_run(is_image(drive)
                     ? text("cobra80 disk new --format %s %s", kind_of(drive), path_of(drive))
                     : text("mkdir -p %s/%s", path_of(drive), kind_of(drive) ? "0" : ""));
        arguments = text("%s %s%s %s", arguments, is_image(drive) ? "--format=" : "",
                         is_image(drive) ? kind_of(drive) : "", path_of(drive));
    }
    /* These fill D to its last block, so they have to make way. */
    must_run("seq -f d/FILL%g 60 | xargs truncate -s 136K");
    return arguments;
}

/* `other` has the same files, but for what this step does to the first name. */
static void give_random_command(session_t *session, uint64_t seed, char drive, char other)
{
    const char *a = text("%c:F%u", drive, random_below(&seed, 5));
    unsigned second = random_below(&seed, 5);
    const char *b = text("%c:F%u", drive, second);
    const char *source = text("B:SEED%u[O]", random_below(&seed, 3));
    const char *command;
    switch (random_below(&seed, 8)) {
    case 0:
        command = text("ERA %s", a);
        break;
    case 1:
        rig_run_to_prompt(session, text("ERA %s", a));
        command = text("REN %s=%s", a, b);
        break;
    case 2:
        command = text("B:PIP %s=%s[O],%s", a, b, source);
        break;
    case 3:
        /* PIP stops at a hole, whose edges depend on the block size, so it gets no such file. */
        command = text("B:POKE %s.RND %c", a, 'A' + random_below(&seed, 12));
        break;
    case 4:
        command = text("B:EMPTY %s", a);
        break;
    case 5:
        command = text("B:PIP %s=%c:F%u[O]", a, other, second);
        break;
    default:
        command = text("B:PIP %s=%s", a, source);
    }
    rig_run_to_prompt(session, command);
}

START_TEST(random_operations_give_the_same_files_on_every_kind_of_drive)
{
    session_t *session = rig_open_session(make_drives(systems[_i].disk));
    rig_run_to_prompt(session, NULL);
    unsigned tested[BIOS_DRIVES];
    unsigned count = 0;
    for (unsigned drive = FIRST_TESTED; drive < BIOS_DRIVES; drive++) {
        tested[count] = drive;
        count += session->computer.bios.drives[drive].share.size != 0;
    }
    ck_assert_uint_ge(FIRST_TESTED + count, systems[_i].least_drives);
    uint64_t seed = systems[_i].seed;
    for (unsigned step = 0; step < STEPS; step++) {
        uint64_t choice = random_below(&seed, UINT32_MAX);
        for (unsigned i = 0; i < count; i++) {
            give_random_command(session, choice, (char)('A' + tested[i]),
                                (char)('A' + tested[(i + 1) % count]));
        }
        ck_assert(random_below(&seed, 3) != 0 || session_save(session));
    }
    rig_close_session(session);
    must_run(
        "cobra80 disk get --format cobra-860 c.img -o floppy && find floppy -size +4k | grep -q .");
    ck_assert_str_eq(must_run("cat d/FILL* | wc -c"), "8355840\n");
    for (unsigned i = 1; i < count; i++) {
        const char *path = path_of(tested[i]);
        const char *diff = text("diff -r -x 'FILL*' %s floppy", systems[_i].exceptions);
        must_run(is_image(tested[i])
                     ? text("cobra80 disk get --format %s %s -o %s.got && %s %s.got",
                            kind_of(tested[i]), path, path, diff, path)
                     : text("%s %s/%s", diff, path, kind_of(tested[i]) ? "0" : ""));
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, random_operations_give_the_same_files_on_every_kind_of_drive, 0,
                        sizeof systems / sizeof *systems);
}
