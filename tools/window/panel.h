/* A dialog over the screen: a title, a note, a line to type in, a list, and buttons that are also
 * keys. Any part may be left out. It knows nothing of what it shows. */
#ifndef COBRA80_TOOLS_WINDOW_PANEL_H
#define COBRA80_TOOLS_WINDOW_PANEL_H

#include "tools/window/surface.h"

enum { PANEL_MAX_BUTTONS = 6, PANEL_TEXT_SIZE = 512 };

typedef struct {
    char label[PANEL_TEXT_SIZE], detail[PANEL_TEXT_SIZE];
    uint32_t colour, detail_colour;
} panel_row_t;

typedef struct {
    SDL_Keycode key;
    const char *key_name, *label;
} panel_button_t;

typedef struct {
    const char *title, *note, *input;
    bool alarming; /* the note is of a failure */
    size_t row_count;
    unsigned list_height; /* in rows, if there is room */
    void (*describe)(const void *context, size_t index, panel_row_t *row);
    const void *context;
    panel_button_t buttons[PANEL_MAX_BUTTONS];
} panel_content_t;

/* What lasts from one drawing to the next. Start from {0}. */
typedef struct {
    size_t chosen, first_shown, row_count, rows_shown;
    box_t list;
    box_t button_boxes[PANEL_MAX_BUTTONS];
    SDL_Keycode button_keys[PANEL_MAX_BUTTONS];
} panel_t;

/* Dims the canvas and draws a titled frame in its middle. Returns the room inside. */
box_t panel_draw_frame(canvas_t *canvas, const char *title, double width, double height);

void panel_draw(panel_t *panel, canvas_t *canvas, const panel_content_t *content);

/* Moves about the list for keys, clicks and the wheel. Returns any other key, the key of a clicked
 * button, Enter for a double click, or SDLK_UNKNOWN. */
SDL_Keycode panel_handle(panel_t *panel, const canvas_t *canvas, const SDL_Event *event);

#endif
