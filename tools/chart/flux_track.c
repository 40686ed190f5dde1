#include "tools/chart/flux_track.h"

#include "images/flux/join.h"
#include "tools/chart/legend.h"

#include <math.h>
#include <stdlib.h>

/* The clock starts this far before the index hole, and runs on for a sector that crosses it. */
static const double RUN_UP = 0.01, RUN_OUT = 0.3;

enum { FARTHEST_DATA = 80 * BYTE_CELLS, LARGEST_CODE = 7 };

bool track_has_cells(const track_t *track)
{
    return track && (track->capture.revolutions > 0 || track->capture.cells.count > 0);
}

static bool any_track(const disk_t *disk, bool with_flux)
{
    for (unsigned i = 0; i < disk->cylinders * disk->heads; i++) {
        const track_t *track = &disk->tracks[i / disk->heads][i % disk->heads];
        if (with_flux ? track->capture.revolutions > 0 : track_has_cells(track)) {
            return true;
        }
    }
    return false;
}

bool disk_has_cells(const disk_t *disk)
{
    return any_track(disk, false);
}

bool disk_has_flux(const disk_t *disk)
{
    return any_track(disk, true);
}

flux_track_t *flux_track_open(const image_t *image, unsigned cylinder, unsigned head)
{
    const track_t *stored = disk_track(image->disk, cylinder, head);
    flux_track_t *track = track_has_cells(stored) ? calloc(1, sizeof *track) : NULL;
    if (!track) {
        return NULL;
    }
    const cells_t *cells = &stored->capture.cells;
    if (!image_read_flux(image, stored, &track->flux) && cells->count > 0) {
        flux_free(&track->flux);
        flux_of_cells(&track->flux, cells, cells->count, stored->capture.turn_time);
    }
    if (track->flux.count < 2 || !decode_flux(&track->flux, &track->track, &track->report)) {
        flux_track_close(track);
        return NULL;
    }
    unsigned whole = track->track.capture.revolutions, started = track->report.turns.count - 1;
    track->revolutions = whole == 0 ? 1 : whole < started ? whole : started;
    flux_track_show(track, 1, track->report.coding.encoding);
    return track;
}

void flux_track_close(flux_track_t *track)
{
    if (track) {
        flux_free(&track->flux);
        track_clear(&track->track);
        clocked_free(&track->clocked);
        free(track);
    }
}

static void find_fields(flux_track_t *track)
{
    const cells_t *cells = &track->clocked.cells;
    encoding_t encoding = track->clocked.coding.encoding;
    uint8_t id[ID_BYTES] = {0};
    mark_t mark = {0};
    while (track->field_count < FLUX_MAX_FIELDS &&
           cells_find_mark(cells, encoding, mark.at, cells->count, &mark)) {
        const flux_field_t *last =
            track->field_count ? &track->fields[track->field_count - 1] : NULL;
        flux_field_t field = {.mark = mark};
        if (mark.value == MARK_ID) {
            cells_read(cells, encoding, mark.at + BYTE_CELLS, id, ID_BYTES);
            field.size = ID_BYTES;
        } else if (last && last->mark.value == MARK_ID && mark.at - last->mark.at < FARTHEST_DATA) {
            field.size = sector_size_of_code(id[3] < LARGEST_CODE ? id[3] : LARGEST_CODE);
        }
        field.number = id[2];
        track->fields[track->field_count++] = field;
    }
}

void flux_track_show(flux_track_t *track, unsigned revolution, encoding_t encoding)
{
    coding_t coding = track->report.coding;
    if (encoding != coding.encoding) {
        coding = (coding_t){encoding, coding.cell_time * (encoding == ENCODING_FM ? 2 : 0.5F)};
    }
    track->revolution = revolution >= 1 && revolution <= track->revolutions ? revolution : 1;
    track->field_count = 0;
    track->clocked.coding = coding;
    const flux_t *flux = &track->flux;
    if (clock_run(flux, flux_find(flux, flux_track_time(track, -RUN_UP)),
                  flux_find(flux, flux_track_time(track, 1 + RUN_OUT)), coding, clock_settings[0],
                  &track->clocked)) {
        find_fields(track);
    }
    /* The estimate is good to a per cent; the count of cells is better. */
    size_t cells = flux_track_cell(track, 1) - flux_track_cell(track, 0);
    double mean = (flux_track_time(track, 1) - flux_track_time(track, 0)) / fmax(1, (double)cells);
    if (fabs(mean / coding.cell_time - 1) < 0.03) {
        track->clocked.coding.cell_time = (float)mean;
    }
}

double flux_track_time(const flux_track_t *track, double angle)
{
    return turns_time(&track->report.turns, track->revolution + angle);
}

double flux_track_angle(const flux_track_t *track, double time)
{
    return turns_position(&track->report.turns, time) - track->revolution;
}

/* The clock is taken from several pulses, so that one that is out of place is seen to be. */
double flux_track_cell_angle(const flux_track_t *track, size_t cell)
{
    enum { REACH = 8 };
    const clocked_t *clocked = &track->clocked;
    size_t middle = clocked_pulse_at(clocked, cell);
    double sum = 0, weights = 0;
    for (size_t i = middle > REACH ? middle - REACH : 0; i < middle + REACH && i < clocked->count;
         i++) {
        double distance = (double)cell - clocked->cell_of[i];
        double weight = (clocked->error[i] == ERROR_ILLEGAL ? 0.01 : 1) / (8 + fabs(distance));
        sum +=
            weight * (track->flux.times[clocked->first + i] + distance * clocked->coding.cell_time);
        weights += weight;
    }
    return weights > 0 ? flux_track_angle(track, sum / weights) : 0;
}

size_t flux_track_cell(const flux_track_t *track, double angle)
{
    const clocked_t *clocked = &track->clocked;
    double time = flux_track_time(track, angle);
    size_t pulse = flux_find(&track->flux, time);
    if (pulse <= clocked->first || clocked->count == 0) {
        return 0;
    }
    if (pulse >= clocked->first + clocked->count) {
        return clocked->cells.count;
    }
    double cell = clocked->cell_of[pulse - clocked->first] -
                  (track->flux.times[pulse] - time) / clocked->coding.cell_time;
    return (size_t)fmax(0, cell);
}

double flux_track_worst(const flux_track_t *track, double from, double to)
{
    const double memory = 0.9;
    const clocked_t *clocked = &track->clocked;
    size_t end = clocked_pulse_at(clocked, flux_track_cell(track, to));
    double recent = 0, most = 0, worst = (from + to) / 2;
    for (size_t i = clocked_pulse_at(clocked, flux_track_cell(track, from)); i < end; i++) {
        double error = clocked->error[i] * (clocked->error[i] == ERROR_ILLEGAL ? 3.0 : 1.0);
        recent = recent * memory + error * error;
        if (recent > most) {
            most = recent;
            worst = flux_track_angle(track, track->flux.times[clocked->first + i]);
        }
    }
    return worst;
}

void flux_track_histogram(const flux_track_t *track, double from, double to, double width,
                          unsigned *bins, unsigned count)
{
    const flux_t *flux = &track->flux;
    size_t first = flux_find(flux, flux_track_time(track, from));
    size_t end = flux_find(flux, flux_track_time(track, to));
    for (size_t i = first ? first : 1; i < end; i++) {
        double bin = (flux->times[i] - flux->times[i - 1]) / width + 0.5;
        bins[bin < count ? (unsigned)bin : count - 1]++;
    }
}

int flux_track_sector(const flux_track_t *track, unsigned number, double angle)
{
    int nearest = -1;
    double least = INFINITY;
    for (unsigned i = 0; i < track->track.count; i++) {
        const sector_t *sector = &track->track.sectors[i];
        double distance = fabs((double)sector->capture.id_at / TRACK_TURN - angle);
        if (sector->id.number == number && distance < least) {
            nearest = (int)i;
            least = distance;
        }
    }
    return nearest;
}

static const struct {
    const char *text, *name;
} verdicts[] = {
    [VERDICT_UNSEEN] = {"not found", "missing"},
    [VERDICT_BAD_ID] = {"bad ID", "bad-id"},
    [VERDICT_NO_DATA] = {"no data mark", "no-data"},
    [VERDICT_BAD_DATA] = {"CRC error", "crc-error"},
    [VERDICT_GOOD] = {"good", "good"},
};

const char *verdict_text(verdict_t verdict)
{
    return verdicts[verdict].text;
}

const char *verdict_name(verdict_t verdict)
{
    return verdicts[verdict].name;
}

void flux_track_describe(const flux_track_t *track, buffer_t *out)
{
    const coding_t *coding = &track->clocked.coding;
    if (track->track.count > 0) {
        buffer_printf(out, "%s, cells of %.2f µs, ", encoding_name(coding->encoding),
                      coding->cell_time / 1000.0);
    } else {
        buffer_printf(out, "no FM or MFM sectors, ");
    }
    buffer_printf(out, "%.1f rpm, ",
                  60e9 / (flux_track_time(track, 1) - flux_track_time(track, 0)));
    if (track->flux.from_cells) {
        buffer_printf(out, "bit cells without their timing");
    } else {
        buffer_printf(out, "%u revolution%s", track->revolutions,
                      track->revolutions == 1 ? "" : "s");
    }
}
