/* A canvas in a resizable SDL window. It is drawn in memory, with Cairo or dot by dot. */
#ifndef COBRA80_TOOLS_WINDOW_CANVAS_H
#define COBRA80_TOOLS_WINDOW_CANVAS_H

#include "images/problem.h"
#include "tools/drawing/drawing.h"

#include <SDL.h>

bool canvas_open(canvas_t *canvas, const char *title, int width, int height, problem_t *problem);
void canvas_close(canvas_t *canvas);

/* Follows the window's size. True if that changed, which leaves the canvas blank. */
bool canvas_fit(canvas_t *canvas);

/* Shows those rows of pixels. */
void canvas_present(canvas_t *canvas, int top, int bottom);

#endif
