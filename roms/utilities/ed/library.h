/* Text from and to other files: R reads NAME.LIB, and X collects lines in X$$$$$$$.LIB, which R
 * with no name reads. */
#ifndef COBRA80_ROMS_UTILITIES_ED_LIBRARY_H
#define COBRA80_ROMS_UTILITIES_ED_LIBRARY_H

#include "roms/utilities/runtime/cpm.h"

void read_library(void);

/* A count of 0 empties the collection. */
void transfer_lines(uint16_t count);

#endif
