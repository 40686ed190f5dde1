/* The machine code: the location counter, and Intel hex lines of up to 16 bytes. */
#ifndef COBRA80_ROMS_UTILITIES_ASM_CODE_H
#define COBRA80_ROMS_UTILITIES_ASM_CODE_H

#include "roms/utilities/runtime/cpm.h"

/* Where the next byte goes. */
extern uint16_t location;

void emit_byte(uint8_t byte);
void emit_word(uint16_t word);

/* Writes what is left, and the closing line with the program's entry point. */
void finish_code(uint16_t entry);

#endif
