#include "tools/host/cairo/map_png.h"

#include "tools/host/cairo/cairo_canvas.h"
#include "tools/inspector/map_picture.h"

static cairo_status_t append_bytes(void *context, const unsigned char *bytes, unsigned size)
{
    buffer_t *png = context;
    buffer_append(png, bytes, size);
    return png->failed ? CAIRO_STATUS_NO_MEMORY : CAIRO_STATUS_SUCCESS;
}

static bool draw(inspector_t *inspector, buffer_t *png)
{
    const double zoom = 1.5;
    canvas_t canvas;
    cairo_canvas_open(&canvas, NULL, 0, 1, 1, zoom);
    point_t size = map_picture_measure(inspector, &canvas);
    cairo_canvas_close(&canvas);
    bool drawn =
        cairo_canvas_open(&canvas, NULL, 0, (int)(size.x * zoom), (int)(size.y * zoom), zoom);
    if (drawn) {
        map_picture_draw(inspector, &canvas);
        drawn = cairo_surface_write_to_png_stream(cairo_get_target(canvas.device), append_bytes,
                                                  png) == CAIRO_STATUS_SUCCESS;
    }
    cairo_canvas_close(&canvas);
    return drawn;
}

bool map_png_draw(const image_t *image, const char *name, const map_wish_t *wish, buffer_t *png)
{
    inspector_t *inspector = inspector_open_image(image, name);
    if (!inspector) {
        return false;
    }
    map_picture_prepare(inspector, wish);
    bool drawn = draw(inspector, png);
    inspector_close(inspector);
    return drawn;
}
