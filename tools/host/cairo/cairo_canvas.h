/* A canvas that Cairo draws, in memory. */
#ifndef COBRA80_TOOLS_HOST_CAIRO_CAIRO_CANVAS_H
#define COBRA80_TOOLS_HOST_CAIRO_CAIRO_CANVAS_H

#include "tools/canvas/canvas.h"

#include <cairo.h>

/* The sizes are in pixels. `pixels` are a screen's, with rows of `pitch` bytes, or NULL for a
 * picture of the canvas's own. Close it even after a failure. */
bool cairo_canvas_open(canvas_t *canvas, void *pixels, int pitch, int width, int height,
                       double zoom);
void cairo_canvas_close(canvas_t *canvas);

#endif
