/* The assembler's three files: NAME.ASM, NAME.HEX and NAME.PRN. A failure ends the program. */
#ifndef COBRA80_ROMS_UTILITIES_ASM_FILES_H
#define COBRA80_ROMS_UTILITIES_ASM_FILES_H

#include "roms/utilities/runtime/stream.h"

/* An output's drive, if it has no file. */
enum { TO_CONSOLE = 'X' - 'A' + 1, TO_NOWHERE = 'Z' - 'A' + 1 };

extern stream_t source_file, hex_file, listing_file;

/* Takes the name and the three drive letters from the command line. */
void name_files(void);

void rewind_source(void);
void create_outputs(void);
void close_outputs(void);

/* These write to `output`, which is one of the two. */
extern stream_t *output;
void write_char(char c);
void write_newline(void);

/* Gives up in the middle of the work. */
_Noreturn void abandon(const char *cause);

#endif
