#include "tools/window/canvas.h"

#include <math.h>

enum { UNZOOMED_WIDTH = 1320, UNZOOMED_HEIGHT = 860 };
enum { SMALLEST_WIDTH = 480, SMALLEST_HEIGHT = 320, DEPTH = 32 };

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
