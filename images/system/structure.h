/* Whether some bytes are a CCP and a BDOS, judged by their jumps and addresses alone. */
#ifndef COBRA80_IMAGES_SYSTEM_STRUCTURE_H
#define COBRA80_IMAGES_SYSTEM_STRUCTURE_H

#include "images/system.h"

enum { CCP_HEAD_SIZE = 6, CCP_PAGES = 8 };

/* How many addresses a CCP that begins with these bytes could be linked for; 0 if none could. */
unsigned structure_link_addresses(const uint8_t head[CCP_HEAD_SIZE], uint16_t addresses[CCP_PAGES]);

/* Higher the more of `bytes` is in its right place, if the first is at `ccp`. */
unsigned structure_score(const uint8_t bytes[SYSTEM_MAX_SIZE], uint16_t ccp);

/* Whether the CCP is there, whatever follows it. */
bool structure_has_ccp(const uint8_t bytes[SYSTEM_MAX_SIZE], uint16_t ccp);

/* From `system->ccp`, sets the kind and the other addresses. False unless both parts are whole. */
bool structure_identify(const uint8_t bytes[SYSTEM_MAX_SIZE], system_t *system);

#endif
