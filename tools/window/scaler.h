/* Enlarges a view crisply. The scale is a whole number where that wastes little room. Otherwise
 * dots stay square and hard, and only a pixel that straddles two of them is blended. */
#ifndef COBRA80_TOOLS_WINDOW_SCALER_H
#define COBRA80_TOOLS_WINDOW_SCALER_H

#include "tools/session/display.h"

#include <SDL.h>

typedef struct {
    double scale;
    int left, top;     /* of the view's first dot, in pixels */
    int width, height; /* of the room, over which the view's edges are drawn out */
} placement_t;

placement_t scaler_place(const display_t *view, int width, int height);

/* The rows of pixels that those lines of the view touch. */
void scaler_rows(const placement_t *placement, const display_t *view, display_lines_t lines,
                 int *top, int *bottom);

void scaler_draw(const placement_t *placement, const display_t *view, SDL_Surface *target, int top,
                 int bottom);

#endif
