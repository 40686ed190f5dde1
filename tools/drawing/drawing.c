#include "tools/drawing/drawing.h"

#include "tools/session/utf8.h"

#include <math.h>
#include <stdio.h>

enum { LONGEST_TEXT = 1024 };

#define ELLIPSIS "…"

bool canvas_open_picture(canvas_t *canvas, int width, int height, double zoom)
{
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
    *canvas = (canvas_t){.cairo = cairo_create(surface),
                         .zoom = zoom,
                         .width = width / zoom,
                         .height = height / zoom};
    cairo_surface_destroy(surface);
    cairo_scale(canvas->cairo, zoom, zoom);
    /* A picture may be shown on any screen, so its text must not assume this one's subpixels. */
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_set_font_options(canvas->cairo, options);
    cairo_font_options_destroy(options);
    return cairo_status(canvas->cairo) == CAIRO_STATUS_SUCCESS;
}

void canvas_close_picture(canvas_t *canvas)
{
    cairo_destroy(canvas->cairo);
}

void canvas_set_colour(canvas_t *canvas, uint32_t colour, double opacity)
{
    cairo_set_source_rgba(canvas->cairo, (colour >> 16 & 0xFF) / 255.0,
                          (colour >> 8 & 0xFF) / 255.0, (colour & 0xFF) / 255.0, opacity);
}

static void trace_box(cairo_t *cairo, box_t box, double radius)
{
    double left = box.x + radius;
    double right = box.x + box.width - radius;
    double top = box.y + radius;
    double bottom = box.y + box.height - radius;
    cairo_new_path(cairo);
    if (radius <= 0) {
        cairo_rectangle(cairo, box.x, box.y, box.width, box.height);
        return;
    }
    cairo_arc(cairo, right, top, radius, -M_PI_2, 0);
    cairo_arc(cairo, right, bottom, radius, 0, M_PI_2);
    cairo_arc(cairo, left, bottom, radius, M_PI_2, M_PI);
    cairo_arc(cairo, left, top, radius, M_PI, M_PI + M_PI_2);
    cairo_close_path(cairo);
}

void canvas_fill(canvas_t *canvas, box_t box, double radius, uint32_t colour, double opacity)
{
    trace_box(canvas->cairo, box, radius);
    canvas_set_colour(canvas, colour, opacity);
    cairo_fill(canvas->cairo);
}

void canvas_outline(canvas_t *canvas, box_t box, double radius, uint32_t colour)
{
    box_t inner = {round(box.x) + 0.5, round(box.y) + 0.5, round(box.width) - 1,
                   round(box.height) - 1};
    trace_box(canvas->cairo, inner, radius);
    canvas_set_colour(canvas, colour, 1);
    cairo_set_line_width(canvas->cairo, 1);
    cairo_stroke(canvas->cairo);
}

double canvas_text_width(canvas_t *canvas, text_style_t style, const char *text)
{
    char safe[LONGEST_TEXT];
    cairo_text_extents_t extents;
    utf8_copy_printable(safe, sizeof safe, text);
    cairo_select_font_face(
        canvas->cairo, style.face == FACE_MONO ? "DejaVu Sans Mono" : "DejaVu Sans",
        CAIRO_FONT_SLANT_NORMAL,
        style.face == FACE_BOLD ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(canvas->cairo, style.size);
    cairo_text_extents(canvas->cairo, safe, &extents);
    return extents.x_advance;
}

double canvas_text(canvas_t *canvas, box_t box, text_style_t style, const char *text)
{
    const double half_capital = 0.36, rounding_error = 0.01;
    if (!*text) {
        return 0;
    }
    char kept[LONGEST_TEXT - sizeof ELLIPSIS];
    char line[LONGEST_TEXT];
    utf8_copy_printable(kept, sizeof kept, text);
    snprintf(line, sizeof line, "%s", kept);
    double width = canvas_text_width(canvas, style, line);
    while (width > box.width + rounding_error && kept[0]) {
        utf8_drop_last(kept);
        snprintf(line, sizeof line, "%s%s", kept, kept[0] ? ELLIPSIS : "");
        width = canvas_text_width(canvas, style, line);
    }
    canvas_set_colour(canvas, style.colour, 1);
    cairo_move_to(canvas->cairo, round(box.x),
                  round(box.y + box.height / 2 + style.size * half_capital));
    cairo_show_text(canvas->cairo, line);
    return width;
}

/* Copies as many words as fit, or as much of one word, and returns the rest. */
static const char *take_line(canvas_t *canvas, double width, text_style_t style, const char *text,
                             char line[LONGEST_TEXT])
{
    const char *end = text;
    const char *last_space = NULL;
    while (*end) {
        const char *next = end;
        last_space = *end == ' ' ? end : last_space;
        utf8_take(&next);
        snprintf(line, LONGEST_TEXT, "%.*s", (int)(next - text), text);
        if (end != text && canvas_text_width(canvas, style, line) > width) {
            end = last_space ? last_space : end;
            break;
        }
        end = next;
    }
    snprintf(line, LONGEST_TEXT, "%.*s", (int)(end - text), text);
    return *end == ' ' ? end + 1 : end;
}

double canvas_paragraph(canvas_t *canvas, box_t box, text_style_t style, const char *text,
                        bool draw)
{
    const double leading = 1.45;
    box_t line_box = {box.x, box.y, box.width, round(style.size * leading)};
    char line[LONGEST_TEXT];
    while (*text) {
        text = take_line(canvas, box.width, style, text, line);
        if (draw) {
            canvas_text(canvas, line_box, style, line);
        }
        line_box.y += line_box.height;
    }
    return line_box.y - box.y;
}

double canvas_key_cap(canvas_t *canvas, box_t box, const char *name)
{
    enum { HEIGHT = 20, PADDING = 6, RADIUS = 4 };
    const text_style_t style = {11, THEME_ACCENT, true};
    box_t cap = {round(box.x), round(box.y + (box.height - HEIGHT) / 2),
                 ceil(canvas_text_width(canvas, style, name)) + 2 * PADDING, HEIGHT};
    canvas_fill(canvas, cap, RADIUS, THEME_RAISED, 1);
    canvas_outline(canvas, cap, RADIUS, THEME_LINE);
    canvas_text(canvas, box_after(cap, PADDING), style, name);
    return cap.width;
}
