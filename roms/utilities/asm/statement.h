/* Statements: labels, directives and conditional assembly. */
#ifndef COBRA80_ROMS_UTILITIES_ASM_STATEMENT_H
#define COBRA80_ROMS_UTILITIES_ASM_STATEMENT_H

#include "roms/utilities/runtime/cpm.h"

/* Goes through the source once, up to END. Returns END's operand, or 0. */
uint16_t assemble_pass(void);

#endif
