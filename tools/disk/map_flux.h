/* `disk map --flux` without a picture: a track's intervals, and each revolution's verdicts. */
#ifndef COBRA80_TOOLS_DISK_MAP_FLUX_H
#define COBRA80_TOOLS_DISK_MAP_FLUX_H

#include "tools/chart/flux_track.h"
#include "tools/chart/map_wish.h"
#include "tools/disk/output.h"

json_t *describe_flux(const flux_track_t *track, const chart_t *chart, const map_wish_t *wish);
void print_flux(const char *path, const json_t *flux);

#endif
