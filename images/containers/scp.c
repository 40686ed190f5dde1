/* SuperCard Pro flux images (Jim Drew), as Greaseweazle writes too. A header, a table of tracks,
 * and for each track a list of revolutions, each a run of big-endian intervals. The header's words
 * on speed, density and track pitch are often wrong, and are not used. */
#include "images/containers/intake.h"
#include "images/flux/stepping.h"

#include <stdlib.h>
#include <string.h>

enum { AT_REVOLUTIONS = 5, AT_FLAGS = 8, AT_WIDTH, AT_SIDES, AT_TICK, HEADER_SIZE = 16 };
enum { STARTS_AT_INDEX = 1, OTHER_MEDIA = 0x40, OTHER_MEDIA_TABLE = 0x80 };
enum { MOST_TRACKS = 168, TICK_NS = 25, TRACK_HEADER_SIZE = 4, REVOLUTION_SIZE = 12 };
enum { CHUNK_WORDS = 8192, OVERFLOW = 0x10000 };

typedef struct {
    uint32_t offset;
    unsigned number;
} entry_t;

typedef enum { TRACK_WHOLE, TRACK_CUT, TRACK_FOREIGN } outcome_t;

static bool probe(const image_source_t *source)
{
    /* A Robotron's raw disk may start with the name of its system, which is SCP too. */
    const uint8_t *bytes = source->bytes;
    return source->held >= HEADER_SIZE && starts_with(bytes, source->held, "SCP") &&
           bytes[AT_WIDTH] <= 16 && bytes[AT_WIDTH] % 8 == 0 && bytes[AT_SIDES] <= 2;
}

static int by_offset(const void *a, const void *b)
{
    const entry_t *first = a, *second = b;
    return first->offset != second->offset ? (first->offset > second->offset ? 1 : -1)
                                           : (int)first->number - (int)second->number;
}

/* In the order of the file, since a packed one is quick to read only forwards. The table may be
 * short: it ends where the first track starts. */
static unsigned list_tracks(const image_source_t *source, entry_t entries[MOST_TRACKS])
{
    size_t table = source->bytes[AT_FLAGS] & OTHER_MEDIA ? OTHER_MEDIA_TABLE : HEADER_SIZE;
    size_t end = source->held;
    unsigned count = 0;
    for (unsigned number = 0; number < MOST_TRACKS && table + 4 * (number + 1) <= end; number++) {
        const uint8_t *entry = source->bytes + table + 4 * number;
        uint32_t offset = long_at(entry);
        if (memcmp(entry, "EXTS", 4) == 0) {
            break;
        }
        if (offset >= table + 4 * (number + 1)) {
            entries[count++] = (entry_t){offset, number};
            end = offset < end ? offset : end;
        }
    }
    qsort(entries, count, sizeof *entries, by_offset);
    return count;
}

/* False if the file ends first. */
static bool read_intervals(image_source_t *source, uint64_t offset, uint32_t words, flux_t *flux,
                           uint64_t *time)
{
    uint64_t tick = TICK_NS * (source->bytes[AT_TICK] + 1U), now = *time;
    bool is_whole = true;
    while (words > 0 && is_whole && !flux_is_full(flux, now)) {
        uint8_t chunk[2 * CHUNK_WORDS];
        size_t wanted = words < CHUNK_WORDS ? words : CHUNK_WORDS;
        size_t got = source_read(source, offset, chunk, 2 * wanted) / 2;
        for (size_t i = 0; i < got; i++) {
            unsigned ticks = (unsigned)chunk[2 * i] << 8 | chunk[2 * i + 1];
            now += tick * (ticks ? ticks : OVERFLOW);
            if (ticks) {
                flux_add(flux, now);
            }
        }
        is_whole = got == wanted;
        offset += 2 * got;
        words -= (uint32_t)got;
    }
    *time = now;
    return is_whole;
}

/* `end` gets how far into the file it read. */
static outcome_t read_track(image_source_t *source, uint32_t offset, flux_t *flux, uint64_t *end)
{
    uint8_t header[TRACK_HEADER_SIZE + FLUX_MAX_TURNS * REVOLUTION_SIZE];
    unsigned turns = source->bytes[AT_REVOLUTIONS];
    turns = turns == 0 ? 1 : turns < FLUX_MAX_TURNS ? turns : FLUX_MAX_TURNS;
    size_t size = TRACK_HEADER_SIZE + turns * REVOLUTION_SIZE;
    *flux = (flux_t){.indexes_in_doubt = !(source->bytes[AT_FLAGS] & STARTS_AT_INDEX)};
    *end = offset + (uint64_t)size;
    if (source_read(source, offset, header, size) < size) {
        return TRACK_CUT;
    }
    if (!starts_with(header, size, "TRK")) {
        return TRACK_FOREIGN;
    }
    uint64_t time = 0, index = 0, tick = TICK_NS * (source->bytes[AT_TICK] + 1U);
    flux_add_index(flux, 0);
    for (unsigned turn = 0; turn < turns && !flux_is_full(flux, time); turn++) {
        const uint8_t *entry = header + TRACK_HEADER_SIZE + turn * REVOLUTION_SIZE;
        uint64_t length = long_at(entry) * tick, start = (uint64_t)offset + long_at(entry + 8);
        uint32_t words = long_at(entry + 4);
        if (start < *end) {
            continue; /* some programs list one revolution several times */
        }
        *end = start + 2 * (uint64_t)(words < FLUX_MAX_PULSES ? words : FLUX_MAX_PULSES);
        if (!read_intervals(source, start, words, flux, &time)) {
            return TRACK_CUT;
        }
        /* A revolution may end in silence, and its stated length may be wrong. */
        index += length;
        index = time > index + length / 100 ? time : index;
        time = time + length / 100 < index ? index : time;
        flux_add_index(flux, index);
    }
    return TRACK_WHOLE;
}

static void read_disk(reader_t *reader)
{
    image_source_t *source = reader->source;
    if (source->bytes[AT_WIDTH] == 8) {
        (void)DAMAGE(reader, "its intervals are 8 bits wide, and only 16 are read");
        return;
    }
    entry_t entries[MOST_TRACKS];
    intake_t intake = {.reader = reader, .total = list_tracks(source, entries)};
    uint64_t end = 0;
    bool goes_on = true;
    for (unsigned i = 0; goes_on && i < intake.total; i++) {
        unsigned number = entries[i].number;
        flux_t flux = {0};
        outcome_t outcome = entries[i].offset < end
                                ? TRACK_FOREIGN
                                : read_track(source, entries[i].offset, &flux, &end);
        if (outcome != TRACK_WHOLE) {
            (void)DAMAGE(reader,
                         outcome == TRACK_CUT
                             ? "track %u side %u is not all there (byte %lu); the file is cut short"
                             : "track %u side %u has no good header (byte %lu)",
                         number / 2, number % 2, (unsigned long)entries[i].offset);
        }
        if (outcome == TRACK_WHOLE || flux.count > 0) {
            goes_on = intake_add(&intake, number, &flux);
        }
        flux_free(&flux);
    }
    intake_finish(&intake);
    if (source->bytes[AT_SIDES] != 0) {
        stepping_unfold_sides(reader->disk);
    }
    stepping_settle(reader->disk, false, &reader->note);
}

static bool read_flux(image_source_t *source, unsigned number, flux_t *flux)
{
    entry_t entries[MOST_TRACKS];
    uint64_t end;
    for (unsigned i = 0, count = list_tracks(source, entries); i < count; i++) {
        if (entries[i].number == number) {
            read_track(source, entries[i].offset, flux, &end);
            return flux->count > 0;
        }
    }
    return false;
}

const container_descriptor_t scp_container = {
    .id = CONTAINER_SCP,
    .name = "SCP",
    .keyword = "scp",
    .extensions = ".scp",
    .ranged = true,
    .probe = probe,
    .read = read_disk,
    .read_flux = read_flux,
};
