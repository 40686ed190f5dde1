/* The rig's BIOS. Each entry leads to an OUT to the port of its own number. */
#ifndef COBRA80_TEST_CPM_RIG_BIOS_H
#define COBRA80_TEST_CPM_RIG_BIOS_H

#include "test/cpm/rig.h"

/* Where a call of the BDOS returns to: it ends the run. */
enum { RIG_RETURN_ADDRESS = RIG_BIOS + 0x100 + 3 * 32 };

void rig_install_bios(rig_t *rig);

/* Carries out the entry in `trap`. False, with `outcome` set, if that ends the run. */
bool rig_serve_bios(rig_t *rig);

#endif
