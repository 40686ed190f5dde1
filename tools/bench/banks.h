/* What banks cost: our system under --memory max, whose BDOS is in a second bank, against the same
 * system in one. */
#ifndef COBRA80_TOOLS_BENCH_BANKS_H
#define COBRA80_TOOLS_BENCH_BANKS_H

#include <stdbool.h>

/* False if a run failed. */
bool report_banks(void);

#endif
