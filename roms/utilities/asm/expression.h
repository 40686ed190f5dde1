/* Expressions, in unsigned 16-bit arithmetic. From the tightest: * / MOD SHL SHR, then + -, then
 * NOT, then AND, then OR XOR. */
#ifndef COBRA80_ROMS_UTILITIES_ASM_EXPRESSION_H
#define COBRA80_ROMS_UTILITIES_ASM_EXPRESSION_H

#include "roms/utilities/runtime/cpm.h"

/* The value of $: where the instruction, or the item of a DB or DW, starts. */
extern uint16_t item_location;

/* Reads up to a comma or the end of the statement. The value is 0 if the statement has failed. */
uint16_t expression(void);

#endif
