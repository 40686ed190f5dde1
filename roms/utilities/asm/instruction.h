/* The 8080's instructions. One with a bad operand still takes its full length. */
#ifndef COBRA80_ROMS_UTILITIES_ASM_INSTRUCTION_H
#define COBRA80_ROMS_UTILITIES_ASM_INSTRUCTION_H

/* Assembles the instruction that the current token names. */
void assemble_instruction(void);

#endif
