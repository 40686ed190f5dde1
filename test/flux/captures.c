#include "test/flux/captures.h"

#include "images/flux/layout.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SCP_TICK = 25, SCP_TABLE = 16, SCP_TRACKS = 168, WOBBLE_CYCLES = 7, DROPOUT_NS = 20000 };

static const double KRYOFLUX_TICK = 1e9 / 24027428.57;

static double uniform(uint64_t *seed)
{
    uint64_t mixed = *seed += UINT64_C(0x9E3779B97F4A7C15);
    mixed = (mixed ^ mixed >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    mixed = (mixed ^ mixed >> 27) * UINT64_C(0x94D049BB133111EB);
    return (double)((mixed ^ mixed >> 31) >> 11) / (double)(UINT64_C(1) << 53);
}

static double normal(uint64_t *seed, double deviation)
{
    if (deviation == 0) {
        return 0;
    }
    double radius = sqrt(-2 * log(1 - uniform(seed)));
    return deviation * radius * cos(2 * M_PI * uniform(seed));
}

flux_t capture_clean(const disk_t *disk, const track_t *track)
{
    cells_t cells = {0};
    flux_t flux = {0};
    if (layout_cells(track, NULL, layout_usual_length(disk) * BYTE_CELLS, &cells)) {
        unsigned cell_time = disk->media == MEDIA_8_INCH ? 1000 : 2000;
        flux_of_cells(&flux, &cells, cells.count, (uint32_t)cells.count * cell_time);
        flux.from_cells = false;
    }
    cells_free(&cells);
    return flux;
}

/* Nearly in order already. */
static void sort_times(double *times, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        double time = times[i];
        size_t at = i;
        for (; at > 0 && times[at - 1] > time; at--) {
            times[at] = times[at - 1];
        }
        times[at] = time;
    }
}

static double shortest_interval(const flux_t *clean, size_t count)
{
    enum { BIN = 50, BINS = 256 };
    size_t bins[BINS] = {0}, bin = 0;
    for (size_t i = 1; i < count; i++) {
        bins[(clean->times[i] - clean->times[i - 1] + BIN / 2) / BIN % BINS]++;
    }
    for (size_t seen = bins[0]; seen <= count / 20 && bin + 1 < BINS; seen += bins[bin]) {
        bin++;
    }
    return (double)(bin * BIN);
}

/* The faults that are written on the disk. Returns how many pulses are left. */
static size_t make_medium(const flux_t *clean, const wear_t *wear, uint64_t *seed, double *medium)
{
    const uint32_t *times = clean->times;
    double period = clean->indexes[1];
    size_t count = flux_find(clean, period), kept = 0;
    size_t first = flux_find(clean, period * (1 - wear->turned));
    double shortest = wear->shift != 0 ? shortest_interval(clean, count) : 0;
    for (size_t n = 0; n < count; n++) {
        size_t i = (first + n) % count;
        double time = fmod(times[i] + wear->turned * period, period) + normal(seed, wear->fixed);
        if (shortest > 0 && i > 0 && i + 1 < count) {
            double before = shortest / fmax(times[i] - times[i - 1], SCP_TICK);
            double after = shortest / fmax(times[i + 1] - times[i], SCP_TICK);
            time += wear->shift * (before * before - after * after) / 0.75;
        }
        double within =
            (time / period - wear->blemish_from) / (wear->blemish_to - wear->blemish_from);
        if (within > 0 && within < 1) {
            medium[kept] = time + normal(seed, wear->blemish * sin(M_PI * within));
            kept += wear->blemish > 0;
        } else {
            medium[kept++] = time;
        }
    }
    sort_times(medium, kept);
    return kept;
}

/* The faults of one pass of the head. */
static size_t make_reading(double *times, size_t count, double period, const wear_t *wear,
                           uint64_t *seed)
{
    for (unsigned n = 0; n < wear->dropouts; n++) {
        double start = uniform(seed) * period, end = start + DROPOUT_NS * (0.5 + uniform(seed));
        size_t kept = 0;
        for (size_t i = 0; i < count; i++) {
            times[kept] = times[i];
            kept += times[i] < start || times[i] > end;
        }
        count = kept;
    }
    for (unsigned n = 0; n < wear->spikes; n++) {
        times[count++] = uniform(seed) * period;
    }
    double pace = 2 * M_PI * WOBBLE_CYCLES / period, phase = 2 * M_PI * uniform(seed);
    double start = sin(phase);
    for (size_t i = 0; i < count; i++) {
        if (wear->wobble > 0) {
            times[i] += wear->wobble / 100 / pace * (sin(pace * times[i] + phase) - start);
        }
        times[i] += normal(seed, wear->jitter);
    }
    sort_times(times, count);
    return count;
}

flux_t capture_worn(const flux_t *clean, const wear_t *wear)
{
    size_t room = clean->count + (size_t)wear->spikes + 1;
    double *medium = calloc(2 * room, sizeof *medium), *reading = medium + room;
    double period = clean->indexes[1], slowness = wear->slowness > 0 ? wear->slowness : 1;
    uint64_t seed = wear->seed, last = 0;
    flux_t flux = {0};
    size_t on_disk = medium && clean->times ? make_medium(clean, wear, &seed, medium) : 0;
    flux_add_index(&flux, 0);
    for (unsigned turn = 0; medium && turn < (wear->revolutions ? wear->revolutions : 3); turn++) {
        memcpy(reading, medium, on_disk * sizeof *medium);
        for (size_t i = 0, count = make_reading(reading, on_disk, period, wear, &seed); i < count;
             i++) {
            uint64_t time =
                (uint64_t)(fmax(0, turn * period + reading[i]) * slowness / SCP_TICK + 0.5) *
                SCP_TICK;
            if (time > last) {
                flux_add(&flux, last = time);
            }
        }
        flux_add_index(&flux, (uint64_t)((turn + 1) * period * slowness));
    }
    free(medium);
    return flux;
}

flux_t capture_track(const disk_t *disk, unsigned cylinder, unsigned head, wear_t wear)
{
    flux_t clean = capture_clean(disk, disk_track(disk, cylinder, head));
    wear.seed = wear.seed * 1000 + 2 * cylinder + head;
    flux_t worn = capture_worn(&clean, &wear);
    flux_free(&clean);
    return worn;
}

static void put_long(uint8_t *bytes, size_t value)
{
    for (unsigned i = 0; i < 4; i++) {
        bytes[i] = (uint8_t)(value >> 8 * i);
    }
}

void capture_add_scp(buffer_t *file, unsigned number, flux_t flux)
{
    unsigned turns = flux.index_count - 1;
    if (file->size == 0) {
        buffer_append(file, (uint8_t[SCP_TABLE]){'S', 'C', 'P', 0, 0x80, (uint8_t)turns, 0, 0, 1},
                      SCP_TABLE);
        buffer_fill(file, 0, 4 * SCP_TRACKS);
    }
    size_t start = file->size, pulse = 0;
    uint32_t before = 0;
    file->bytes[7] = (uint8_t)number;
    put_long(file->bytes + SCP_TABLE + 4 * number, start);
    buffer_append(file, (uint8_t[]){'T', 'R', 'K', (uint8_t)number}, 4);
    buffer_fill(file, 0, 12 * turns);
    for (unsigned turn = 0; turn < turns; turn++) {
        size_t at = file->size;
        for (; pulse < flux.count && flux.times[pulse] < flux.indexes[turn + 1]; pulse++) {
            uint32_t ticks = flux.times[pulse] / SCP_TICK - before;
            if (ticks & 0xFFFF) {
                buffer_fill(file, 0, 2 * (ticks >> 16));
                buffer_append(file, (uint8_t[]){(uint8_t)(ticks >> 8), (uint8_t)ticks}, 2);
                before += ticks;
            }
        }
        uint8_t *entry = file->bytes + start + 4 + 12 * turn;
        put_long(entry, (flux.indexes[turn + 1] - flux.indexes[turn]) / SCP_TICK);
        put_long(entry + 4, (file->size - at) / 2);
        put_long(entry + 8, at - start);
    }
    flux_free(&flux);
}

buffer_t capture_scp(const disk_t *disk, wear_t wear)
{
    buffer_t file = {0};
    for (unsigned i = 0; i < disk->cylinders * disk->heads; i++) {
        unsigned cylinder = i / disk->heads, head = i % disk->heads;
        capture_add_scp(&file, 2 * cylinder + head, capture_track(disk, cylinder, head, wear));
    }
    return file;
}

buffer_t capture_kryoflux(flux_t flux)
{
    static const char text[] = "name=test, sck=24027428.5714285";
    buffer_t file = {0};
    buffer_append(&file, (uint8_t[]){0x0D, 4, sizeof text, 0}, 4);
    buffer_append(&file, text, sizeof text);
    size_t outside = file.size, before = 0;
    unsigned index = 0;
    for (size_t i = 0; i <= flux.count; i++) {
        for (;
             index < flux.index_count && (i == flux.count || flux.indexes[index] <= flux.times[i]);
             index++) {
            uint8_t block[16] = {0x0D, 2, 12};
            put_long(block + 4, file.size - outside);
            put_long(block + 8,
                     (size_t)fmax(0, flux.indexes[index] / KRYOFLUX_TICK - (double)before));
            buffer_append(&file, block, sizeof block);
            outside += sizeof block;
        }
        size_t ticks = i < flux.count ? (size_t)(flux.times[i] / KRYOFLUX_TICK) - before : 0;
        before += ticks;
        buffer_fill(&file, 0x0B, ticks >> 16);
        ticks &= 0xFFFF;
        size_t length = i == flux.count                ? 0
                        : ticks > 0x7FF                ? 3
                        : ticks > 0xFF || ticks < 0x0E ? 2
                                                       : 1;
        buffer_append(&file, (uint8_t[]){0x0C, (uint8_t)(ticks >> 8), (uint8_t)ticks} + 3 - length,
                      length);
    }
    buffer_append(&file, "\x0D\x0D\x0D\x0D", 4);
    flux_free(&flux);
    return file;
}
