/* Whether some bytes are a CCP and a BDOS, judged by their jumps and addresses alone. */
#ifndef COBRA80_IMAGES_SYSTEM_STRUCTURE_H
#define COBRA80_IMAGES_SYSTEM_STRUCTURE_H

#include "images/system.h"

enum { CCP_HEAD_SIZE = 6, CCP_PAGES = 8 };
enum { LOWEST_CCP = 0x2000 }; /* which leaves out MOVCPM's copy, linked at 0 */

/* How many addresses a CCP that begins with these bytes could be linked for; 0 if none could. */
unsigned structure_link_addresses(const uint8_t head[CCP_HEAD_SIZE], uint16_t addresses[CCP_PAGES]);

/* Whether the CCP is there, whatever follows it. */
bool structure_has_ccp(const uint8_t bytes[SYSTEM_MAX_SIZE], uint16_t ccp);

/* From `system->ccp`, sets the kind and the other addresses. False unless both parts are whole. */
bool structure_identify(const uint8_t bytes[SYSTEM_MAX_SIZE], system_t *system);

/* The value of `odd_serial`, for a system whose `bytes` start with its CCP. */
uint16_t structure_odd_serial(const uint8_t *bytes, const system_t *system);

#endif
