/* Real captures, against their reference images and against what other decoders get from them. */
#include "images/flux/decode.h"
#include "images/flux/join.h"
#include "images/merge.h"
#include "images/uniform.h"
#include "test/flux/captures.h"
#include "test/support/support.h"
#include "tools/session/image_file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_COLUMNS = 16, SETTINGS = 12 };

/* Splits the next line of a table in place. False at its end. */
static bool next_row(char **rest, char *columns[MOST_COLUMNS])
{
    char *line = strsep(rest, "\n");
    bool is_row = line && *line;
    for (unsigned i = 0; i < MOST_COLUMNS; i++) {
        columns[i] = strsep(&line, "\t");
    }
    return is_row;
}

static unsigned number_of(const char *column)
{
    return (unsigned)strtoul(column, NULL, 10);
}

static void open_sample(image_file_t *file, const char *name)
{
    problem_t problem;
    ck_assert_msg(
        image_file_open(file, corpus_path(text("flux/%s", name)), NULL, NULL, false, &problem),
        "%s: %s", name, problem.text);
}

/* A raw reference has the sectors in the order of their tracks and numbers. */
static unsigned match_raw(const disk_t *disk, const char *name)
{
    buffer_t raw = read_file(corpus_path(text("flux/%s", name)));
    size_t at = 0;
    unsigned count = 0;
    for (unsigned i = 0; i < disk->cylinders * disk->heads * 256; i++) {
        const sector_t *sector =
            disk_find_sector(disk, i / 256 / disk->heads, i / 256 % disk->heads, i % 256);
        if (sector) {
            ck_assert(at + sector->size <= raw.size &&
                      memcmp(raw.bytes + at, sector->data, sector->size) == 0);
            at += sector->size;
            count += sector_is_good(sector);
        }
    }
    ck_assert_uint_eq(at, raw.size);
    return count;
}

static unsigned match_imd(const disk_t *disk, const char *name)
{
    image_file_t reference;
    open_sample(&reference, name);
    const disk_t *wanted = reference.image.disk;
    unsigned count = 0;
    for (unsigned i = 0; i < wanted->cylinders * wanted->heads; i++) {
        const track_t *track = &wanted->tracks[i / wanted->heads][i % wanted->heads];
        for (const sector_t *sector = track->sectors;
             track->count && sector < track->sectors + track->count; sector++) {
            const sector_t *ours =
                disk_find_sector(disk, i / wanted->heads, i % wanted->heads, sector->id.number);
            ck_assert_msg(!sector_is_good(sector) ||
                              (ours && sector_is_good(ours) && ours->size == sector->size &&
                               memcmp(ours->data, sector->data, ours->size) == 0),
                          "%s: track %u sector %u", name, i, sector->id.number);
            count += sector_is_good(sector);
        }
    }
    image_file_close(&reference);
    return count;
}

/* The samples without a reference are known to hold one byte throughout. */
static unsigned match_filler(const disk_t *disk, uint8_t filler)
{
    unsigned count = 0;
    for (unsigned i = 0; i < disk->cylinders * disk->heads; i++) {
        const track_t *track = &disk->tracks[i / disk->heads][i % disk->heads];
        for (unsigned j = 0; j < track->count; j++) {
            const sector_t *sector = &track->sectors[j];
            ck_assert(!sector_is_good(sector) ||
                      (sector->data[0] == filler && is_uniform(sector->data, sector->size)));
            count += sector_is_good(sector);
        }
    }
    return count;
}

START_TEST(every_sample_gives_its_reference_and_as_much_as_any_peer)
{
    enum { NAME, GREASEWEAZLE = 9, HXC, SAMDISK, TRIAL, REFERENCE, ORIGIN, NOTE };
    char *rest = (char *)read_file(corpus_path("flux/manifest.tsv")).bytes,
         *row[MOST_COLUMNS] = {0};
    unsigned samples = 0;
    for (next_row(&rest, row); next_row(&rest, row); samples++) {
        image_file_t file;
        open_sample(&file, row[NAME]);
        const disk_t *disk = file.image.disk;
        unsigned good = strstr(row[REFERENCE], ".imd") ? match_imd(disk, row[REFERENCE])
                        : strstr(row[REFERENCE], ".img")
                            ? match_raw(disk, row[REFERENCE])
                            : match_filler(disk, strstr(row[ORIGIN], "F6") ? 0xF6 : 0);
        for (unsigned peer = GREASEWEAZLE; peer <= TRIAL; peer++) {
            bool is_inflated = peer == HXC && strstr(row[NOTE], "hxcfe");
            ck_assert_msg(is_inflated || good >= number_of(row[peer]), "%s: %u good", row[NAME],
                          good);
        }
        ck_assert_int_eq(file.image.damage.text[0] != '\0', strstr(row[NAME], "-cut") != NULL);
        image_file_close(&file);
    }
    ck_assert_uint_ge(samples, 34);
}
END_TEST

static double option(const char *options, const char *name)
{
    const char *at = strstr(options, text("--%s ", name));
    return at ? strtod(at + strlen(name) + 3, NULL) : 0;
}

/* $FLUX_SEEDS asks for more than the few seeds that a quick run has time for. */
START_TEST(worn_flux_comes_back_and_no_sector_is_false)
{
    enum { NAME, SOURCE, OPTIONS };
    char *rest = (char *)read_file(corpus_path("flux/degraded.tsv")).bytes,
         *row[MOST_COLUMNS] = {0};
    next_row(&rest, row);
    for (int i = 0; i <= _i; i++) {
        ck_assert(next_row(&rest, row));
    }
    const char *options = row[OPTIONS], *asked = getenv("FLUX_SEEDS");
    wear_t wear = {.revolutions = (unsigned)option(options, "revs"),
                   .fixed = option(options, "fixed"),
                   .shift = option(options, "shift"),
                   .jitter = option(options, "jitter"),
                   .wobble = option(options, "wobble"),
                   .dropouts = option(options, "dropouts"),
                   .spikes = option(options, "spikes")};
    image_file_t source;
    open_sample(&source, row[SOURCE]);
    const disk_t *disk = source.image.disk;
    unsigned written = 0, good = 0, cylinders = 1 + number_of(strstr(options, "0-") + 2);
    for (wear.seed = 0; wear.seed < (asked ? number_of(asked) : 8); wear.seed++) {
        unsigned cylinder = (unsigned)wear.seed % cylinders;
        flux_t clean = {0};
        ck_assert(image_read_flux(&source.image, disk_track(disk, cylinder, 0), &clean));
        flux_t worn = capture_worn(&clean, &wear);
        track_t track = {0};
        ck_assert(decode_flux(&worn, &track, NULL));
        for (unsigned i = 0; i < track.count; i++) {
            const sector_t *sector = &track.sectors[i],
                           *wanted = disk_find_sector(disk, cylinder, 0, sector->id.number);
            ck_assert_msg(!sector_is_good(sector) ||
                              (wanted && memcmp(wanted->data, sector->data, wanted->size) == 0),
                          "%s: a false sector with seed %u", row[NAME], (unsigned)wear.seed);
        }
        written += disk->tracks[cylinder][0].count;
        good += track_good_sectors(&track);
        ck_assert_uint_le(track_good_sectors(&track), disk->tracks[cylinder][0].count);
        track_clear(&track);
        flux_free(&worn);
        flux_free(&clean);
    }
    if (asked) {
        printf("%s: %u of %u\n", row[NAME], good, written);
        fflush(stdout);
    }
    ck_assert_msg(good * 100 >= written * 97, "%s: %u of %u", row[NAME], good, written);
    image_file_close(&source);
}
END_TEST

START_TEST(captures_give_their_files_and_boot_with_no_options)
{
    static const struct {
        const char *capture, *reference;
        bool boots;
    } disks[] = {{"osborne1-cpm.hfe.gz", "osborne1-cpm.imd", true},
                 {"mfm5.scp.gz", "mfm5.imd", true},
                 {"mfm5-v3.hfe.gz", "mfm5.imd", true},
                 {"a5120-cpa780.hfe.gz", NULL, false}};
    const char *capture = corpus_path(text("flux/%s", disks[_i].capture));
    run_t run = run_shell("", "cobra80 disk get '%s' -o ours && ls ours", capture);
    ck_assert_msg(run.status == 0, "%s", run.err);
    ck_assert_contains(run.out, "PIP.COM");
    if (disks[_i].reference) {
        run = run_shell("", "cobra80 disk get '%s' -o theirs && diff -r ours theirs",
                        corpus_path(text("flux/%s", disks[_i].reference)));
        ck_assert_int_eq(run.status, 0);
    }
    if (disks[_i].boots) {
        run = run_shell("", "cobra80 disk info --json '%s'", capture);
        ck_assert_contains(run.out, "\"boots\": true");
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_sample_gives_its_reference_and_as_much_as_any_peer);
    tcase_add_loop_test(tests, worn_flux_comes_back_and_no_sector_is_false, 0, SETTINGS);
    tcase_add_loop_test(tests, captures_give_their_files_and_boot_with_no_options, 0, 4);
}
