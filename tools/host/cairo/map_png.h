/* The inspector's picture of an image, as a PNG. `cobra80 disk map` finds this in the module. */
#ifndef COBRA80_TOOLS_HOST_CAIRO_MAP_PNG_H
#define COBRA80_TOOLS_HOST_CAIRO_MAP_PNG_H

#include "images/image.h"
#include "tools/chart/map_wish.h"

/* Appends the file's bytes. False without memory. */
typedef bool map_png_draw_t(const image_t *image, const char *name, const map_wish_t *wish,
                            buffer_t *png);
map_png_draw_t map_png_draw;

#endif
