/* The strip under the TV's picture. It shows which of the text's 80 columns are in view, and offers
 * the wide view when there is text outside them. */
#ifndef COBRA80_TOOLS_WINDOW_RULER_H
#define COBRA80_TOOLS_WINDOW_RULER_H

#include "bios/computer.h"
#include "tools/canvas/canvas.h"

enum { RULER_HEIGHT = 26 };

/* All that it shows, so that it is drawn only when this changes. */
typedef struct {
    bool has_text; /* the picture is our console's, and not the guest's own */
    bool text_is_cut;
    uint8_t first_column;
    uint8_t characters[TERMINAL_COLUMNS]; /* how many each column holds */
} ruler_t;

/* True if anything has changed. */
bool ruler_update(ruler_t *ruler, const computer_t *computer);
void ruler_draw(const ruler_t *ruler, canvas_t *canvas, box_t box);

#endif
