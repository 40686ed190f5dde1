/* Finding a BDOS of CP/M 1.4 or 2, or of a clone, that images/system.h does not find: one in a
 * file, in any order of sectors, of another size, or with no CCP just before it. The search starts
 * from the BDOS's entry. Its calls then say where its BIOS is, and the CCP is looked for last. */
#ifndef COBRA80_IMAGES_SYSTEM_IMAGE_H
#define COBRA80_IMAGES_SYSTEM_IMAGE_H

#include "images/system.h"

enum { SYSTEM_IMAGE_SIZE = 0x2000, SYSTEM_MAX_BDOS = 0x1700, SYSTEM_MAX_MAKERS_BIOS = 0x3000 };
enum { SYSTEM_ORIGIN_SIZE = 48 };

typedef struct {
    system_t layout; /* it has no pieces; if there is no whole CCP, `ccp` equals `bdos` */
    uint8_t bytes[SYSTEM_IMAGE_SIZE];            /* from the CCP to the end of the BDOS */
    uint16_t makers_size;                        /* 0 if the maker's BIOS was not found */
    uint8_t makers_bios[SYSTEM_MAX_MAKERS_BIOS]; /* from its jump table on; the end is a guess */
    char origin[SYSTEM_ORIGIN_SIZE];             /* for the user: "CPM.SYS" */
} system_image_t;

/* False if there is no whole BDOS. The reason is empty unless a damaged one was seen. */
bool system_image_on_tracks(const disk_t *disk, const format_t *format, system_image_t *image,
                            problem_t *reason);
bool system_image_in_file(disk_t *disk, const format_t *format, system_image_t *image,
                          problem_t *reason);

#endif
