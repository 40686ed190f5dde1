/* What the disk commands say of an image's slices. */
#ifndef COBRA80_TOOLS_DISK_SLICES_H
#define COBRA80_TOOLS_DISK_SLICES_H

#include "tools/disk/operand.h"

/* An array, which is empty unless there are several. */
json_t *describe_slices(const request_t *request, const image_operand_t *operand);
void print_slices(const json_t *slices, long shown);

/* For a command that looks at only the first. */
void warn_of_other_slices(const image_operand_t *operand);

#endif
