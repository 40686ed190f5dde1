#include "tools/window/canvas.h"

#include "tools/window/utf8.h"

#include <math.h>
#include <string.h>

enum { LONGEST_TEXT = 1024, UNZOOMED_WIDTH = 1320, UNZOOMED_HEIGHT = 860 };
enum { SMALLEST_WIDTH = 480, SMALLEST_HEIGHT = 320, DEPTH = 32 };

#define ELLIPSIS "…"

bool canvas_open(canvas_t *canvas, const char *title, int width, int height, problem_t *problem)
{
    *canvas = (canvas_t){0};
    canvas->window = SDL_CreateWindow(title, SDL_WINDOWPOS_UNDEFINED, SDL_WINDOWPOS_UNDEFINED,
                                      width, height, SDL_WINDOW_RESIZABLE);
    if (!canvas->window || !SDL_GetWindowSurface(canvas->window) || !canvas_fit(canvas)) {
        problem_set(problem, "cannot open a window: %s", SDL_GetError());
        canvas_close(canvas);
        return false;
    }
    SDL_SetWindowMinimumSize(canvas->window, SMALLEST_WIDTH, SMALLEST_HEIGHT);
    return true;
}

static void drop_pixels(canvas_t *canvas)
{
    if (canvas->cairo) {
        cairo_destroy(canvas->cairo);
    }
    SDL_FreeSurface(canvas->pixels);
}

void canvas_close(canvas_t *canvas)
{
    drop_pixels(canvas);
    if (canvas->window) {
        SDL_DestroyWindow(canvas->window);
    }
    *canvas = (canvas_t){0};
}

bool canvas_fit(canvas_t *canvas)
{
    int width = 0;
    int height = 0;
    SDL_GetWindowSize(canvas->window, &width, &height);
    if (canvas->pixels && canvas->pixels->w == width && canvas->pixels->h == height) {
        return false;
    }
    SDL_Surface *pixels =
        SDL_CreateRGBSurfaceWithFormat(0, width, height, DEPTH, SDL_PIXELFORMAT_RGB888);
    if (!pixels) {
        return false;
    }
    drop_pixels(canvas);
    canvas->pixels = pixels;
    cairo_surface_t *surface = cairo_image_surface_create_for_data(
        pixels->pixels, CAIRO_FORMAT_RGB24, width, height, pixels->pitch);
    canvas->cairo = cairo_create(surface);
    cairo_surface_destroy(surface);
    canvas->zoom = fmax(1, fmin((double)width / UNZOOMED_WIDTH, (double)height / UNZOOMED_HEIGHT));
    canvas->width = width / canvas->zoom;
    canvas->height = height / canvas->zoom;
    cairo_scale(canvas->cairo, canvas->zoom, canvas->zoom);
    return true;
}

void canvas_present(canvas_t *canvas, int top, int bottom)
{
    SDL_Surface *target = SDL_GetWindowSurface(canvas->window);
    SDL_Rect area = {0, top, canvas->pixels->w, bottom - top};
    cairo_surface_flush(cairo_get_target(canvas->cairo));
    if (target && SDL_BlitSurface(canvas->pixels, &area, target, &area) == 0 && area.h > 0) {
        SDL_UpdateWindowSurfaceRects(canvas->window, &area, 1);
    }
}

static void set_colour(cairo_t *cairo, uint32_t colour, double opacity)
{
    cairo_set_source_rgba(cairo, (colour >> 16 & 0xFF) / 255.0, (colour >> 8 & 0xFF) / 255.0,
                          (colour & 0xFF) / 255.0, opacity);
}

static void trace_box(cairo_t *cairo, box_t box, double radius)
{
    double left = box.x + radius;
    double right = box.x + box.width - radius;
    double top = box.y + radius;
    double bottom = box.y + box.height - radius;
    cairo_new_path(cairo);
    cairo_arc(cairo, right, top, radius, -M_PI_2, 0);
    cairo_arc(cairo, right, bottom, radius, 0, M_PI_2);
    cairo_arc(cairo, left, bottom, radius, M_PI_2, M_PI);
    cairo_arc(cairo, left, top, radius, M_PI, M_PI + M_PI_2);
    cairo_close_path(cairo);
}

void canvas_fill(canvas_t *canvas, box_t box, double radius, uint32_t colour, double opacity)
{
    trace_box(canvas->cairo, box, radius);
    set_colour(canvas->cairo, colour, opacity);
    cairo_fill(canvas->cairo);
}

void canvas_outline(canvas_t *canvas, box_t box, double radius, uint32_t colour)
{
    box_t inner = {round(box.x) + 0.5, round(box.y) + 0.5, round(box.width) - 1,
                   round(box.height) - 1};
    trace_box(canvas->cairo, inner, radius);
    set_colour(canvas->cairo, colour, 1);
    cairo_set_line_width(canvas->cairo, 1);
    cairo_stroke(canvas->cairo);
}

double canvas_text_width(canvas_t *canvas, text_style_t style, const char *text)
{
    char safe[LONGEST_TEXT];
    cairo_text_extents_t extents;
    utf8_copy_printable(safe, sizeof safe, text);
    cairo_select_font_face(canvas->cairo, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL,
                           style.bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(canvas->cairo, style.size);
    cairo_text_extents(canvas->cairo, safe, &extents);
    return extents.x_advance;
}

double canvas_text(canvas_t *canvas, box_t box, text_style_t style, const char *text)
{
    const double half_capital = 0.36;
    char kept[LONGEST_TEXT - sizeof ELLIPSIS];
    char line[LONGEST_TEXT];
    utf8_copy_printable(kept, sizeof kept, text);
    snprintf(line, sizeof line, "%s", kept);
    double width = canvas_text_width(canvas, style, line);
    while (width > box.width && kept[0]) {
        utf8_drop_last(kept);
        snprintf(line, sizeof line, "%s%s", kept, kept[0] ? ELLIPSIS : "");
        width = canvas_text_width(canvas, style, line);
    }
    set_colour(canvas->cairo, style.colour, 1);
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
