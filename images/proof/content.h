/* What a record holds, by its looks, and whether that is how a file of some type begins. */
#ifndef COBRA80_IMAGES_PROOF_CONTENT_H
#define COBRA80_IMAGES_PROOF_CONTENT_H

#include "images/format.h"

enum { FILE_TYPE_SIZE = 3, CONTROL_Z = 0x1A };

typedef enum {
    CONTENT_VIRGIN,   /* E5h throughout, as a formatter leaves it */
    CONTENT_UNIFORM,  /* one other value throughout */
    CONTENT_NOISE,    /* compressed, or random */
    CONTENT_TEXT_END, /* text up to a ^Z */
    CONTENT_TEXT,
    CONTENT_BINARY,
} content_t;

content_t content_of(const uint8_t record[RECORD_SIZE]);
/* A record of ^Z is one value too, though it counts as the end of a text. */
bool content_is_one_value(const uint8_t record[RECORD_SIZE]);

/* Whether its seams can tell anything. */
static inline bool content_has_pattern(content_t content)
{
    return content > CONTENT_NOISE;
}

/* A type is three letters, padded with spaces and without attributes. */
bool type_is_program(const uint8_t type[FILE_TYPE_SIZE]);
bool type_is_text(const uint8_t type[FILE_TYPE_SIZE]);

/* CP/M 3 keeps its system in such a file with the records last to first. */
bool type_may_run_backwards(const uint8_t type[FILE_TYPE_SIZE]);

/* The evidence, in bits, that this is the first record of a file of that type. */
int content_start_weight(const uint8_t type[FILE_TYPE_SIZE], const uint8_t record[RECORD_SIZE],
                         content_t content);

/* Whether it is an AMSDOS or +3DOS file's header, with the right checksum. */
bool content_is_header(const uint8_t record[RECORD_SIZE]);

#endif
