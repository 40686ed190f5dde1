/* The inspector's picture of a whole image, for `cobra80 disk map`. */
#ifndef COBRA80_TOOLS_INSPECTOR_MAP_PICTURE_H
#define COBRA80_TOOLS_INSPECTOR_MAP_PICTURE_H

#include "tools/chart/map_wish.h"
#include "tools/inspector/inspector.h"

void map_picture_prepare(inspector_t *inspector, const map_wish_t *wish);

/* Lays it out, and returns its size. The canvas only measures text. */
point_t map_picture_measure(inspector_t *inspector, canvas_t *canvas);
void map_picture_draw(inspector_t *inspector, canvas_t *canvas);

#endif
