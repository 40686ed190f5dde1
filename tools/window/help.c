#include "tools/window/main_window.h"

#include <math.h>

enum { WIDTH = 720, ROW_HEIGHT = 27, FOOT_HEIGHT = 58, FRAME_HEIGHT = 90, GAP = 12 };
enum { SHORT_KEY_WIDTH = 100, LONG_KEY_WIDTH = 118 };

#define FOOT                                                                                       \
    "Drop an image, a folder or a .COM file on the window to use it. On the CoBra's own terminal " \
    "the arrows need no Alt. Any key closes this."

/* It shrinks to fit a small window. */
void main_window_draw_help(canvas_t *canvas)
{
    unsigned count = 0;
    while (main_window_commands[count].help) {
        count++;
    }
    unsigned left = 0; /* the function keys, whose names are short */
    while (main_window_commands[left].modifiers != COMMAND_CHORD) {
        left++;
    }
    unsigned rows = left > count - left ? left : count - left;
    double height = rows * ROW_HEIGHT + FOOT_HEIGHT;
    double scale =
        fmin(1, fmin(canvas->width / (WIDTH + 2 * GAP), canvas->height / (height + FRAME_HEIGHT)));
    canvas_t scaled = *canvas;
    scaled.width /= scale;
    scaled.height /= scale;
    scaled.zoom *= scale;

    box_t inside = panel_draw_frame(&scaled, "cobra80 " COBRA80_VERSION, WIDTH, height);
    for (unsigned i = 0; i < count; i++) {
        bool right = i >= left;
        unsigned row = right ? i - left : i;
        box_t box = {inside.x, inside.y + row * ROW_HEIGHT, inside.width, ROW_HEIGHT};
        box = box_after(box, right ? inside.width / 2 : 0);
        canvas_key_cap(&scaled, box, main_window_commands[i].key_name);
        canvas_text(&scaled, box_after(box, right ? LONG_KEY_WIDTH : SHORT_KEY_WIDTH),
                    (text_style_t){13, THEME_TEXT, false}, main_window_commands[i].help);
    }
    inside.y += rows * ROW_HEIGHT + GAP;
    canvas_paragraph(&scaled, inside, (text_style_t){12, THEME_FAINT, false}, FOOT, true);
}
