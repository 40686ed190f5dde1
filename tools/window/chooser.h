/* A file chooser. What is typed narrows the list, or is a path of its own. */
#ifndef COBRA80_TOOLS_WINDOW_CHOOSER_H
#define COBRA80_TOOLS_WINDOW_CHOOSER_H

#include "images/buffer.h"
#include "tools/window/panel.h"

#include <limits.h>

typedef struct {
    panel_t panel;
    bool saving; /* what is typed names a new file */
    char title[PANEL_TEXT_SIZE];
    char folder[PATH_MAX], typed[PATH_MAX];
    buffer_t entries;  /* of the folder's entries, sorted */
    buffer_t matches;  /* of size_t: the entries in the list */
    problem_t problem; /* shown in place of the folder, unless it is empty */
    char chosen[2 * PATH_MAX];
} chooser_t;

typedef enum { CHOOSER_BUSY, CHOOSER_CANCELLED, CHOOSER_CHOSEN } chooser_result_t;

/* Start from {0}. It opens where it was last, or in the current folder. A `suggestion` makes it a
 * chooser for saving. */
void chooser_open(chooser_t *chooser, const char *title, const char *suggestion);
void chooser_free(chooser_t *chooser);

chooser_result_t chooser_handle(chooser_t *chooser, const canvas_t *canvas, const SDL_Event *event);
void chooser_draw(chooser_t *chooser, canvas_t *canvas);

#endif
