#include "roms/utilities/runtime/extension.h"

enum { SIGNATURE_AT = 96 - 3 }; /* from the warm boot entry */

void need_extension(void)
{
    const uint8_t *signature = warm_boot_entry + SIGNATURE_AT;
    if (signature[0] != 'C' || signature[1] != '8' || signature[2] != '0' || !signature[3]) {
        fail("This needs cobra80's BIOS.\nAnother BIOS is running.");
    }
}
