/* Whether a disk boots on a CoBra can only be told by trying. */
#ifndef COBRA80_BIOS_TRIAL_H
#define COBRA80_BIOS_TRIAL_H

#include "bios/computer.h"

/* Boots a computer of its own, with the medium alone and write-protected in `drive`. True if a
 * system comes up, can read its disk, and waits for the user. */
bool trial_reaches_prompt(const machine_config_t *config, const medium_t *medium, unsigned drive);

#endif
