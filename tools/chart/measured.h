/* Puts a track's cells where the capture found their sectors. */
#ifndef COBRA80_TOOLS_CHART_MEASURED_H
#define COBRA80_TOOLS_CHART_MEASURED_H

#include "tools/chart/chart.h"

/* Does nothing unless every sector was measured. A missing one goes into a space that can hold it.
 */
void place_as_measured(chart_track_t track);

#endif
