#include "machine/beam.h"

enum {
    CELL_TSTATES = 4,
    LINE_CELLS = MACHINE_LINE_TSTATES / CELL_TSTATES,
    FRAME_CELLS = MACHINE_FRAME_TSTATES / CELL_TSTATES,
    CELLS_BEFORE_SCREEN = 16, /* ten blanked, then six of border */
    CELLS_BEFORE_PICTURE = CELLS_BEFORE_SCREEN - PICTURE_BORDER_X / SCREEN_CELL_WIDTH,
    /* The picture's top border is the end of the frame before. */
    POSITION_AT_TIME_0 = FRAME_CELLS + PICTURE_BORDER_Y * LINE_CELLS - CELLS_BEFORE_PICTURE,
};

static tstates_t position_at(tstates_t time)
{
    return time / CELL_TSTATES + POSITION_AT_TIME_0;
}

void beam_start(beam_t *beam, const uint8_t *screen, unsigned border, tstates_t now)
{
    for (unsigned line = 0; line < PICTURE_HEIGHT; line++) {
        picture_scan_line(&beam->scans[0], line, 0, PICTURE_CELLS, screen, border);
    }
    beam->scans[1] = beam->scans[0];
    beam->position = position_at(now);
    beam->following = true;
}

void beam_catch_up(beam_t *beam, const uint8_t *screen, unsigned border, tstates_t now)
{
    tstates_t target = position_at(now);
    if (target > beam->position + 2 * FRAME_CELLS) {
        beam_start(beam, screen, border, now);
    }
    while (beam->position < target) {
        unsigned line = (unsigned)(beam->position % FRAME_CELLS / LINE_CELLS);
        unsigned first = (unsigned)(beam->position % LINE_CELLS);
        unsigned end = (unsigned)earlier_time(LINE_CELLS, first + (target - beam->position));
        if (line < PICTURE_HEIGHT) {
            picture_scan_line(&beam->scans[beam->position / FRAME_CELLS % 2], line, first,
                              end < PICTURE_CELLS ? end : PICTURE_CELLS, screen, border);
        }
        beam->position += end - first;
    }
}

const picture_scan_t *beam_last_scan(const beam_t *beam)
{
    return &beam->scans[(beam->position - PICTURE_HEIGHT * LINE_CELLS) / FRAME_CELLS % 2];
}
