/* Cuts the source into tokens, a line at a time, and copies it to the listing. A line ends with
 * CR LF, or with either alone. */
#ifndef COBRA80_ROMS_UTILITIES_ASM_SCANNER_H
#define COBRA80_ROMS_UTILITIES_ASM_SCANNER_H

#include "roms/utilities/asm/tokens.h"

enum { LONGEST_TOKEN = 64 };

/* The current token. A name is in upper case, without its dollar signs, and ends with 0. */
extern uint8_t token;
extern uint16_t token_value;
extern char token_text[LONGEST_TOKEN + 1];
extern uint8_t token_length;

void start_source(void);

/* Moves to the next line. False if there is none. */
bool start_line(void);

/* Scans the first token of the line's next statement, after any line number. False if there is
 * none. */
bool start_statement(void);

/* Scans the next token, but stays at END_OF_STATEMENT. */
void next_token(void);

/* Steps over the token if it is of this kind. */
bool accept(uint8_t kind);

/* Whatever is left of the statement is an error. */
void finish_statement(void);

#endif
