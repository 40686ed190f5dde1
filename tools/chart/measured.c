#include "tools/chart/measured.h"

#include <math.h>
#include <string.h>

typedef struct {
    cell_t cells[TRACK_MAX_SECTORS];
    unsigned count;
} placed_t;

static double space_start(const placed_t *placed, unsigned slot)
{
    return slot > 0 ? placed->cells[slot - 1].end : 0;
}

static double space_at(const placed_t *placed, unsigned slot)
{
    return (slot < placed->count ? placed->cells[slot].start : 1) - space_start(placed, slot);
}

/* After the sector that is thought to come before it, if there is room; else in the widest space.
 */
static void put_back(placed_t *placed, cell_t cell, const cell_t *before)
{
    double width = cell.end - cell.start;
    unsigned slot = 0, widest = 0;
    for (unsigned i = 0; i < placed->count; i++) {
        slot = before && placed->cells[i].id.number == before->id.number ? i + 1 : slot;
        widest = space_at(placed, i + 1) > space_at(placed, widest) ? i + 1 : widest;
    }
    slot = space_at(placed, slot) >= 0.7 * width ? slot : widest;
    double space = fmax(0, space_at(placed, slot)), places = fmax(1, floor(space / width));
    width = fmin(width, space);
    cell.start = space_start(placed, slot) + (space - places * width) / (places + 1);
    cell.end = cell.start + width;
    memmove(&placed->cells[slot + 1], &placed->cells[slot], (placed->count++ - slot) * sizeof cell);
    placed->cells[slot] = cell;
}

void place_as_measured(chart_track_t track)
{
    placed_t placed = {.count = 0};
    for (const cell_t *cell = track.cells; cell < track.cells + track.count; cell++) {
        if (cell->sector && cell->sector->capture.end == 0) {
            return;
        }
        if (cell->sector) {
            const sector_capture_t *capture = &cell->sector->capture;
            cell_t *copy = &placed.cells[placed.count++];
            *copy = *cell;
            copy->start = (double)capture->id_at / TRACK_TURN;
            /* An ID without data still stands for the whole sector. */
            copy->end =
                fmin(1, cell->sector->flags & SECTOR_NO_DATA ? copy->start + cell->end - cell->start
                                                             : (double)capture->end / TRACK_TURN);
        }
    }
    for (unsigned i = 1; i < placed.count; i++) {
        placed.cells[i - 1].end = fmin(placed.cells[i - 1].end, placed.cells[i].start);
    }
    for (unsigned i = 0; placed.count > 0 && i < track.count; i++) {
        if (!track.cells[i].sector) {
            put_back(&placed, track.cells[i], i > 0 ? &track.cells[i - 1] : NULL);
        }
    }
    memcpy(track.cells, placed.cells, placed.count * sizeof *track.cells);
}
