/* Our own CCP and BDOS (roms/cpm), linked for any address.
 *
 * Both systems have the standard sizes: 800h bytes of CCP, then E00h of BDOS, then the BIOS. The
 * BIOS enters the CCP at +0 (cold) or +3 (warm) with C = user * 16 + drive. The BDOS is entered at
 * +6 by a JP, and its four error vectors follow that. */
#ifndef COBRA80_BIOS_OWN_SYSTEM_H
#define COBRA80_BIOS_OWN_SYSTEM_H

#include <stdbool.h>
#include <stdint.h>

enum { OWN_SYSTEM_MAX_SIZE = 0x1600, OWN_CCP_SIZE = 0x800 };

typedef struct {
    uint16_t ccp, bdos, bios;
    uint8_t bytes[OWN_SYSTEM_MAX_SIZE]; /* from ccp up to bios */
} own_system_t;

/* CP/M 2.2, or Personal CP/M, for a BIOS at that address. False if the address is not the start of
 * a page, or leaves no room for a program below the system. */
bool own_system_build(own_system_t *system, bool personal, uint16_t bios_address);

/* The CCP of our 2.2 alone, for the start of any page. */
bool own_system_build_ccp(uint8_t bytes[OWN_CCP_SIZE], uint16_t address);

#endif
