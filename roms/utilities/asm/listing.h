/* The listing, built a line at a time: an error letter, an address, up to five bytes of code, and
 * from column 16 the source. A line with an error also goes to the console. */
#ifndef COBRA80_ROMS_UTILITIES_ASM_LISTING_H
#define COBRA80_ROMS_UTILITIES_ASM_LISTING_H

#include "roms/utilities/runtime/cpm.h"

/* The error letters. */
enum {
    MISSING_COMMA = 'C',
    BAD_DATA = 'D',
    BAD_EXPRESSION = 'E',
    BAD_LABEL = 'L',
    NOT_IMPLEMENTED = 'N',
    TOO_LONG = 'O',
    PHASE_ERROR = 'P',
    BAD_REGISTER = 'R',
    BAD_SYNTAX = 'S',
    UNDEFINED = 'U',
    BAD_VALUE = 'V',
};

/* The first pass only finds the symbols' values; the final one writes. */
extern bool final_pass;

/* Set by flag_error, and cleared by whoever starts a statement. */
extern bool statement_failed;

/* Whether any line of the final pass had an error. */
extern bool assembly_failed;

/* A line shows its first error. */
void flag_error(char letter);

/* Takes back the line's error. */
void forgive_error(void);

void start_listing_line(void);
void list_source(char c);
void list_address(uint16_t address);
void list_equate(uint16_t value);
void list_byte(uint8_t byte, uint16_t address);
void finish_listing_line(void);

#endif
