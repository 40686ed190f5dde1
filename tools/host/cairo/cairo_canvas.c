#include "tools/host/cairo/cairo_canvas.h"

#include <math.h>
#include <stddef.h>

bool cairo_canvas_open(canvas_t *canvas, void *pixels, int pitch, int width, int height,
                       double zoom)
{
    cairo_surface_t *surface =
        pixels
            ? cairo_image_surface_create_for_data(pixels, CAIRO_FORMAT_RGB24, width, height, pitch)
            : cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
    *canvas = (canvas_t){cairo_create(surface), zoom, width / zoom, height / zoom};
    cairo_surface_destroy(surface);
    if (!pixels) {
        /* It may be shown on any screen, so its text must not assume this one's subpixels. */
        cairo_font_options_t *options = cairo_font_options_create();
        cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
        cairo_set_font_options(canvas->device, options);
        cairo_font_options_destroy(options);
    }
    return cairo_status(canvas->device) == CAIRO_STATUS_SUCCESS;
}

void cairo_canvas_close(canvas_t *canvas)
{
    cairo_destroy(canvas->device);
    canvas->device = NULL;
}

/* A copy of a canvas may have another zoom. */
static cairo_t *zoomed(canvas_t *canvas)
{
    cairo_matrix_t matrix;
    cairo_get_matrix(canvas->device, &matrix);
    if (matrix.xx != canvas->zoom) {
        cairo_set_matrix(canvas->device, &(cairo_matrix_t){.xx = canvas->zoom, .yy = canvas->zoom});
    }
    return canvas->device;
}

void canvas_move(canvas_t *canvas, point_t to)
{
    cairo_move_to(zoomed(canvas), to.x, to.y);
}

void canvas_line(canvas_t *canvas, point_t to)
{
    cairo_line_to(zoomed(canvas), to.x, to.y);
}

void canvas_arc(canvas_t *canvas, point_t centre, double radius, double from, double to)
{
    (to < from ? cairo_arc_negative : cairo_arc)(zoomed(canvas), centre.x, centre.y, radius, from,
                                                 to);
}

void canvas_close_path(canvas_t *canvas)
{
    cairo_close_path(canvas->device);
}

static void set_colour(cairo_t *cairo, uint32_t colour, double opacity)
{
    cairo_set_source_rgba(cairo, (colour >> 16 & 0xFF) / 255.0, (colour >> 8 & 0xFF) / 255.0,
                          (colour & 0xFF) / 255.0, opacity);
}

void canvas_paint(canvas_t *canvas, uint32_t colour, double opacity, double line_width)
{
    set_colour(canvas->device, colour, opacity);
    cairo_set_line_width(canvas->device, line_width);
    (line_width > 0 ? cairo_stroke : cairo_fill)(canvas->device);
}

static cairo_t *with_font(canvas_t *canvas, text_style_t style)
{
    cairo_t *cairo = zoomed(canvas);
    cairo_select_font_face(cairo, style.face == FACE_MONO ? "DejaVu Sans Mono" : "DejaVu Sans",
                           CAIRO_FONT_SLANT_NORMAL,
                           style.face == FACE_BOLD ? CAIRO_FONT_WEIGHT_BOLD
                                                   : CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(cairo, style.size);
    return cairo;
}

double canvas_measure(canvas_t *canvas, text_style_t style, const char *text)
{
    cairo_text_extents_t extents;
    cairo_text_extents(with_font(canvas, style), text, &extents);
    return extents.x_advance;
}

void canvas_write(canvas_t *canvas, point_t start, bool upwards, text_style_t style,
                  const char *text)
{
    cairo_t *cairo = with_font(canvas, style);
    set_colour(cairo, style.colour, 1);
    cairo_move_to(cairo, start.x, start.y);
    if (upwards) {
        cairo_rotate(cairo, -M_PI_2); /* until the next `zoomed` */
    }
    cairo_show_text(cairo, text);
    cairo_new_path(cairo);
}

raster_t canvas_begin_raster(canvas_t *canvas, box_t area)
{
    (void)area;
    cairo_surface_t *surface = cairo_get_target(canvas->device);
    cairo_surface_flush(surface);
    return (raster_t){
        .pixels = (uint32_t *)(void *)cairo_image_surface_get_data(surface),
        .width = cairo_image_surface_get_width(surface),
        .height = cairo_image_surface_get_height(surface),
        .stride = cairo_image_surface_get_stride(surface) / (int)sizeof(uint32_t),
        .zoom = canvas->zoom,
    };
}

void canvas_end_raster(canvas_t *canvas)
{
    cairo_surface_mark_dirty(cairo_get_target(canvas->device));
}
