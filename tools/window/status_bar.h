/* The bar under the screen: each drive's light, disk and state, and the machine's modes. */
#ifndef COBRA80_TOOLS_WINDOW_STATUS_BAR_H
#define COBRA80_TOOLS_WINDOW_STATUS_BAR_H

#include "tools/session/guest_keys.h"
#include "tools/window/surface.h"

enum { STATUS_BAR_HEIGHT = 44, STATUS_TEXT_SIZE = 128 };

typedef struct {
    char name[STATUS_TEXT_SIZE], state[STATUS_TEXT_SIZE];
    uint32_t state_colour;
    unsigned number;
    bool empty, lit;
} status_drive_t;

/* All that the bar shows, so that it is drawn only when this changes. */
typedef struct {
    status_drive_t drives[BIOS_DRIVES]; /* A to D, and then those that are not empty */
    unsigned drive_count;
    unsigned in_use; /* which of them keeps its name when there is no room for all */
    char pace[STATUS_TEXT_SIZE], modes[STATUS_TEXT_SIZE];
    bool unusual_pace;
    char alarm[2 * PROBLEM_TEXT_SIZE]; /* a failed save; otherwise empty */
} status_bar_t;

/* True if anything has changed. */
bool status_bar_update(status_bar_t *bar, const guest_keys_t *keys);

void status_bar_draw(const status_bar_t *bar, canvas_t *canvas);

/* Draws the alarm, if there is one, just above `bottom`. Returns the top of what is covered. */
double status_bar_draw_alarm(const status_bar_t *bar, canvas_t *canvas, double bottom);

typedef enum { STATUS_DRIVE, STATUS_MODES, STATUS_HELP } status_part_t;

/* What is at `x` points along the bar. */
status_part_t status_bar_part_at(const status_bar_t *bar, const canvas_t *canvas, double x,
                                 unsigned *drive);

#endif
