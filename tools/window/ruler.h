/* The strip under the TV's picture. It shows which of the text's 80 columns are in view, and offers
 * the wide view when there is text outside them. */
#ifndef COBRA80_TOOLS_WINDOW_RULER_H
#define COBRA80_TOOLS_WINDOW_RULER_H

#include "tools/canvas/canvas.h"
#include "tools/session/display.h"

enum { RULER_HEIGHT = 26 };

void ruler_draw(const ruler_t *ruler, canvas_t *canvas, box_t box);

#endif
