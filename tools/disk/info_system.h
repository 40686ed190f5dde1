/* The part of `disk info` that says which system a disk has, and whether it boots. */
#ifndef COBRA80_TOOLS_DISK_INFO_SYSTEM_H
#define COBRA80_TOOLS_DISK_INFO_SYSTEM_H

#include "images/image.h"
#include "tools/disk/output.h"

json_t *describe_system(const image_t *image);
void print_system(const json_t *system);

#endif
