/* How time and memory grow with the input: each command on growth.sh's files, at two scales. */
#ifndef COBRA80_TOOLS_BENCH_GROWTH_H
#define COBRA80_TOOLS_BENCH_GROWTH_H

#include <stdbool.h>

/* False if a run failed. */
bool report_growth(void);

#endif
