/* What a CoBra's boot ROM would load from a disk. Only a trial can tell whether that works. */
#ifndef COBRA80_BIOS_BOOTING_LOADER_H
#define COBRA80_BIOS_BOOTING_LOADER_H

#include "images/format.h"

typedef enum { BOOT_NO_LOADER, BOOT_SYS_COM, BOOT_80K_LOADER } boot_loader_t;

/* Other makers' disks may have a SYS.COM too, and its failure on a CoBra is no news. */
bool boot_is_cobra_format(const format_t *format);

boot_loader_t boot_find_loader(disk_t *disk, const format_t *format);

/* Many other makers' disks have a .SYS file too, and a trial that fails is slow. This is false if
 * our 80K ROM would not find that file, if it cannot be a program for address 0, or on a disk of
 * CP/M 3. */
bool boot_80k_is_worth_trying(disk_t *disk, const format_t *format);

#endif
