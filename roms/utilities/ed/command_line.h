/* Where the editor's commands come from: a typed line, or a macro that repeats the end of one.
 * Also its errors, which drop the rest of the line. */
#ifndef COBRA80_ROMS_UTILITIES_ED_COMMAND_LINE_H
#define COBRA80_ROMS_UTILITIES_ED_COMMAND_LINE_H

#include "roms/utilities/runtime/cpm.h"

#include <setjmp.h>

enum { BAD_COMMAND = '?', BUFFER_FULL = '>', CANNOT_REPEAT = '#', NO_LIBRARY = 'O' };

/* Where `interrupt` goes on. */
extern jmp_buf next_command_line;

/* The last character read or inserted, which an error names. */
extern char last_char;

/* Prints BREAK "x" AT c. */
_Noreturn void interrupt(char cause);

/* Interrupts if a key has been pressed. */
void check_for_break(char command);

/* Prompts for a new line when the last is used up. A line ends with a carriage return. */
char read_command_char(void);

/* The same, where a command begins: a macro may start again here. */
char read_command_start(void);

/* Whether the command being read is the first of a typed line, and whether it is all of it. */
bool is_first_command(void);
bool is_whole_line(void);

/* Repeats the rest of the line. A count of 0 or 1 means until an error. */
void start_macro(uint16_t count);

#endif
