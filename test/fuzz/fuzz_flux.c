/* The input is a number of revolutions, and the intervals of one. Each revolution after the first
 * loses a few pulses, so that there is something to merge. */
#include "images/flux/decode.h"
#include "images/flux/layout.h"
#include "test/fuzz/captures.h"
#include "test/fuzz/properties.h"

enum { STEP_NS = 50, LONG_SILENCE_NS = 300000, TURN_NS = 100 * MILLISECOND_NS, LOST_ONE_IN = 997 };
enum { SPARE_CELLS = 4000 };

static flux_t flux_of(feed_t feed)
{
    uint8_t mode = take_byte(&feed);
    flux_t flux = {.indexes_in_doubt = mode & 4};
    uint64_t time = 0;
    flux_add_index(&flux, 0);
    for (unsigned turn = 1; turn <= 1U + mode % 4; turn++) {
        for (size_t i = 0; i < feed.size; i++) {
            time += feed.bytes[i] == UINT8_MAX ? LONG_SILENCE_NS : STEP_NS * feed.bytes[i];
            if (turn == 1 || i % LOST_ONE_IN != 100 * turn) {
                flux_add(&flux, time);
            }
        }
        time = mode & 8 || time > (uint64_t)turn * TURN_NS ? time : (uint64_t)turn * TURN_NS;
        flux_add_index(&flux, time);
    }
    return flux;
}

void fuzz_one(feed_t feed)
{
    static decode_report_t report;
    flux_t flux = flux_of(feed);
    size_t pulses = flux.count;
    track_t track = {0}, again = {0};
    cells_t cells = {0};
    REQUIRE(decode_flux(&flux, &track, feed.size % 2 ? &report : NULL) && flux.count == pulses);
    for (unsigned i = 0; i < track.count; i++) {
        const sector_capture_t *capture = &track.sectors[i].capture;
        REQUIRE(capture->id_at < TRACK_TURN && capture->id_at <= capture->data_at &&
                capture->data_at <= capture->end);
        REQUIRE(sector_reading_count(&track.sectors[i]) <= SECTOR_MAX_READINGS);
    }
    /* What was decoded can be written, and read again. */
    REQUIRE(layout_cells(&track, &track.capture, layout_kept_cells(&track.capture) + SPARE_CELLS,
                         &cells));
    REQUIRE(decode_cells(&cells, TURN_NS, &again) && again.count >= track.count);
    cells_free(&cells);
    track_clear(&again);
    track_clear(&track);
    flux_free(&flux);
}

void fuzz_seeds(void)
{
    for (unsigned i = 0; i < SHORT_CAPTURES; i++) {
        flux_t flux = short_capture(i);
        buffer_t seed = {0};
        APPEND(&seed, i);
        for (size_t n = 1; n < flux.count; n++) {
            APPEND(&seed, (uint8_t)(flux.times[n] / STEP_NS - flux.times[n - 1] / STEP_NS));
        }
        flux_free(&flux);
        add_seed(&seed);
    }
}
