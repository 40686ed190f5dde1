#include "images/detect/order.h"

enum {
    MOST_FACTOR = 13,
    MOST_FROM_FREE_SPACE = 24 * SEAM_BIT,
};

static int weigh_order(const file_area_t *area, const int32_t *firsts, const uint8_t *order,
                       unsigned count)
{
    int weight = 0;
    for (unsigned i = 1; i < count; i++) {
        weight += sample_join(area->sample, last_of_sector(area->format, firsts[order[i - 1]]),
                              firsts[order[i]]);
    }
    return weight;
}

static int weigh_smoothest_order(const file_area_t *area, const int32_t *firsts, unsigned count)
{
    int32_t sorted[FORMAT_MAX_SECTORS];
    for (unsigned i = 0; i < count; i++) {
        unsigned at = i;
        for (; at > 0 && sorted[at - 1] > firsts[i]; at--) {
            sorted[at] = sorted[at - 1];
        }
        sorted[at] = firsts[i];
    }
    record_t *memo = &area->sample->records[sorted[count - 1]];
    uint16_t shape = (uint16_t)(count * MOST_SECTOR_RECORDS + area->size_code);
    for (unsigned factor = 1;
         memo->smoothest_shape != shape && factor < count && factor <= MOST_FACTOR; factor++) {
        uint8_t order[FORMAT_MAX_SECTORS];
        skew_from_factor(order, count, factor);
        int weight = weigh_order(area, sorted, order, count);
        if (factor == 1 || weight > memo->smoothest) {
            memo->smoothest = (int16_t)weight;
        }
    }
    memo->smoothest_shape = shape;
    return memo->smoothest;
}

static bool has_files(const file_area_t *area, unsigned track, const bool *taken)
{
    const format_t *format = area->format;
    unsigned sectors_shift = format->dpb.bsh - area->size_code;
    for (uint32_t sector = area->starts[track]; taken && sector < area->starts[track + 1];
         sector++) {
        uint32_t block = sector < format->shift ? 0 : (sector - format->shift) >> sectors_shift;
        if (block < format_directory_blocks(format) || (block <= format->dpb.dsm && taken[block])) {
            return true;
        }
    }
    return false;
}

int order_gain(const file_area_t *area, const bool *taken)
{
    const sample_t *sample = area->sample;
    int gain = 0;
    int foreign = 0;
    int32_t before = NO_RECORD;
    for (unsigned track = 0; track < area->tracks; track++) {
        const int32_t *firsts = area->firsts + area->starts[track];
        unsigned count = area->starts[track + 1] - area->starts[track];
        unsigned with_data = 0;
        int within = 0;
        for (unsigned i = 0; i < count; i++) {
            if (firsts[i] != NO_RECORD) {
                int join = sample_join(sample, before, firsts[i]);
                bool is_lost = before == NO_RECORD && track + i > 0;
                gain += is_lost ? 0 : join - sample->records[firsts[i]].natural_join;
                within += i > 0 ? join : 0;
                with_data += sample_has_data(sample, firsts[i]);
            }
            before = last_of_sector(area->format, firsts[i]);
        }
        /* A track with no file may hold what another system left there, in that system's order. */
        if (with_data > 2 && within < (int)count * SEAM_BIT && !has_files(area, track, taken)) {
            int better = weigh_smoothest_order(area, firsts, count) - within;
            foreign += better > 0 ? better : 0;
        }
    }
    return gain + (foreign > MOST_FROM_FREE_SPACE ? foreign - MOST_FROM_FREE_SPACE : 0);
}

int order_weight(view_t view, unsigned sectors)
{
    int weight = 0;
    int32_t before = NO_RECORD;
    for (unsigned track = view.format->dpb.off; track < format_tracks(view.format) && sectors > 0;
         track++) {
        int32_t firsts[FORMAT_MAX_SECTORS];
        unsigned count = view_track(&view, track, firsts);
        for (unsigned i = 0; i < count && sectors > 0; i++, sectors--) {
            weight += sample_join(view.sample, before, firsts[i]);
            before = last_of_sector(view.format, firsts[i]);
        }
    }
    return weight;
}
