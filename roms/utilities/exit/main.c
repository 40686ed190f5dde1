/* EXIT: leaves the emulator, with an exit status. */
#include "roms/utilities/runtime/extension.h"
#include "roms/utilities/runtime/parse.h"

int main(void)
{
    need_extension();
    const char *text = skip_spaces(command_tail());
    uint16_t status = 0;
    for (; is_digit(*text) && status <= UINT8_MAX; text++) {
        status = (uint16_t)(status * 10 + *text - '0');
    }
    if (status > UINT8_MAX || *skip_spaces(text)) {
        fail("Usage: EXIT [0-255]");
    }
    extension(EXTENSION_EXIT, (uint8_t)status);
    return 0;
}
