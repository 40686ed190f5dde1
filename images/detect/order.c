#include "images/detect/order.h"

enum { MOST_FACTOR = 13, MOST_SECTOR_RECORDS = FORMAT_MAX_SECTOR_SIZE / RECORD_SIZE };

typedef struct {
    const sample_t *sample;
    int32_t firsts[FORMAT_MAX_SECTORS]; /* each sector's first record; none for a blank one */
    unsigned sectors, written;
    int32_t sector_records;
} track_records_t;

int order_gain_of_join(const sample_t *sample, int32_t before, int32_t instead_of, int32_t record)
{
    if (before == instead_of) {
        return 0;
    }
    return (int)sample_join(sample, before, record) - (int)sample_join(sample, instead_of, record);
}

static void look_up_track(sector_map_t *view, unsigned number, track_records_t *track)
{
    const format_t *format = view->format;
    track->written = 0;
    for (unsigned i = 0; i < track->sectors; i++) {
        int32_t first = sector_map_record(view, ((number - format->dpb.off) * track->sectors + i) *
                                                    (uint32_t)track->sector_records);
        bool is_written =
            first != NO_RECORD && sample_content(view->sample, first) != CONTENT_VIRGIN;
        track->firsts[format->skew[i]] = is_written ? first : NO_RECORD;
        track->written += is_written;
    }
}

static int32_t last_record(const track_records_t *track, unsigned sector)
{
    int32_t first = track->firsts[sector];
    return first == NO_RECORD ? NO_RECORD : first + track->sector_records - 1;
}

static unsigned weigh_order(const track_records_t *track, const uint8_t *skew)
{
    unsigned weight = 0;
    for (unsigned i = 1; i < track->sectors; i++) {
        weight +=
            sample_join(track->sample, last_record(track, skew[i - 1]), track->firsts[skew[i]]);
    }
    return weight;
}

static unsigned weigh_id_order(const track_records_t *track)
{
    unsigned weight = 0;
    for (unsigned i = 0; i < track->sectors; i++) {
        if (track->firsts[i] != NO_RECORD) {
            weight += sample_join(track->sample, track->firsts[i] - 1, track->firsts[i]);
        }
    }
    return weight;
}

static unsigned weigh_smoothest_order(const track_records_t *track)
{
    unsigned first = 0;
    while (track->firsts[first] == NO_RECORD) {
        first++;
    }
    record_t *memo = &track->sample->records[track->firsts[first]];
    uint16_t shape =
        (uint16_t)((first * MOST_SECTORS_TO_SKEW + track->sectors) * MOST_SECTOR_RECORDS +
                   (unsigned)track->sector_records);
    if (memo->smoothest_shape != shape) {
        memo->smoothest_shape = shape;
        memo->smoothest = 0;
        for (unsigned factor = 1; factor < track->sectors && factor <= MOST_FACTOR; factor++) {
            uint8_t skew[FORMAT_MAX_SECTORS];
            skew_from_factor(skew, track->sectors, factor);
            unsigned weight = weigh_order(track, skew);
            memo->smoothest = weight > memo->smoothest ? (uint16_t)weight : memo->smoothest;
        }
    }
    return memo->smoothest;
}

/* A track with no file may hold what another system left there, in that system's order. */
static unsigned weigh_track(const track_records_t *track, const uint8_t *skew, bool has_files)
{
    unsigned own = weigh_order(track, skew);
    unsigned other =
        has_files || track->sectors > MOST_SECTORS_TO_SKEW ? 0 : weigh_smoothest_order(track);
    return own > other ? own : other;
}

static int gain_of_tracks(sector_map_t view, const bool *has_files)
{
    const format_t *format = view.format;
    track_records_t track = {.sample = view.sample,
                             .sectors = format->sectors,
                             .sector_records = (int32_t)(format->sector_size / RECORD_SIZE)};
    int32_t before = NO_RECORD;
    int gain = 0;
    for (unsigned number = format->dpb.off; number < format_tracks(format); number++) {
        look_up_track(&view, number, &track);
        if (track.written > 0) {
            gain += (int)(sample_join(view.sample, before, track.firsts[format->skew[0]]) +
                          weigh_track(&track, format->skew, has_files && has_files[number])) -
                    (int)weigh_id_order(&track);
        }
        before = last_record(&track, format->skew[format->sectors - 1]);
    }
    return gain;
}

int order_gain_of_disk(const sector_map_t *view, const bool has_files[ORDER_MOST_TRACKS])
{
    int gain = gain_of_tracks(*view, has_files);
    if (view->format->heads == 1 && (view->sample->specimen.disk || view->order != RAW_LOGICAL)) {
        format_t other_side = *view->format;
        other_side.sides_swapped = !other_side.sides_swapped;
        gain += gain_of_tracks(sector_map_of(view->sample, &other_side, view->order), NULL);
    }
    return gain;
}
