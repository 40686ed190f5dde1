/* One definition of a diskdefs file, and the way from it to a format. */
#ifndef COBRA80_IMAGES_DISKDEFS_DEFINITION_H
#define COBRA80_IMAGES_DISKDEFS_DEFINITION_H

#include "images/format.h"
#include "images/span.h"

#define EXACT_PREFIX "#cobra80 "

/* Those up to BOOTTRK must be given; BOOTSEC may stand in for it. */
typedef enum {
    SECLEN,
    TRACKS,
    SECTRK,
    BLOCKSIZE,
    MAXDIR,
    BOOTTRK,
    BOOTSEC,
    DIRBLKS,
    SKEW,
    LOGICALEXTENTS,
    NUMBER_KEYS
} number_key_t;

extern const char *const DISKDEF_KEYS[NUMBER_KEYS];

/* One definition, as written. */
typedef struct {
    char name[FORMAT_NAME_SIZE];
    unsigned line; /* of its first word; 0 between definitions */
    unsigned values[NUMBER_KEYS];
    bool given[NUMBER_KEYS];
    unsigned skewtab[FORMAT_MAX_SECTORS];
    unsigned skewtab_count;
    uint64_t offset;
    bool has_sides, has_encoding, has_first_id;
    unsigned first_id;
    side_order_t sides;
    encoding_t encoding;
    span_t libdsk_format;
    bool raw_alternates; /* a raw image has both sides of each cylinder in turn, as libdsk does */
    span_t exact;        /* our own notation, from a comment */
} diskdef_t;

/* Takes the sides, IDs and density from libdsk:format. A name that libdsk has not built in, or
 * whose tracks are not the definition's, leaves them open. */
void diskdef_apply_libdsk(diskdef_t *def);

/* The definition must be complete. */
bool diskdef_to_format(const diskdef_t *def, format_t *format, problem_t *problem);

/* The format in our own comment, which holds only until someone edits the lines below it. */
bool diskdef_exact_format(const diskdef_t *def, format_t *format);

#endif
