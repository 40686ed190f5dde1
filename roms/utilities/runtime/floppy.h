/* The CoBra's drives and its disk formats, for CDISK and FORMAT. */
#ifndef COBRA80_ROMS_UTILITIES_RUNTIME_FLOPPY_H
#define COBRA80_ROMS_UTILITIES_RUNTIME_FLOPPY_H

#include "roms/utilities/runtime/extension.h"

enum { FLOPPY_DRIVES = 4, FORMAT_COUNT = 6 };

/* What a drive holds, as EXTENSION_GET_FORMAT says. A disk that the 8272 cannot reach counts as a
 * folder, but has a format's name. */
enum { MEDIUM_8_INCH, MEDIUM_5_INCH, MEDIUM_FOLDER, MEDIUM_NONE = 0xFF };

typedef struct {
    char name[sizeof "cobra-720"];
    uint8_t medium;
    const char *description;
} floppy_format_t;

/* The drive, from 0, and the format in a command tail such as " B: COBRA-5". */
extern uint8_t chosen_drive;
extern const floppy_format_t *chosen_format; /* NULL if none is named */

/* False if the tail is empty. Anything malformed ends the program with `usage`. */
bool parse_drive_and_format(const char *usage);

/* Prints the usage and the formats, and ends the program. */
_Noreturn void fail_with_formats(const char *usage);

/* The format of that name, in either case, or NULL. */
const floppy_format_t *find_format(const char *name);

/* Prints chosen_drive as "B: ". */
void put_chosen_drive(void);
_Noreturn void fail_on_drive(const char *message);

/* Ends the program unless chosen_drive holds a floppy disk, of chosen_format's size if there is
 * one. Leaves the name of its present format in format_name. */
void need_floppy(void);

/* Tells the BIOS. End with a warm boot, so that the BDOS reads the disk anew. */
void apply_format(void);

#endif
