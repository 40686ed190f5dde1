#include "tools/web/browser_canvas.h"

#include "tools/web/imports.h"

#include <math.h>
#include <stdlib.h>

/* A browser lends no pixels, so a raster is a copy of the area, which is put back afterwards. */
typedef struct {
    int width, height;
    int left, top, right, bottom;
    uint32_t pixels[];
} device_t;

bool browser_canvas_resize(canvas_t *canvas, int width, int height, double zoom)
{
    free(canvas->device);
    device_t *device = malloc(sizeof *device + (size_t)width * (size_t)height * sizeof(uint32_t));
    *canvas = (canvas_t){device, zoom, width / zoom, height / zoom};
    if (device) {
        *device = (device_t){.width = width, .height = height};
    }
    return device;
}

void canvas_move(canvas_t *canvas, point_t to)
{
    js_move(to.x * canvas->zoom, to.y * canvas->zoom);
}

void canvas_line(canvas_t *canvas, point_t to)
{
    js_line(to.x * canvas->zoom, to.y * canvas->zoom);
}

void canvas_arc(canvas_t *canvas, point_t centre, double radius, double from, double to)
{
    double zoom = canvas->zoom;
    js_arc(centre.x * zoom, centre.y * zoom, fmax(0, radius) * zoom, from, to);
}

void canvas_close_path(canvas_t *canvas)
{
    (void)canvas;
    js_close_path();
}

void canvas_paint(canvas_t *canvas, uint32_t colour, double opacity, double line_width)
{
    js_paint(colour, opacity, line_width * canvas->zoom);
}

double canvas_measure(canvas_t *canvas, text_style_t style, const char *text)
{
    return js_measure(text, style.face, style.size * canvas->zoom) / canvas->zoom;
}

void canvas_write(canvas_t *canvas, point_t start, bool upwards, text_style_t style,
                  const char *text)
{
    double zoom = canvas->zoom;
    js_write(text, style.face, style.size * zoom, style.colour, start.x * zoom, start.y * zoom,
             upwards);
}

static void copy_pixels(device_t *device, bool back)
{
    if (device->left < device->right && device->top < device->bottom) {
        js_copy_pixels(device->pixels + device->top * device->width + device->left, device->width,
                       device->left, device->top, device->right - device->left,
                       device->bottom - device->top, back);
    }
}

raster_t canvas_begin_raster(canvas_t *canvas, box_t area)
{
    device_t *device = canvas->device;
    double zoom = canvas->zoom;
    device->left = (int)fmax(0, floor(area.x * zoom));
    device->top = (int)fmax(0, floor(area.y * zoom));
    device->right = (int)fmin(device->width, ceil((area.x + area.width) * zoom));
    device->bottom = (int)fmin(device->height, ceil((area.y + area.height) * zoom));
    copy_pixels(device, false);
    return (raster_t){device->pixels, device->width, device->height, device->width, zoom};
}

void canvas_end_raster(canvas_t *canvas)
{
    copy_pixels(canvas->device, true);
}
