/* A BASIC loop that waits for a key while it stirs its random numbers polls just as one that is
 * computing does. What tells them apart is what a key would do, so this tries some, and undoes it.
 */
#ifndef COBRA80_BIOS_KEY_PROBE_H
#define COBRA80_BIOS_KEY_PROBE_H

#include "bios/computer.h"

/* Whether the guest, silent if left alone, would soon answer an ordinary key. The computer is as
 * before afterwards. Its listener hears nothing, but the hooks on its machine do. */
bool key_probe_is_answered(computer_t *computer);

#endif
