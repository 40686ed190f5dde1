/* Disks that carry our own CP/M: SYS.COM, and the commands. */
#ifndef COBRA80_BIOS_SYSTEM_DISK_H
#define COBRA80_BIOS_SYSTEM_DISK_H

#include "images/image.h"

#define SYSTEM_FILE_NAME "SYS.COM"

/* One of the CoBra's formats, by name: the four of its manual, or a later one. */
bool system_disk_format(const char *name, format_t *format);

/* Puts SYS.COM and the commands on a blank disk. Fails on a format that no boot ROM reads. */
bool system_disk_make_bootable(image_t *image, problem_t *problem);

/* The built-in disk. The caller closes it. */
bool system_disk_create(image_t *image, problem_t *problem);

#endif
