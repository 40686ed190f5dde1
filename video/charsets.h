/* The terminals' graphics sets: the glyph for each character, or 0 where it stays as it is. */
#ifndef COBRA80_VIDEO_CHARSETS_H
#define COBRA80_VIDEO_CHARSETS_H

#include "video/dialect.h"

extern const uint8_t charset_heath[ASCII_CODES], charset_dec[ASCII_CODES];
extern const uint8_t charset_osborne[ASCII_CODES], charset_televideo[ASCII_CODES];

/* These are for bytes from 80h up. */
extern const uint8_t charset_amstrad[ASCII_CODES], charset_cpc[ASCII_CODES];
extern const uint8_t charset_pc[ASCII_CODES];

#endif
