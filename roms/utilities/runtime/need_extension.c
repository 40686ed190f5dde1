#include "roms/utilities/runtime/extension.h"

/* From the warm boot entry. CP/M 3 has two more jumps in the signature's usual place. */
enum { USUAL_SIGNATURE_AT = 96 - 3, PLUS_SIGNATURE_AT = 102 - 3, JUMP_SIZE = 3, OPCODE_JP = 0xC3 };

void need_extension(void)
{
    extension_block = format_name;
    const uint8_t *signature = warm_boot_entry + USUAL_SIGNATURE_AT;
    if (*signature == OPCODE_JP) {
        signature = warm_boot_entry + PLUS_SIGNATURE_AT;
    }
    if (signature[0] != 'C' || signature[1] != '8' || signature[2] != '0' || !signature[3]) {
        fail("This needs cobra80's BIOS.\nAnother BIOS is running.");
    }
    extension_entry = signature - JUMP_SIZE;
}
