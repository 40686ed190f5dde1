/* The parts of `disk info` and `disk formats`, each as JSON and in words. */
#ifndef COBRA80_TOOLS_DISK_DESCRIBE_H
#define COBRA80_TOOLS_DISK_DESCRIBE_H

#include "images/cpmfs/check.h"
#include "images/image.h"
#include "tools/disk/output.h"

json_t *describe_geometry(const image_t *image);
void print_geometry(const json_t *geometry);

json_t *describe_format(const format_t *format);
void print_format(const json_t *format);

/* One finding of `disk check`. */
json_t *describe_fault(const cpmfs_fault_t *fault);

/* Prints the format for cpmtools. Returns an exit status. */
int print_diskdef(const format_t *format);

/* A line under a heading, which may be empty. */
void print_field(const char *heading, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* An array of strings, with the heading beside the first. */
void print_fields(const char *heading, const json_t *lines);

#endif
