/* Text chosen with the mouse, in either view. */
#ifndef COBRA80_TOOLS_WINDOW_SELECTION_H
#define COBRA80_TOOLS_WINDOW_SELECTION_H

#include "tools/window/scaler.h"
#include "tools/window/surface.h"

typedef struct {
    bool dragging, exists;
    unsigned anchor, reach; /* cells, counted along the rows */
} selection_t;

/* Where the text is in the window, in pixels. */
typedef struct {
    box_t first_cell;
    unsigned first_column, columns; /* no columns if the picture is not our text */
} text_layout_t;

text_layout_t selection_layout(const computer_t *computer, const display_t *view,
                               const placement_t *placement);

/* Takes mouse events. True if the selection has changed. */
bool selection_handle(selection_t *selection, const text_layout_t *layout, const SDL_Event *event);

/* The whole screen, if nothing is chosen. */
terminal_span_t selection_span(const selection_t *selection);

void selection_draw(const selection_t *selection, const text_layout_t *layout, canvas_t *canvas);

#endif
