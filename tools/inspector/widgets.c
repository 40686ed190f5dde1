/* Small things that the inspector draws in many places. */
#include "tools/inspector/parts.h"

#include <math.h>

raster_t raster_begin(canvas_t *canvas)
{
    cairo_surface_t *surface = cairo_get_target(canvas->cairo);
    cairo_surface_flush(surface);
    return (raster_t){
        .pixels = (uint32_t *)(void *)cairo_image_surface_get_data(surface),
        .width = cairo_image_surface_get_width(surface),
        .height = cairo_image_surface_get_height(surface),
        .stride = cairo_image_surface_get_stride(surface) / (int)sizeof(uint32_t),
        .zoom = canvas->zoom,
    };
}

void raster_end(canvas_t *canvas)
{
    cairo_surface_mark_dirty(cairo_get_target(canvas->cairo));
}

void text_centred(canvas_t *canvas, box_t box, text_style_t style, const char *text)
{
    double spare = fmax(0, box.width - canvas_text_width(canvas, style, text));
    canvas_text(canvas, box_after(box, floor(spare / 2)), style, text);
}

double text_at_right(canvas_t *canvas, box_t box, text_style_t style, const char *text)
{
    double spare = fmax(0, box.width - canvas_text_width(canvas, style, text));
    return canvas_text(canvas, box_after(box, floor(spare)), style, text);
}

void stroke_path(canvas_t *canvas, uint32_t colour, double opacity, double width)
{
    canvas_set_colour(canvas, colour, opacity);
    cairo_set_line_width(canvas->cairo, width);
    cairo_stroke(canvas->cairo);
}

void draw_dot(canvas_t *canvas, point_t centre, double radius, uint32_t colour, double opacity)
{
    cairo_new_path(canvas->cairo);
    cairo_arc(canvas->cairo, centre.x, centre.y, radius, 0, 2 * M_PI);
    canvas_set_colour(canvas, colour, opacity);
    cairo_fill(canvas->cairo);
}

void draw_badge(canvas_t *canvas, point_t centre, look_t fault)
{
    centre = (point_t){round(centre.x), round(centre.y)};
    draw_dot(canvas, centre, BADGE_RADIUS + 1.5, GROUND, 1);
    draw_dot(canvas, centre, BADGE_RADIUS, legend[fault].colour, 1);
    double drop = legend[fault].symbol == '*' ? 2 : 0;
    box_t box = {centre.x - BADGE_RADIUS, centre.y + drop, 2 * BADGE_RADIUS + 1, 0};
    text_centred(canvas, box, (text_style_t){SMALL_SIZE, GROUND, FACE_BOLD},
                 (char[]){legend[fault].symbol, '\0'});
}

void add_spot(inspector_t *inspector, box_t box, action_t action)
{
    if (inspector->spot_count < MAX_SPOTS && action.verb != DO_NOTHING) {
        inspector->spots[inspector->spot_count++] = (spot_t){box, action};
    }
}

bool is_under_mouse(const inspector_t *inspector, box_t box)
{
    return box_holds(box, inspector->mouse_x, inspector->mouse_y);
}
