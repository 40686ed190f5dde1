#include "roms/utilities/runtime/console.h"

char *get_line(char *buffer, uint8_t size)
{
    buffer[0] = (char)(size - 3);
    bdos_at(BDOS_READ_LINE, buffer);
    buffer[2 + (uint8_t)buffer[1]] = 0;
    return buffer + 2;
}
