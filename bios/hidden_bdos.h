/* Our CP/M 2.2 with its BDOS in a bank of its own, which leaves programs the most memory. Private
 * to bios/.
 *
 * To a program the BDOS seems one page long. That page has the serial number, the entry and the
 * error vectors, and these lead to gates: stubs at which the BIOS changes banks. At the way in it
 * lends the BDOS copies of the call's FCB, text and DMA buffer, and at the way out it takes back
 * what has changed. The jump table and the disk tables are in common memory, as ever. All the state
 * is in the guest's memory. */
#ifndef COBRA80_BIOS_HIDDEN_BDOS_H
#define COBRA80_BIOS_HIDDEN_BDOS_H

#include "bios/bios.h"

/* Personal CP/M has its loader in the BDOS, so that must stay in sight. */
static inline bool bdos_is_hidden(const bios_system_t *system)
{
    return system->own.kind == OWN_CPM_22 && system->own.highest_bios == BIOS_HIGHEST_POSSIBLE;
}

/* Sets the layout and the bytes of what programs see. */
bool hidden_bdos_link(bios_system_t *system, uint16_t bios_address);

/* At every boot, once those bytes are in the programs' bank, which must be selected. */
void hidden_bdos_load(const bios_t *bios, machine_t *machine);

#endif
