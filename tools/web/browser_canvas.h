/* The host's part of canvas.h, on the worker's one OffscreenCanvas. */
#ifndef COBRA80_TOOLS_WEB_BROWSER_CANVAS_H
#define COBRA80_TOOLS_WEB_BROWSER_CANVAS_H

#include "tools/canvas/canvas.h"

/* Start from zeros, and give the size in pixels. False when memory runs out. */
bool browser_canvas_resize(canvas_t *canvas, int width, int height, double zoom);

#endif
