#include "images/flux/decode.h"

#include "images/flux/census.h"
#include "images/merge.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In bytes: the least that a lost sector leaves of itself, and a loop's run-up to a stretch. */
enum { TRACE_OF_SECTOR = 100, RUN_UP = 64, RUN_OUT = 24 };
enum { MFM_GAP_CELLS = 0x9254, FM_GAP_CELLS = 0xFFFF, ABSENT_DATA = 0xE5, BELIEVABLE_FAULTS = 2 };
enum { NOISE_OF_FAULT = 20, BUDGET_PER_PULSE = 64, LEAST_BUDGET = 1 << 20, MEND_COST = 3 };

typedef struct {
    census_t census;
    flux_t *flux;
    clocked_t clocked;
    coding_t codings[2]; /* a track may hold both FM and MFM */
    unsigned coding_count;
    bool is_gap[TRACK_ARCS];
    clock_setting_t mend_setting;
    track_capture_t *capture;
} decoder_t;

typedef struct {
    double from, to; /* angles; the second is the greater, and may pass 1 */
} hole_t;

static bool is_settled(const sighting_t *sector)
{
    return sector->id_is_good && sector->state == DATA_GOOD;
}

static unsigned good_ids(const census_t *census)
{
    unsigned count = 0;
    for (unsigned i = 0; i < census->count; i++) {
        count += census->sectors[i].id_is_good;
    }
    return count;
}

static bool is_gap_word(unsigned word, encoding_t encoding)
{
    unsigned gap = encoding == ENCODING_MFM ? MFM_GAP_CELLS : FM_GAP_CELLS;
    for (unsigned shift = 0; shift < BYTE_CELLS; shift++) {
        if (((gap << BYTE_CELLS | gap) >> shift & 0xFFFF) == word) {
            return true;
        }
    }
    return false;
}

static bool could_hide_sector(const decoder_t *decoder, hole_t hole)
{
    unsigned arcs = 0;
    for (unsigned arc = (unsigned)ceil(hole.from * TRACK_ARCS); arc < hole.to * TRACK_ARCS; arc++) {
        arcs += !decoder->is_gap[arc % TRACK_ARCS];
    }
    return arcs >=
           TRACK_ARCS * census_angle(&decoder->census, decoder->codings[0], TRACE_OF_SECTOR);
}

/* The stretches between good sectors that hold a bad one, or something other than gap. */
static unsigned find_holes(decoder_t *decoder, hole_t holes[TRACK_MAX_SECTORS])
{
    census_t *census = &decoder->census;
    census_sort(census);
    unsigned count = 0, settled = 0;
    for (unsigned i = 0; i < census->count; i++) {
        const sighting_t *sector = &census->sectors[i];
        unsigned next = i + 1;
        if (!is_settled(sector)) {
            continue;
        }
        while (!is_settled(&census->sectors[next % census->count])) {
            next++;
        }
        settled++;
        hole_t hole = {sector->angle + sector->span,
                       census->sectors[next % census->count].angle + (next >= census->count)};
        if (hole.to > hole.from && (next > i + 1 || could_hide_sector(decoder, hole))) {
            holes[count++] = (hole_t){hole.from - floor(hole.from), hole.to - floor(hole.from)};
        }
    }
    if (settled == 0) {
        holes[count++] = (hole_t){0, 1.25};
    }
    return count;
}

static bool has_holes(decoder_t *decoder)
{
    hole_t holes[TRACK_MAX_SECTORS];
    return find_holes(decoder, holes) > 0;
}

static void scan(decoder_t *decoder, double from, double to, coding_t coding, unsigned clock)
{
    census_t *census = &decoder->census;
    size_t first = flux_find(decoder->flux, turns_time(&census->turns, from));
    size_t end = flux_find(decoder->flux, turns_time(&census->turns, to));
    if (!clock_run(decoder->flux, first, end, coding, clock_settings[clock], &decoder->clocked)) {
        census->failed = true;
    } else if (decoder->clocked.count > 0) {
        census_take(census,
                    &(pass_t){&decoder->clocked.cells, coding, &decoder->clocked, clock > 0});
    }
}

static void scan_holes(decoder_t *decoder, const coding_t *codings, unsigned count, unsigned clock)
{
    const census_t *census = &decoder->census;
    for (unsigned turn = 1; turn <= census->turns.count; turn++) {
        hole_t holes[TRACK_MAX_SECTORS];
        unsigned hole_count = find_holes(decoder, holes), number = turn % census->turns.count;
        for (unsigned i = 0; i < hole_count * count; i++) {
            coding_t coding = codings[i % count];
            scan(decoder, number + holes[i / count].from - census_angle(census, coding, RUN_UP),
                 number + holes[i / count].to + census_angle(census, coding, RUN_OUT), coding,
                 clock);
        }
    }
}

/* A sector may cross the index hole, so a single revolution is followed by its own start. */
static void join_ends(decoder_t *decoder)
{
    flux_t *flux = decoder->flux;
    const turns_t *turns = &decoder->census.turns;
    double period = turns_period(turns), end = flux->times[flux->count - 1];
    if (decoder->census.wraps || turns->count != 2 || turns->starts[2] - end > period / 100) {
        return;
    }
    size_t last = flux_find(flux, turns->starts[1] + 0.6 * period);
    for (size_t i = flux_find(flux, fmax(turns->starts[1], end - period + 1)); i < last; i++) {
        flux_add(flux, (uint64_t)(flux->times[i] + period));
    }
    decoder->census.wraps = true;
}

static void keep_cells(decoder_t *decoder, const cells_t *cells, encoding_t encoding)
{
    track_capture_t *capture = decoder->capture;
    buffer_truncate(&capture->cells.bits, 0);
    buffer_append(&capture->cells.bits, cells->bits.bytes, cells->bits.size);
    decoder->census.failed |= capture->cells.bits.failed;
    capture->cells.count = capture->cells.bits.failed ? 0 : cells->count;
    capture->is_fm = encoding == ENCODING_FM;
}

/* Notes the gaps and the noise of the revolution that has just been clocked. */
static void survey_turn(decoder_t *decoder, unsigned turn)
{
    const clocked_t *clocked = &decoder->clocked;
    const turns_t *turns = &decoder->census.turns;
    buffer_truncate(&decoder->capture->noise, 0);
    size_t pulse = 0;
    for (unsigned arc = 0; arc < TRACK_ARCS; arc++) {
        size_t end = flux_find(decoder->flux, turns_time(turns, turn + (arc + 1.0) / TRACK_ARCS));
        end = end < clocked->first ? 0 : end - clocked->first;
        end = end < clocked->count ? end : clocked->count;
        decoder->is_gap[arc] =
            pulse < end && is_gap_word(cells_word(&clocked->cells, clocked->cell_of[pulse]),
                                       clocked->coding.encoding);
        size_t sum = 0, faults = 0, count = end - pulse;
        for (; pulse < end; pulse++) {
            sum += clocked->error[pulse];
            faults += clocked->error[pulse] == ERROR_ILLEGAL;
        }
        size_t noise = count ? 2 * sum / count + NOISE_OF_FAULT * faults : UINT8_MAX;
        if (!decoder->flux->from_cells) {
            buffer_append_byte(&decoder->capture->noise,
                               noise < UINT8_MAX ? (uint8_t)noise : UINT8_MAX);
        }
    }
}

/* Starts afresh with one revolution, and returns whether it has a good ID. */
static bool try_coding(decoder_t *decoder, coding_t coding, unsigned clock, unsigned attempt)
{
    census_t *census = &decoder->census;
    census_clear(census);
    census->turns = turns_find(decoder->flux, coding, &decoder->clocked);
    unsigned turn = 1 + attempt % (census->turns.count > 2 ? census->turns.count - 2 : 1);
    decoder->codings[0] = coding;
    decoder->coding_count = 1;
    scan(decoder, turn, turn + 1, coding, clock);
    survey_turn(decoder, turn);
    return good_ids(census) > 0;
}

static void find_coding(decoder_t *decoder)
{
    enum { DISORDERLY_GUESSES = 2, PATIENT_GUESSES = 2, PATIENT_CLOCKS = 4 };
    coding_t guesses[CLOCK_GUESSES];
    bool orderly, found = false;
    unsigned count = clock_estimate(decoder->flux, guesses, &orderly), fallback = 0;
    for (unsigned i = 0; !found && i < count && (orderly || i < DISORDERLY_GUESSES); i++) {
        found = try_coding(decoder, guesses[i], 0, 0);
        fallback = decoder->census.count > 1 ? i : fallback;
    }
    for (unsigned clock = 1; !found && clock < (orderly ? PATIENT_CLOCKS : 2); clock++) {
        for (unsigned i = 0; !found && i < count && i < (orderly ? PATIENT_GUESSES : 1); i++) {
            found = try_coding(decoder, guesses[i], clock, clock);
        }
    }
    if (!found) {
        coding_t usual = {ENCODING_MFM, 2000};
        try_coding(decoder, count ? guesses[fallback] : usual, 0, 0);
    }
    const clocked_t *clocked = &decoder->clocked;
    double covered = (double)clocked->cells.count * clocked->coding.cell_time;
    if ((found || orderly) && covered > 0.9 * turns_period(&decoder->census.turns)) {
        keep_cells(decoder, &clocked->cells, clocked->coding.encoding);
    }
}

static void try_other_encoding(decoder_t *decoder)
{
    coding_t first = decoder->codings[0];
    bool is_fm = first.encoding == ENCODING_FM;
    decoder->codings[1] =
        (coding_t){is_fm ? ENCODING_MFM : ENCODING_FM, first.cell_time * (is_fm ? 0.5F : 2)};
    hole_t holes[TRACK_MAX_SECTORS];
    unsigned before = good_ids(&decoder->census), count = find_holes(decoder, holes);
    for (unsigned i = 0; i < count; i++) {
        scan(decoder, 1 + holes[i].from, 1 + holes[i].to, decoder->codings[1], 0);
    }
    decoder->coding_count += good_ids(&decoder->census) > before;
}

static recovery_t mend(decoder_t *decoder, const sighting_t *sector, const anchor_t *anchors,
                       mend_t wanted)
{
    size_t turns = 0;
    for (unsigned i = 0; i < MOST_TURNS; i++) {
        turns += anchors[i].rate > 0;
    }
    wanted.flux = decoder->flux;
    wanted.encoding = sector->coding.encoding;
    wanted.anchors = anchors;
    wanted.turns = MOST_TURNS;
    return census_spend(&decoder->census, MEND_COST * turns * wanted.size * BYTE_CELLS)
               ? mend_field(&wanted)
               : RECOVERY_NONE;
}

/* A mended ID must be like the track's others, and unlike each of them. */
static void mend_id(decoder_t *decoder, sighting_t *sector)
{
    census_t *census = &decoder->census;
    uint8_t field[1 + ID_BYTES + CRC_BYTES] = {MARK_ID};
    clock_setting_t setting = {0};
    mend_t wanted = {.crc = crc_start(sector->coding.encoding),
                     .bytes = field,
                     .size = ID_BYTES + CRC_BYTES,
                     .may_search = true,
                     .setting = &setting};
    if (!mend(decoder, sector, sector->id_anchors, wanted) || field[0] != MARK_ID) {
        return;
    }
    sector_id_t id = {field[1], field[2], field[3], field[4]};
    bool is_like = false, is_new = true;
    for (unsigned i = 0; i < census->count; i++) {
        sector_id_t other = census->sectors[i].id;
        if (census->sectors[i].id_is_good) {
            is_like |= other.cylinder == id.cylinder && other.head == id.head &&
                       other.size_code == id.size_code;
            is_new &= other.number != id.number;
        }
    }
    if (is_like && is_new) {
        census_correct_id(census, sector, id);
    }
}

static void mend_data(decoder_t *decoder, sighting_t *sector, bool may_search)
{
    size_t size = sector->size + CRC_BYTES;
    uint8_t *field = malloc(1 + size);
    if (!field) {
        decoder->census.failed = true;
        return;
    }
    memcpy(field, sector->field, 1 + size);
    bool is_mfm = sector->coding.encoding == ENCODING_MFM;
    recovery_t recovery = mend(decoder, sector, sector->anchors,
                               (mend_t){.crc = is_mfm ? decoder->census.data_crc : CRC_START,
                                        .bytes = field,
                                        .size = size,
                                        .may_search = may_search,
                                        .setting = &decoder->mend_setting});
    bool confirms = sector->state == DATA_DOUBTED && memcmp(field, sector->field, 1 + size) == 0;
    if (!confirms && (recovery || sector->state == DATA_BAD)) {
        memcpy(sector->field, field, 1 + size);
        sector->recovery = recovery;
        sector->faults = 0;
    }
    sector->state = recovery ? DATA_GOOD : sector->state;
    free(field);
}

static void mend_all(decoder_t *decoder, bool may_search)
{
    for (unsigned i = 0; !decoder->flux->from_cells && i < decoder->census.count; i++) {
        sighting_t *sector = &decoder->census.sectors[i];
        if (!sector->id_is_good) {
            mend_id(decoder, sector);
        }
        if (sector->state == DATA_BAD || sector->state == DATA_DOUBTED) {
            mend_data(decoder, sector, may_search);
        }
    }
}

static void recover(decoder_t *decoder)
{
    if (decoder->census.count == 0 || decoder->flux->is_spare || !has_holes(decoder)) {
        return;
    }
    join_ends(decoder);
    scan_holes(decoder, decoder->codings, 1, 0);
    try_other_encoding(decoder);
    scan_holes(decoder, decoder->codings + 1, decoder->coding_count - 1, 0);
    mend_all(decoder, false);
    for (unsigned clock = 1; clock < CLOCK_SETTINGS && has_holes(decoder); clock++) {
        scan_holes(decoder, decoder->codings, decoder->coding_count, clock);
    }
    mend_all(decoder, true);
}

static uint32_t in_turn(double angle)
{
    return (uint32_t)(fmin(fmax(angle, 0), 8) * TRACK_TURN + 0.5);
}

static bool add_to_track(const census_t *census, const sighting_t *seen, track_t *track)
{
    sector_t *sector =
        track_add_sector(track, seen->id, seen->coding.encoding, seen->size, ABSENT_DATA);
    if (!sector) {
        return false;
    }
    sector_capture_t *capture = &sector->capture;
    double id_end = census_angle(census, seen->coding, 1 + ID_BYTES + CRC_BYTES);
    capture->id_at = in_turn(seen->angle) % TRACK_TURN;
    capture->data_at = capture->id_at + in_turn(seen->field ? seen->data_after : id_end);
    capture->end = capture->id_at + in_turn(seen->field ? seen->span : id_end);
    sector->flags = seen->id_is_good ? 0 : SECTOR_ID_ERROR;
    if (!seen->field) {
        sector->flags |= SECTOR_NO_DATA;
        return true;
    }
    memcpy(sector->data, seen->field + 1, seen->size);
    capture->mark = seen->field[0];
    sector->flags |= (is_deleted_mark(capture->mark) ? SECTOR_DELETED : 0U) |
                     (seen->state == DATA_BAD ? SECTOR_DATA_ERROR : 0U);
    if (seen->state != DATA_BAD) {
        bool is_unconfirmed = seen->state == DATA_DOUBTED && seen->faults > BELIEVABLE_FAULTS;
        capture->recovery = is_unconfirmed ? RECOVERY_REPAIRED : seen->recovery;
    }
    sector_seal(sector);
    bool is_weak = seen->state == DATA_BAD && seen->readings.size > seen->size;
    for (size_t at = 0; is_weak && at < seen->readings.size; at += seen->size) {
        sector_add_reading(sector, seen->readings.bytes + at);
    }
    return true;
}

/* The rate at which a drive of the usual speed would give these cells, as for MFM. */
static uint16_t rate_of(const decoder_t *decoder)
{
    coding_t coding = decoder->codings[0];
    double cells = turns_period(&decoder->census.turns) / coding.cell_time *
                   (coding.encoding == ENCODING_FM ? 2 : 1);
    return cells < 135000 ? 250 : cells < 280000 ? 500 : 1000;
}

static bool finish(decoder_t *decoder, track_t *track, decode_report_t *report)
{
    census_t *census = &decoder->census;
    census_sort(census);
    for (unsigned i = 0; i < census->count && !census->failed; i++) {
        census->failed = !add_to_track(census, &census->sectors[i], track);
        if (report) {
            memcpy(report->verdicts[i], census->sectors[i].verdicts, MOST_TURNS);
        }
    }
    track->storage.listed = true;
    track->storage.rate = track->count ? rate_of(decoder) : 0;
    track->capture.turn_time = (uint32_t)turns_period(&census->turns);
    census_clear(census);
    clocked_free(&decoder->clocked);
    return !census->failed;
}

static unsigned whole_turns(const flux_t *flux, const turns_t *turns)
{
    double length = flux->times[flux->count - 1] - flux->times[0];
    return (unsigned)fmin(fmax(1, length / turns_period(turns) + 0.1), FLUX_MAX_TURNS);
}

bool decode_flux(flux_t *flux, track_t *track, decode_report_t *report)
{
    size_t pulses = flux->count;
    decoder_t decoder = {.flux = flux, .capture = &track->capture};
    census_t *census = &decoder.census;
    *census = (census_t){.flux = flux,
                         .data_crc = CRC_AFTER_SYNC,
                         .budget = LEAST_BUDGET + BUDGET_PER_PULSE * pulses};
    find_coding(&decoder);
    track->capture.revolutions =
        flux->from_cells || pulses == 0 ? 0 : (uint8_t)whole_turns(flux, &census->turns);
    recover(&decoder);
    if (report) {
        report->coding = decoder.codings[0];
        report->turns = census->turns;
        census->reads_all = true;
        for (unsigned i = 0; i < census->turns.count * decoder.coding_count; i++) {
            unsigned turn = i / decoder.coding_count;
            scan(&decoder, turn - 0.02, turn + 1.3, decoder.codings[i % decoder.coding_count], 0);
        }
    }
    flux->count = pulses;
    return finish(&decoder, track, report) && !flux->failed;
}

/* Returns whether those cells gave a sector. */
static bool take_cells(decoder_t *decoder, const cells_t *cells, encoding_t encoding)
{
    census_t *census = &decoder->census;
    if (cells->count < TRACE_OF_SECTOR * BYTE_CELLS) {
        return false;
    }
    coding_t coding = {encoding, (float)(turns_period(&census->turns) / (double)cells->count)};
    unsigned before = census->count;
    census_take(census, &(pass_t){.cells = cells, .coding = coding});
    if (before == 0 && census->count > 0) {
        decoder->codings[0] = coding;
        keep_cells(decoder, cells, encoding);
        for (unsigned arc = 0; arc < TRACK_ARCS; arc++) {
            size_t cell = (size_t)((uint64_t)cells->count * arc / TRACK_ARCS);
            decoder->is_gap[arc] = is_gap_word(cells_word(cells, cell), encoding);
        }
    }
    return census->count > before;
}

/* Cells that were sampled from a drive, and not clocked, need a clock of their own. */
static bool decode_as_flux(const cells_t *cells, uint32_t turn_time, track_t *track)
{
    enum { SAMPLE = 16 };
    flux_t flux;
    coding_t guesses[CLOCK_GUESSES];
    bool orderly;
    flux_of_cells(&flux, cells, cells->count / SAMPLE, turn_time);
    bool is_finer = clock_estimate(&flux, guesses, &orderly) > 0 && orderly &&
                    guesses[0].cell_time * (double)cells->count > 1.1 * turn_time;
    bool ok = !flux.failed;
    flux_free(&flux);
    if (is_finer) {
        track_t clocked = {0};
        flux_of_cells(&flux, cells, cells->count, turn_time);
        ok = decode_flux(&flux, &clocked, NULL);
        flux_free(&flux);
        if (track_good_sectors(&clocked) > track_good_sectors(track)) {
            track_t worse = *track;
            *track = clocked;
            clocked = worse;
        }
        track_clear(&clocked);
    }
    return ok;
}

bool decode_cells(const cells_t *cells, uint32_t turn_time, track_t *track)
{
    decoder_t decoder = {.capture = &track->capture, .codings = {{ENCODING_MFM, 2000}}};
    census_t *census = &decoder.census;
    *census =
        (census_t){.turns = {{-(double)turn_time, 0, turn_time}, 2}, .data_crc = CRC_AFTER_SYNC};
    cells_t half = {0};
    take_cells(&decoder, cells, ENCODING_MFM);
    if (has_holes(&decoder)) {
        census->failed |= !cells_halve(cells, &half);
        if (!take_cells(&decoder, &half, ENCODING_FM) && census->count == 0) {
            take_cells(&decoder, cells, ENCODING_FM);
        }
    }
    cells_free(&half);
    bool is_whole = !has_holes(&decoder);
    if (census->count == 0) {
        keep_cells(&decoder, cells, ENCODING_MFM);
    }
    return finish(&decoder, track, NULL) &&
           (is_whole || cells->count == 0 || decode_as_flux(cells, turn_time, track));
}
