/* The console, through the BDOS, so that CTRL/P, CTRL/S and XSUB work. */
#ifndef COBRA80_ROMS_UTILITIES_RUNTIME_CONSOLE_H
#define COBRA80_ROMS_UTILITIES_RUNTIME_CONSOLE_H

#include "roms/utilities/runtime/cpm.h"

void put_char(char c);

/* Each \n in the text goes out as CR LF. */
void put_text(const char *text);
void put_newline(void);

void put_hex_byte(uint8_t value);
void put_hex_word(uint16_t value);

/* The digit for the low four bits. */
char hex_digit(uint8_t value);

/* Padded on the left with spaces to `width`. */
void put_decimal(uint16_t value, uint8_t width);

/* Waits for a key, and echoes it. */
char get_char(void);

/* Whether a key was waiting. It is used up. */
bool key_pressed(void);

/* Reads an edited line of up to size - 3 characters, and returns it, ended with 0. It lies at
 * buffer + 2, after its length. */
char *get_line(char *buffer, uint8_t size);

#endif
