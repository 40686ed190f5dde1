/* Command tails and file names. */
#ifndef COBRA80_ROMS_UTILITIES_RUNTIME_PARSE_H
#define COBRA80_ROMS_UTILITIES_RUNTIME_PARSE_H

#include "roms/utilities/runtime/cpm.h"

char to_upper(char c);
bool is_digit(char c);

/* 0 to 15, or NOT_HEX. Letters are upper case. */
enum { NOT_HEX = 0xFF };
uint8_t hex_value(char c);

/* Whether `c`, which is not 0, is in `set`. */
bool is_one_of(char c, const char *set);

const char *skip_spaces(const char *text);

/* What follows `prefix`, in either case, or NULL if the text does not start with it. */
const char *after_prefix(const char *text, const char *prefix);

/* A copy of what follows the program's name, ended with 0. Call it before using default_buffer. */
const char *command_tail(void);

/* True of a space, a control character, and = . : ; , < > [ ]. */
bool ends_name(char c);

/* Copies a name or a type, with * as a run of ?. Returns its end, or what does not fit. */
const char *parse_name_field(const char *text, char *field, uint8_t size);

/* Clears the FCB and fills it from [d:]name[.type], after any spaces. Returns where the name ends,
 * or NULL if the drive is beyond P, or the name or type is too long. */
const char *parse_file_name(const char *text, fcb_t *fcb);

bool has_wildcard(const fcb_t *fcb);

#endif
