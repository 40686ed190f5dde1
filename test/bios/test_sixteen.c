/* Files are copied, renamed and erased at random among drives of every kind, and must end up on the
 * host as a model says. */
#include "test/support/support.h"

#include <string.h>

enum { DRIVES = 16, NAMES = 3, SOURCES = 3, COMMANDS = 70, ABSENT = 0 };

static const char *const sources[SOURCES + 1] = {NULL, "PIP.COM", "DUMP.COM", "SUBMIT.COM"};
static const char *const formats[] = {NULL, "kaypro4", "z80pack-hd", "ibm-3740", "commodore-1571"};
static unsigned model[DRIVES][NAMES];

/* NULL for a folder. */
static const char *format_of(unsigned drive)
{
    return formats[(drive - 1) % (sizeof formats / sizeof *formats)];
}

static const char *random_command(uint64_t *seed, unsigned drives)
{
    unsigned drive = 1 + random_below(seed, drives - 1);
    unsigned other = 1 + random_below(seed, drives - 1);
    unsigned name = random_below(seed, NAMES);
    unsigned next = (name + 1) % NAMES;
    unsigned *file = &model[drive][name];
    if (*file == ABSENT && model[other][next] != ABSENT) {
        *file = model[other][next];
        return text("PIP %c:F%u=%c:F%u[O]\n", 'A' + drive, name, 'A' + other, next);
    }
    if (*file == ABSENT) {
        *file = 1 + random_below(seed, SOURCES);
        return text("PIP %c:F%u=A:%s[O]\n", 'A' + drive, name, sources[*file]);
    }
    unsigned was = *file;
    *file = ABSENT;
    if (model[drive][next] == ABSENT) {
        model[drive][next] = was;
        return text("REN %c:F%u=F%u\n", 'A' + drive, next, name);
    }
    return text("ERA %c:F%u\n", 'A' + drive, name);
}

START_TEST(every_drive_holds_what_the_model_does)
{
    static const struct {
        const char *disk, *options;
        unsigned drives;
    } systems[] = {
        {NULL, "--system builtin", DRIVES},
        {NULL, "--system builtin --memory max", DRIVES},
        {"disks/kaypro2-cpm22.img", "--system disk", 5},
        {"cpm3/kaypro-spr.logdisk", "--system disk", DRIVES},
        {"cpm3/altair-1.dsk", "--system disk", DRIVES},
    };
    const char *setup = systems[_i].disk ? text("cp '%s' a", corpus_path(systems[_i].disk))
                                         : "cobra80 disk new --system --format cobra-8 a";
    const char *drives = "";
    const char *collect = "cobra80 disk get a '*.COM' -o A";
    for (unsigned drive = 1; drive < systems[_i].drives; drive++) {
        char letter = (char)('A' + drive);
        const char *format = format_of(drive);
        if (format) {
            setup = text("%s; cobra80 disk new --format %s %c.img", setup, format, letter);
            drives = text("%s --format %s %c.img", drives, format, letter);
            collect = text("%s; cobra80 disk get --format %s %c.img '*' -o %c", collect, format,
                           letter, letter);
        } else {
            setup = text("%s; mkdir %c", setup, letter);
            drives = text("%s %c", drives, letter);
        }
    }
    uint64_t seed = _i;
    const char *keys = "";
    for (unsigned i = 0; i < COMMANDS; i++) {
        keys = text("%s%s", keys, random_command(&seed, systems[_i].drives));
    }
    ck_assert_int_eq(run_shell("", "set -e; %s", setup).status, 0);
    run_t run = run_shell(keys, "cobra80 --headless %s a %s", systems[_i].options, drives);
    ck_assert_msg(run.status == 0 && !strstr(run.err, "no room"), "%s", run.err);
    run_shell("", "%s", collect);

    const char *listing = run_shell("", "md5sum [B-P]/* | sort -k2").out;
    const char *expected = "";
    for (unsigned i = 0; i < DRIVES * NAMES; i++) {
        unsigned source = model[i / NAMES][i % NAMES];
        if (source != ABSENT) {
            expected =
                text("%s%.32s  %c/F%u\n", expected,
                     run_shell("", "md5sum A/%s", sources[source]).out, 'A' + i / NAMES, i % NAMES);
        }
    }
    ck_assert_str_eq(listing, expected);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_drive_holds_what_the_model_does, 0, 5);
}
