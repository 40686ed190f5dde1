/* A picture in memory, and our house style for what Cairo draws on it, in a window or a PNG.
 * Cairo's units are points, which are larger than pixels in a large window. */
#ifndef COBRA80_TOOLS_DRAWING_DRAWING_H
#define COBRA80_TOOLS_DRAWING_DRAWING_H

#include <cairo.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    THEME_BAR = 0x171A21,
    THEME_PANEL = 0x20242E,
    THEME_RAISED = 0x2D3340,
    THEME_LINE = 0x3B4252,
    THEME_TEXT = 0xE6E9EF,
    THEME_FAINT = 0x939BAD,
    THEME_ABSENT = 0x5B6478,
    THEME_ACCENT = 0x5FD0A5,
    THEME_CHOSEN = 0x27493F,
    THEME_WARNING = 0xF2C14E,
    THEME_ALARM = 0xFF6B6B,
    THEME_ALARM_GROUND = 0x6E1F26,
};

typedef struct {
    double x, y, width, height;
} box_t;

typedef enum { FACE_PLAIN, FACE_BOLD, FACE_MONO } face_t;

typedef struct {
    double size;
    uint32_t colour;
    face_t face;
} text_style_t;

typedef struct {
    struct SDL_Window *window;  /* these two are NULL without a window */
    struct SDL_Surface *pixels; /* 00RRGGBB */
    cairo_t *cairo;
    double zoom;          /* pixels to a point */
    double width, height; /* in points */
} canvas_t;

/* A canvas of that many pixels, without a window. Close it even after a failure. */
bool canvas_open_picture(canvas_t *canvas, int width, int height, double zoom);
void canvas_close_picture(canvas_t *canvas);

void canvas_set_colour(canvas_t *canvas, uint32_t colour, double opacity);
void canvas_fill(canvas_t *canvas, box_t box, double radius, uint32_t colour, double opacity);
void canvas_outline(canvas_t *canvas, box_t box, double radius, uint32_t colour);

/* Any bytes are safe as text. This draws one line, centred on the box's height and cut short with
 * an ellipsis, and returns its width. */
double canvas_text(canvas_t *canvas, box_t box, text_style_t style, const char *text);
double canvas_text_width(canvas_t *canvas, text_style_t style, const char *text);

/* Breaks text into lines as wide as the box, and returns their height. Draws them if `draw`. */
double canvas_paragraph(canvas_t *canvas, box_t box, text_style_t style, const char *text,
                        bool draw);

/* A key's name on a key cap, at the box's left. Returns its width. */
double canvas_key_cap(canvas_t *canvas, box_t box, const char *name);

static inline bool box_holds(box_t box, double x, double y)
{
    return x >= box.x && x < box.x + box.width && y >= box.y && y < box.y + box.height;
}

/* What is left of a box without that much of its left side. */
static inline box_t box_after(box_t box, double width)
{
    return (box_t){box.x + width, box.y, box.width - width, box.height};
}

#endif
