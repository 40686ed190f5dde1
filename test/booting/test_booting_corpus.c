/* Real disks: each boots or says why not, and their systems still do when laid out in other ways.
 */
#include "bios/booting/choice.h"
#include "test/images/invented.h"
#include "test/images/sample_disks.h"
#include "test/images/system_samples.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { COLUMN_NAME = 0, COLUMN_SYSTEM = 7, COLUMN_FAULT = 8, SHARES = 8 };

static boot_choice_t choice;

static const char *column(const char *line, unsigned number)
{
    while (number-- > 0) {
        line = strchr(line, '\t') + 1;
    }
    return text("%.*s", (int)strcspn(line, "\t\n"), line);
}

/* Two of the disks that the manifest lists under this fault have a BDOS that is partly overwritten.
 */
static bool may_be_damaged(const char *line)
{
    return strstr(column(line, COLUMN_FAULT), "boot-hangs") != NULL;
}

START_TEST(each_wild_disk_with_a_system_boots_or_says_why_not)
{
    const char *line = (const char *)read_file(corpus_path("wild/manifest.tsv")).bytes;
    unsigned tried = 0;
    for (int row = 0; (line = strchr(line, '\n') + 1)[0]; row++) {
        const char *system = column(line, COLUMN_SYSTEM);
        if (row % SHARES != _i || strcmp(system, "none") == 0) {
            continue;
        }
        const char *name = column(line, COLUMN_NAME);
        const char *path = corpus_path(text("wild/%s", name));
        run_t run = run_shell("DIR\n", "cobra80 --headless --scratch --system disk '%s'", path);
        bool is_cpm = system[0] >= '1' && system[0] <= '3';
        tried++;
        if (run.status == 0) {
            ck_assert_msg(strstr(run.out, ">DIR\r") && run.out[run.out_size - 1] == '>', "%s: %s",
                          name, run.out);
        } else {
            ck_assert_msg(run.status == 1 && strstr(run.err, text("%s: it", name)), "%s: %s", name,
                          run.err);
            ck_assert_msg(!is_cpm || may_be_damaged(line), "%s", run.err);
        }
    }
    ck_assert_uint_gt(tried, 0);
}
END_TEST

START_TEST(systems_that_cannot_run_here_are_named)
{
    static const char *const DISKS[][2] = {
        {"wild/ein-DISCMOD.DSK", "XtalDOS"},         {"wild/z80pack-cdos236_8.dsk", "CDOS"},
        {"wild/z80old-imdos202.dsk", "IMDOS"},       {"wild/z80old-ucsd-i5-2.dsk", "UCSD"},
        {"wild/heath-885-1106_Morse89.h8d", "HDOS"}, {"wild/nascom-PolyDos4.dsk", "PolyDos"},
        {"wild/mz-PCPM86B.DSK", "CP/M-86"},
    };
    run_t run = run_shell("", "cobra80 disk info '%s' | grep ^System", corpus_path(DISKS[_i][0]));
    ck_assert_contains(run.out, DISKS[_i][1]);
}
END_TEST

/* It keeps its variables in the BIOS, needs them set up, and has two allocation vectors. */
START_TEST(the_original_personal_cpm_works_on_another_drive)
{
    cpmfs_t *fs = sample_file_system("ibm-3740");
    ck_assert(cpmfs_write(fs, 0, "NOTE.TXT", (const uint8_t *)"hello", 5, NULL));
    sample_save(fs, "b.imd");
    run_t run = run_shell("B:\nA:PIP COPY.TXT=NOTE.TXT\nTYPE COPY.TXT\nH:\n",
                          "cobra80 --headless --scratch --system disk '%s' b.imd",
                          corpus_path("wild/mz-PCPM80_DSK.RAW"));
    ck_assert_contains(run.out, "TYPE COPY.TXT\r\r\nhello");
    ck_assert_contains(run.out, "CP/M Error On H: Invalid Drive");
}
END_TEST

START_TEST(cpm_1_reads_and_writes_a_disk_of_another_skew)
{
    cpmfs_t *fs =
        sample_file_system("other 8in fm 77x1x26x128 skew=3 reserved=2 block=1024 entries=64");
    buffer_t noise = sample_noise(1, 5000 / RECORD_SIZE * (size_t)RECORD_SIZE);
    ck_assert(cpmfs_write(fs, 0, "OLD.COM", noise.bytes, noise.size, NULL));
    sample_save(fs, "b.imd");
    scratch_copy(corpus_path("disks/cpm13-tapelib.img"), "a.img");
    run_t run =
        run_shell("PIP B:NEW.COM=B:OLD.COM\n", "cobra80 --headless --system disk a.img b.imd && "
                                               "cobra80 disk get b.imd NEW.COM");
    ck_assert_msg(run.status == 0, "%s%s", run.out, run.err);
    assert_same_bytes(read_file(scratch_path("NEW.COM")), noise);
}
END_TEST

START_TEST(cpm_3_takes_a_ccp_from_another_drive_or_from_us)
{
    const char *system = corpus_path("cpm3/z80pack-cpmsim-2.dsk");
    run_t run = run_shell("DIRSYS\n", "cobra80 --headless --scratch --system disk '%s' '%s'",
                          system, corpus_path("cpm3/morrow-md11-2.td0"));
    ck_assert_contains(run.err, "it has no CCP, so that of drive B is used");
    ck_assert_lacks(run.out, "DIRSYS?");

    run = run_shell("B:\nPIP A:X.SUB=A:LDR.SUB\nDIR A:X.*\n",
                    "cobra80 --headless --scratch --system disk '%s' '%s'", system,
                    corpus_path("disks/dri-cpm22-orig.dsk"));
    ck_assert_contains(run.err, "its BDOS runs under our own CCP, which loads no RSX");
    ck_assert_contains(run.out, "A: X        SUB");
}
END_TEST

static const char *const DONORS[] = {"dri-cpm22-orig.dsk", "pli80-cpm20.img", "kaypro2-cpm22.img",
                                     "morrow-md3-r23.imd", "cpc6128-cpm22.dsk"};

static const char *const FORMATS[] = {"ibm-3740",   "apple2-dos-order", "morrow-md3",
                                      "cobra-720",  "osborne-sd",       "northstar-ss",
                                      "cpc-system", "superbrain-ss",    "altair-8"};

enum {
    DONOR_COUNT = sizeof DONORS / sizeof *DONORS,
    FORMAT_COUNT = sizeof FORMATS / sizeof *FORMATS
};

typedef enum { VARY_SKEW, VARY_SHUFFLE, VARY_FILE, VARY_LOST_CCP_SECTOR, VARIATIONS } variation_t;

static size_t system_track_size(const format_t *format)
{
    size_t size = 0;
    for (unsigned track = 0; track < format->dpb.off; track++) {
        track_shape_t shape = format_physical_shape(format, track);
        size += (size_t)shape.sectors * shape.sector_size;
    }
    return size;
}

/* A loader comes first, at any length that leaves room, and a BIOS follows. */
static cpmfs_t *vary(const uint8_t *system, variation_t variation, uint64_t *seed)
{
    static uint8_t bytes[0x8000];
    cpmfs_t *fs = sample_file_system(FORMATS[random_below(seed, FORMAT_COUNT)]);
    size_t spare = system_track_size(&fs->format) - SYSTEM_MAX_SIZE;
    size_t start = random_below(seed, (uint32_t)(spare < 0x1000 ? spare : 0x1000) / RECORD_SIZE);
    start *= RECORD_SIZE;
    sample_code(bytes, 0x100, 0x4000, 0, *seed);
    memcpy(bytes + start, system, SYSTEM_MAX_SIZE);
    if (variation == VARY_LOST_CCP_SECTOR) {
        memset(bytes + start + RECORD_SIZE * (size_t)(2 + random_below(seed, 12)), FORMAT_FILLER,
               RECORD_SIZE);
    }
    if (variation == VARY_FILE) {
        ck_assert(cpmfs_write(fs, 0, "SYSTEM.SYS", bytes, start + 0x2000, NULL));
    } else {
        sample_write_tracks(fs->disk, &fs->format, 0, bytes, start + 0x1A00,
                            1 + random_below(seed, 4), variation == VARY_SHUFFLE ? *seed : 0);
    }
    return fs;
}

/* $VARIATIONS asks for that many of each donor, and prints the counts, as docs/booting.md has them.
 */
START_TEST(a_real_system_boots_when_laid_out_in_another_way)
{
    const char *asked = getenv("VARIATIONS");
    unsigned rounds = asked ? (unsigned)strtoul(asked, NULL, 10) : 4;
    unsigned boots = 0;
    unsigned exact = 0;
    uint64_t seed = 1 + (uint64_t)_i;
    for (unsigned donor = 0; donor < DONOR_COUNT; donor++) {
        image_t image = open_corpus_disk(DONORS[donor], builtin_catalogue());
        system_t layout;
        uint8_t system[SYSTEM_MAX_SIZE];
        ck_assert(system_find(image.disk, &image.format, &layout, NULL) &&
                  system_read(image.disk, &layout, system));
        image_close(&image);
        for (unsigned round = 0; round < rounds; round++) {
            cpmfs_t *fs = vary(system, (variation_t)_i, &seed);
            if (boot_choose(&choice, &(medium_t){.disk = fs->disk, .format = fs->format}, 1,
                            true)) {
                const system_t *found = &choice.system.layout;
                boots++;
                exact +=
                    found->bdos == layout.bdos &&
                    memcmp(choice.system.bytes + (found->bdos - found->ccp),
                           system + (layout.bdos - layout.ccp), layout.bios - layout.bdos) == 0;
            }
        }
    }
    if (asked) {
        printf("variation %d: %u tried, %u boot, %u with the very BDOS\n", _i, rounds * DONOR_COUNT,
               boots, exact);
    }
    ck_assert_uint_ge(exact * 100, rounds * DONOR_COUNT * (_i == VARY_SHUFFLE ? 70 : 90));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_wild_disk_with_a_system_boots_or_says_why_not, 0, SHARES);
    tcase_add_loop_test(tests, systems_that_cannot_run_here_are_named, 0, 7);
    tcase_add_test(tests, the_original_personal_cpm_works_on_another_drive);
    tcase_add_test(tests, cpm_1_reads_and_writes_a_disk_of_another_skew);
    tcase_add_test(tests, cpm_3_takes_a_ccp_from_another_drive_or_from_us);
    tcase_add_loop_test(tests, a_real_system_boots_when_laid_out_in_another_way, 0, VARIATIONS);
}
