/* File names, between the host and CP/M. A character that one side cannot hold is %XX on the host.
 */
#ifndef COBRA80_TOOLS_SESSION_FOLDER_NAMES_H
#define COBRA80_TOOLS_SESSION_FOLDER_NAMES_H

#include "images/cpmfs.h"

enum { NAME_STEM_SIZE = 8, HOST_NAME_SIZE = 3 * CPMFS_NAME_SIZE + 2 };

/* It has no padding, so memcmp orders it. */
typedef struct {
    uint8_t user;
    uint8_t name[CPMFS_NAME_SIZE];
} file_key_t;

/* A name as a directory entry holds it, with an attribute in bit 7 of each byte. */
void name_with_attributes(const uint8_t name[CPMFS_NAME_SIZE], uint16_t attributes,
                          uint8_t stored[CPMFS_NAME_SIZE]);

/* The reverse: it returns the attributes. */
uint16_t name_without_attributes(const uint8_t stored[CPMFS_NAME_SIZE],
                                 uint8_t name[CPMFS_NAME_SIZE]);

/* In upper case. False if the name does not fit CP/M. */
bool name_from_host(const char *host_name, uint8_t name[CPMFS_NAME_SIZE]);

/* Never empty, hidden or with a slash. A `variant` other than 0 ends the stem with ~ and itself. */
void name_to_host(const uint8_t name[CPMFS_NAME_SIZE], unsigned variant,
                  char host_name[HOST_NAME_SIZE]);

/* The same, but never the name of a user area's subfolder. */
void key_to_host(const file_key_t *key, unsigned variant, char host_name[HOST_NAME_SIZE]);

/* The user area whose subfolder has this name, or 0. */
unsigned name_area_number(const char *host_name);

#endif
