/* Text from the host, which may be anything. */
#ifndef COBRA80_TOOLS_SESSION_UTF8_H
#define COBRA80_TOOLS_SESSION_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { UTF8_INVALID = 0xFFFD };

/* Takes a character from a string that is not empty. A faulty byte gives UTF8_INVALID. */
uint32_t utf8_take(const char **text);

/* Copies whole characters, with '?' for control codes, C1 included, and for faults. All text from
 * outside passes through here on its way to a terminal. `to` may be `from`. */
void utf8_copy_printable(char *to, size_t size, const char *from);

/* Whether it is a byte of a character other than the first. */
bool utf8_continues(char byte);

void utf8_drop_last(char *text);

/* The character itself, the nearest in ASCII, or -1. */
int utf8_to_ascii(uint32_t character);

#endif
