/* Our own CCP, for a disk's BDOS that has none that works. */
#ifndef COBRA80_BIOS_BOOTING_OUR_CCP_H
#define COBRA80_BIOS_BOOTING_OUR_CCP_H

#include "bios/bios.h"

/* Puts it in place of the system's CCP, if there is one. False if there is no room. Under CP/M 3
 * it has no loader for RSXs. */
bool our_ccp_install(bios_system_t *system);

#endif
