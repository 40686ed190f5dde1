/* What the editor shows: text with its tabs and control characters spelt out, line numbers, and
 * the prompt. */
#ifndef COBRA80_ROMS_UTILITIES_ED_SCREEN_H
#define COBRA80_ROMS_UTILITIES_ED_SCREEN_H

#include "roms/utilities/runtime/cpm.h"

extern bool numbering;

/* Where the cursor is thought to be. A line number is shown only in column 0. */
extern uint8_t column;

/* The column after `c` is shown in column `at`. */
uint8_t column_after(uint8_t at, char c);

/* Whether `c` is shown as ^ and a letter. */
bool is_spelt_out(char c);

void show_char(char c);
void show_newline(void);

/* In five columns, which are blank for 0. */
void show_number(uint16_t number);

/* If numbering is on, the number, a colon, a space and `mark`. */
void show_line_number(uint16_t number, char mark);

void show_prompt(void);

/* Shows the text between the pointer and `place`. */
void type_to(const char *place);

#endif
