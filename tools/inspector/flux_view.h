/* The flux view, which takes the map's place: one track's pulses against their position, from the
 * whole revolution down to single cells. flux_view.c keeps its state, flux_overview.c draws its
 * upper part, flux_plot.c the intervals, and flux_lanes.c what was decoded from them. */
#ifndef COBRA80_TOOLS_INSPECTOR_FLUX_VIEW_H
#define COBRA80_TOOLS_INSPECTOR_FLUX_VIEW_H

#include "tools/canvas/canvas.h"
#include "tools/chart/flux_track.h"

typedef struct {
    box_t title, signal, verdicts, sectors, plot, histogram, axis, pulses, cells, bytes, legend;
} flux_layout_t;

typedef struct {
    bool shown;
    bool is_alone; /* in a picture, which otherwise has the map above it */
    unsigned cylinder, head;
    bool is_loaded;      /* that track has been asked for */
    flux_track_t *track; /* NULL if it has no flux; owned */
    double from, span;   /* the angles in view */
    flux_layout_t layout;
} flux_view_t;

static inline double flux_view_x(const flux_view_t *view, double angle)
{
    return view->layout.plot.x + view->layout.plot.width * (angle - view->from) / view->span;
}

/* The part of a lane between two angles; of no width if they are out of view. */
static inline box_t flux_view_box(const flux_view_t *view, box_t lane, double from, double to)
{
    double left = flux_view_x(view, from), right = flux_view_x(view, to);
    left = left > lane.x ? left : lane.x;
    right = right < lane.x + lane.width ? right : lane.x + lane.width;
    return (box_t){left, lane.y, right > left ? right - left : 0, lane.height};
}

#endif
