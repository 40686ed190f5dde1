/* The ways to a CP/M 3 BDOS. Each fills in all of the system but its CCP and its origins. */
#ifndef COBRA80_IMAGES_SYSTEM_PLUS_PARTS_H
#define COBRA80_IMAGES_SYSTEM_PLUS_PARTS_H

#include "images/buffer.h"
#include "images/system_plus.h"

enum {
    PLUS_SCB_AT = 0x9C, /* in its page */
    PLUS_RESIDENT_SIZE = 0x600,
    PLUS_BANKED_SIZE = 0x2E00,
    PLUS_NON_BANKED_SIZE = 0x1F00, /* up to the end of the SCB; hashing may follow */
    PLUS_BIOS_ENTRIES = 33,
};

/* Offsets in the SCB. */
enum {
    PLUS_SCB_VERSION = 0x05,
    PLUS_SCB_WIDTH = 0x1A,
    PLUS_SCB_PAGE_LENGTH = 0x1C,
    PLUS_SCB_SELF = 0x3A,
    PLUS_SCB_CLOCK = 0x58,
    PLUS_SCB_COMMON = 0x5D,
    PLUS_SCB_ERROR_JUMP = 0x5F,
    PLUS_SCB_TOP_OF_TPA = 0x62,
    PLUS_SCB_SIZE = 0x64,
};

/* From a system that GENCPM has linked, anywhere in these bytes. The reason is set only if they
 * have a system control block. */
bool plus_extract(const uint8_t *bytes, size_t size, system_plus_t *system, problem_t *reason);

/* From RESBDOS3.SPR and BNKBDOS3.SPR; or from BDOS3.SPR, if `banked` is NULL. */
bool plus_link(const buffer_t *resident, const buffer_t *banked, system_plus_t *system,
               problem_t *reason);

#endif
