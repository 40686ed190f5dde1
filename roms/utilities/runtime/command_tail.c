#include "roms/utilities/runtime/parse.h"

#include <string.h>

const char *command_tail(void)
{
    static char tail[RECORD_SIZE];
    memcpy(tail, default_buffer + 1, RECORD_SIZE - 1);
    tail[default_buffer[0] % RECORD_SIZE] = 0;
    return tail;
}
