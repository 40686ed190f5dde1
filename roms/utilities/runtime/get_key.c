#include "roms/utilities/runtime/console.h"

char get_char(void)
{
    return (char)bdos_ask(BDOS_CONSOLE_INPUT);
}

bool key_pressed(void)
{
    if (!bdos_ask(BDOS_CONSOLE_STATUS)) {
        return false;
    }
    get_char();
    return true;
}
