/* How detection fares on layouts that it has not been told of, filled with the files of real disks.
 * `ESTIMATE=2000 build/test/images/test_estimate` tries that many, and prints a table and each
 * failure; ESTIMATE_FROM gives the first seed. */
#include "images/notation.h"
#include "images/proof.h"
#include "images/span.h"
#include "test/images/invented.h"
#include "test/support/support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { USUAL_DISKS = 100, MOST_FLOPPY = 1500 << 10 };

static const char *const DONORS[] = {
    "disks/dri-cpm22-orig.dsk",   "disks/morrow8-901.imd",       "disks/dbase2.img",
    "disks/morrow-turbo3.imd",    "disks/morrow-wordstar30.imd", "disks/bascom-f80.img",
    "disks/cobra-860k.dsk",       "disks/kaypro-mbasic.img",     "disks/cpc6128-utils.dsk",
    "wild/ug-CPMUG054.IMD",       "wild/kay-kaypro10_boot.img",  "wild/kay-KUG34Games.img",
    "wild/kay-TheWordPlus.img",   "wild/korvet-36e9-disk.kdi",   "wild/korvet-net_sfera2.kdi",
    "wild/cpc-stillrising.dsk",   "wild/cpc-arkanoid2_cpc.dsk",  "wild/ein-EIN_G11B.DSK",
    "wild/c128-cpmfast.d71",      "wild/apple-CPAM51B.dsk",      "wild/z80pack-z80tests.dsk",
    "wild/kaylog-kermit.logdisk", "cpm3/iskra-partner-g.img",    "cpm3/pcw-j11.dsk",
};

enum { DONOR_COUNT = sizeof DONORS / sizeof *DONORS };

typedef enum { FROM_CATALOGUE, FROM_DISKDEFS, FROM_WORLD, INVENTED, IRREGULAR, SOURCES } source_t;
typedef enum { FULL, HALF_FULL, NEARLY_EMPTY, AGED, ENDS_EARLY, CUT, STATES } state_t;

static const char *const ROWS[SOURCES + STATES + 3] = {"listed, catalogue off",
                                                       "cpmtools' diskdefs",
                                                       "layouts.txt",
                                                       "invented",
                                                       "invented, irregular",
                                                       "full",
                                                       "half full",
                                                       "nearly empty",
                                                       "aged",
                                                       "ending early",
                                                       "cut short",
                                                       "raw",
                                                       "IMD",
                                                       "all but cut"};

typedef struct {
    unsigned disks, right, silent, wolves, sure, wrongly_sure;
} tally_t;

static const cpmfs_t *donor(unsigned index)
{
    static image_t images[DONOR_COUNT];
    static cpmfs_t systems[DONOR_COUNT];
    if (!images[index].disk) {
        buffer_t file = read_file(corpus_path(DONORS[index]));
        images[index] = open_bytes(&file, builtin_catalogue(), NULL);
        ck_assert(cpmfs_open(&systems[index], images[index].disk, &images[index].format, NULL));
    }
    return &systems[index];
}

static const catalogue_t *layouts_from(source_t source)
{
    static catalogue_t diskdefs;
    static catalogue_t world;
    static const char DISKDEFS[] = "/etc/cpmtools/diskdefs";
    if (world.count == 0) {
        buffer_t file = read_file("test/images/layouts.txt");
        for (span_t rest = {buffer_text(&file), file.size}; rest.length > 0;) {
            span_t line = span_line(&rest);
            if (line.start[0] != '#') {
                format_t format = format_from(text("%.*s", (int)line.length, line.start));
                ck_assert(catalogue_add(&world, &format, NULL));
            }
        }
        file = access(DISKDEFS, R_OK) == 0 ? read_file(DISKDEFS) : (buffer_t){0};
        catalogue_add_diskdefs(&diskdefs, (const uint8_t *)buffer_text(&file), file.size, NULL);
    }
    return source == FROM_CATALOGUE                        ? builtin_catalogue()
           : source == FROM_DISKDEFS && diskdefs.count > 0 ? &diskdefs
                                                           : &world;
}

static format_t draw_layout(source_t source, uint64_t *seed)
{
    if (source >= INVENTED) {
        return source == INVENTED ? invent_format(seed) : invent_irregular_format(seed);
    }
    for (const catalogue_t *layouts = layouts_from(source);;) {
        format_t format = layouts->formats[random_below(seed, (uint32_t)layouts->count)];
        if (raw_size(&format, RAW_LOGICAL) <= MOST_FLOPPY && format.sectors > 1) {
            return format;
        }
    }
}

/* Copies a real disk's files in turn, and then another's. */
static void copy_files(cpmfs_t *fs, uint64_t *seed, unsigned percent, unsigned most_files)
{
    const cpmfs_t *from = NULL;
    size_t next = 0;
    for (unsigned left = 0, refused = 0;
         refused < 12 && fs->file_count < most_files &&
         100 * cpmfs_free_blocks(fs) > (100 - percent) * fs->block_count;
         left--) {
        if (left == 0) {
            from = donor(random_below(seed, DONOR_COUNT));
            left = (unsigned)from->file_count;
            next = random_below(seed, left);
        }
        const cpmfs_file_t *file = &from->files[next++ % from->file_count];
        buffer_t bytes = {0};
        refused += !cpmfs_read(from, file, &bytes, NULL) || bytes.size == 0 ||
                   !cpmfs_write(fs, 0, file->text, bytes.bytes, bytes.size, NULL);
        buffer_free(&bytes);
    }
}

static void write_system_tracks(const image_t *image, uint64_t *seed)
{
    const cpmfs_t *from = donor(0);
    uint32_t record = 64 + random_below(seed, 200);
    sector_place_t place;
    for (unsigned track = 0; track < image->format.dpb.off && track < 3; track++) {
        for (unsigned i = 0; format_place_physical(&image->format, track, i, &place); i++) {
            sector_t *sector =
                disk_find_sector(image->disk, place.cylinder, place.head, place.id.number);
            for (size_t at = 0; at < sector->size; at += RECORD_SIZE) {
                cpmfs_read_record(from, record++, sector->data + at);
            }
            for (size_t at = 0; image->format.inverted && at < sector->size; at++) {
                sector->data[at] ^= UINT8_MAX;
            }
        }
    }
}

/* Not every formatter leaves E5h behind the directory. */
static void fill_otherwise(const image_t *image, uint8_t filler)
{
    const format_t *format = &image->format;
    sector_place_t place;
    unsigned offset;
    for (uint32_t record = format_directory_blocks(format) << format->dpb.bsh;
         format_place_record(format, record, &place, &offset); record++) {
        sector_t *sector =
            disk_find_sector(image->disk, place.cylinder, place.head, place.id.number);
        memset(sector->data + offset, filler, RECORD_SIZE);
    }
}

static void fill(image_t *image, state_t state, uint64_t *seed)
{
    unsigned filling = random_below(seed, 8);
    if (filling < 2 && state != ENDS_EARLY) {
        fill_otherwise(image, filling == 0 ? 0 : 0xF6);
    }
    cpmfs_t fs;
    ck_assert(cpmfs_open(&fs, image->disk, &image->format, NULL));
    unsigned percent = state == HALF_FULL || state == ENDS_EARLY ? 20 + random_below(seed, 40) : 92;
    copy_files(&fs, seed, percent, state == NEARLY_EMPTY ? 1 + random_below(seed, 4) : UINT32_MAX);
    for (unsigned round = 0; state == AGED && round < 3; round++) {
        for (size_t erased = fs.file_count * 2 / 3; erased > 0; erased--) {
            const cpmfs_file_t *victim = &fs.files[random_below(seed, (uint32_t)fs.file_count)];
            ck_assert(cpmfs_remove(&fs, victim, NULL));
        }
        copy_files(&fs, seed, 30 + random_below(seed, 60), UINT32_MAX);
    }
    cpmfs_close(&fs);
    if (random_below(seed, 2) == 0) {
        write_system_tracks(image, seed);
    }
}

static buffer_t make_file(const image_t *made, state_t state, uint64_t *seed)
{
    buffer_t file = {0};
    ck_assert(image_encode(made, &file, NULL));
    size_t size = file.size;
    while (state == ENDS_EARLY && file.bytes[size - 1] == format_filler(&made->format)) {
        size--;
    }
    size_t sector = made->format.sector_size;
    size = state == CUT ? size / 4 + random_below(seed, (uint32_t)size / 2)
                        : file.size - (file.size - size) / sector * sector;
    buffer_truncate(&file, size);
    return file;
}

/* Whether `disk get` would end with status 0. */
static bool is_vouched_for(const image_t *image, problem_t *reason)
{
    cpmfs_t fs;
    proof_t proof;
    ck_assert(cpmfs_open(&fs, image->disk, &image->format, NULL));
    ck_assert(proof_make(&proof, &fs, &image->detection));
    *reason = proof.reason;
    bool vouched = image->certainty != CERTAINTY_NOT_CPM && !proof.in_doubt &&
                   cpmfs_directory_health(&fs) < HEALTH_CRC_ERROR;
    for (size_t i = 0; vouched && i < fs.file_count; i++) {
        buffer_t bytes = {0};
        vouched = cpmfs_read(&fs, &fs.files[i], &bytes, reason);
        buffer_free(&bytes);
    }
    proof_free(&proof);
    cpmfs_close(&fs);
    return vouched;
}

static void print_failure(unsigned number, const char *what, const image_t *made,
                          const image_t *found, const char *reason)
{
    buffer_t line = {0};
    notation_print(&made->format, &line);
    buffer_printf(&line, " order %d\n   read as ", made->raw_order);
    notation_print(&found->format, &line);
    printf("%u %s (%s)\n   made as %s order %d\n", number, what, reason, buffer_text(&line),
           found->raw_order);
    buffer_free(&line);
}

static void try_disk(unsigned number, tally_t *tallies, bool is_verbose)
{
    uint64_t seed = number * UINT64_C(0x9E3779B97F4A7C15) + 1;
    source_t source = number % SOURCES;
    state_t state = random_below(&seed, STATES);
    format_t format = draw_layout(source, &seed);
    bool is_raw = state >= ENDS_EARLY || random_below(&seed, 2) == 0;
    if (format.zone_count > 0 || (format.raw_framed && state >= ENDS_EARLY)) {
        is_raw = false;
        state = state >= ENDS_EARLY ? HALF_FULL : state;
    }
    image_t made = unlabelled_image(is_raw ? CONTAINER_RAW : CONTAINER_IMD, &format);
    made.raw_order =
        is_raw && format.heads == 2 && random_below(&seed, 4) > 0 ? RAW_ALTERNATE : RAW_LOGICAL;
    fill(&made, state, &seed);
    buffer_t file = make_file(&made, state, &seed);
    if (getenv("ESTIMATE_KEEP")) {
        write_file(text("%s/%u", getenv("ESTIMATE_KEEP"), number), file.bytes, file.size);
    }
    image_t found;
    problem_t reason;
    bool opened = image_open(&found, file.bytes, file.size,
                             source == FROM_CATALOGUE ? NULL : builtin_catalogue(), NULL, &reason);
    bool right = opened && same_files(&made, &found);
    bool vouched = opened && is_vouched_for(&found, &reason);
    bool sure = opened && image_is_writable(&found, NULL);
    unsigned rows[] = {SOURCES + state, source, SOURCES + STATES + !is_raw, SOURCES + STATES + 2};
    for (size_t i = 0; i < (state == CUT ? 1 : sizeof rows / sizeof *rows); i++) {
        tally_t *tally = &tallies[rows[i]];
        *tally = (tally_t){tally->disks + 1,
                           tally->right + right,
                           tally->silent + (vouched && !right),
                           tally->wolves + (right && !vouched),
                           tally->sure + (right && sure),
                           tally->wrongly_sure + (sure && !right)};
    }
    if (is_verbose && (state == CUT ? vouched && !right : !right || !vouched)) {
        print_failure(number,
                      text("%s %s, %s%s",
                           right     ? "WOLF"
                           : vouched ? "SILENT"
                                     : "wrong",
                           ROWS[SOURCES + state], is_raw ? "raw" : "IMD", sure ? ", sure" : ""),
                      &made, opened ? &found : &made, reason.text);
    }
    buffer_free(&file);
    image_close(&found);
    image_close(&made);
}

static unsigned setting(const char *name, unsigned usual)
{
    const char *value = getenv(name);
    return value ? (unsigned)strtoul(value, NULL, 10) : usual;
}

START_TEST(unknown_layouts_are_read_or_doubted)
{
    tally_t tallies[sizeof ROWS / sizeof *ROWS] = {0};
    unsigned first = setting("ESTIMATE_FROM", 0);
    bool is_verbose = getenv("ESTIMATE");
    for (unsigned i = 0; i < setting("ESTIMATE", USUAL_DISKS); i++) {
        try_disk(first + i, tallies, is_verbose);
    }
    for (size_t i = 0; is_verbose && i < sizeof ROWS / sizeof *ROWS; i++) {
        const tally_t *row = &tallies[i];
        printf("%-22s %5u disks %5u right %3u wrong with status 0 %3u right with status 1 %5u "
               "writable %3u wrongly so\n",
               ROWS[i], row->disks, row->right, row->silent, row->wolves, row->sure,
               row->wrongly_sure);
    }
    fflush(stdout);
    const tally_t *all = &tallies[SOURCES + STATES + 2];
    ck_assert_uint_ge(100 * all->right, 92 * all->disks);
    ck_assert_uint_le(100 * (all->silent + tallies[SOURCES + CUT].silent), 2 * all->disks + 99);
    ck_assert_uint_le(100 * all->wolves, 5 * all->disks + 99);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, unknown_layouts_are_read_or_doubted);
}
