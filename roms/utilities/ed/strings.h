/* The commands that take strings: F, N, S and J. A string ends at CTRL/Z or at the end of the
 * line, and CTRL/L in it stands for CR LF. */
#ifndef COBRA80_ROMS_UTILITIES_ED_STRINGS_H
#define COBRA80_ROMS_UTILITIES_ED_STRINGS_H

#include "roms/utilities/runtime/cpm.h"

enum { CONTROL_L = 0x0C };

/* Whether the current command was typed in upper case, which puts its text into upper case. */
extern bool upper_case_command;

/* A character of the current command's text, in the case that it is to have. */
char in_chosen_case(char c);

/* Reads one string, and returns it, ended with 0. */
const char *read_name(void);

void find(uint16_t count);
void find_in_file(uint16_t count);
void substitute(uint16_t count);
void juxtapose(uint16_t count);

#endif
