/* Finding a CCP and BDOS on a disk's system tracks, by their structure: the jumps at their heads
 * agree on one address, and read in the right order their calls land where routines begin. Only
 * sectors that no file can own are searched. docs/booting.md lists the layouts that are covered. */
#ifndef COBRA80_IMAGES_SYSTEM_H
#define COBRA80_IMAGES_SYSTEM_H

#include "images/format.h"

enum { SYSTEM_MAX_SIZE = 0x1600, SYSTEM_MAX_PIECES = 48, SYSTEM_SERIAL_SIZE = 6 };
enum { SYSTEM_BIOS_ENTRIES = 17 };

typedef enum { SYSTEM_CPM_1_3, SYSTEM_CPM_1_4, SYSTEM_CPM_2, SYSTEM_CPM_3 } system_kind_t;

/* The next `length` bytes of the system are at `offset` in this sector. */
typedef struct {
    sector_place_t place; /* with the ID field as it is on the disk */
    uint16_t offset, length;
} system_piece_t;

typedef struct {
    system_kind_t kind;
    uint16_t ccp, bdos, bios; /* where each was linked; the BDOS is entered at bdos + 6 */
    bool inverted;            /* stored complemented */
    bool reversed;            /* each sector is stored backwards; offsets count after turning it */
    unsigned piece_count;
    system_piece_t pieces[SYSTEM_MAX_PIECES]; /* bios - ccp bytes in all */
    /* 0, or the address of the CCP's serial number if it differs from the one at `bdos`. Such a
     * CCP halts at the first program, unless the loader copies the BDOS's over it. */
    uint16_t odd_serial;
    bool two_bitmaps; /* its BDOS keeps a second allocation vector behind the first */
    uint16_t end; /* 0, or where the BDOS ends if that is not at the BIOS; never from system_find */
} system_t;

/* False, with the reason, when the disk has no whole system. */
bool system_find(const disk_t *disk, const format_t *format, system_t *system, problem_t *reason);

/* The system's bytes, read without the controller. */
bool system_read(const disk_t *disk, const system_t *system, uint8_t bytes[SYSTEM_MAX_SIZE]);

/* Whether the system can use a disk in that format. A 1.x BDOS takes every disk for the one format
 * that is built into it, and would ruin any other. */
bool system_suits_format(system_kind_t kind, const uint8_t bytes[SYSTEM_MAX_SIZE],
                         const format_t *format);

/* The same, for a BIOS that undoes the BDOS's skew, as some makers' did. Then only the sizes of the
 * file system must be those that are built in; sectors may have any size and any order. */
bool system_suits_file_system(system_kind_t kind, const uint8_t bytes[SYSTEM_MAX_SIZE],
                              const dpb_t *dpb);

/* The record on a track that a 1.x BDOS means by this sector, or UINT16_MAX. */
unsigned system_record_of_sector(system_kind_t kind, const uint8_t bytes[SYSTEM_MAX_SIZE],
                                 unsigned sector);

#endif
