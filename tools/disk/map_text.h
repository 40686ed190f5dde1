/* `disk map` in the terminal: a line for each cylinder, and a symbol for each sector. */
#ifndef COBRA80_TOOLS_DISK_MAP_TEXT_H
#define COBRA80_TOOLS_DISK_MAP_TEXT_H

#include "tools/chart/legend.h"

void print_map(const char *path, const chart_t *chart, colouring_t colouring, bool in_colour);

#endif
