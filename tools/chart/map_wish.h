/* What `cobra80 disk map` is asked to show. */
#ifndef COBRA80_TOOLS_CHART_MAP_WISH_H
#define COBRA80_TOOLS_CHART_MAP_WISH_H

#include "tools/chart/legend.h"

typedef struct {
    colouring_t colouring;
    long picked;     /* an index for chart_file, or -1 */
    bool shows_flux; /* of the track at `place`, and not the map */
    bool has_sector; /* and of that only the sector with its number */
    sector_place_t place;
    unsigned revolution; /* from 1, or 0 for the usual one */
} map_wish_t;

#endif
