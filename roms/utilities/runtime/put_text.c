#include "roms/utilities/runtime/console.h"

void put_char(char c)
{
    bdos(BDOS_CONSOLE_OUTPUT, c);
}

void put_text(const char *text)
{
    for (; *text; text++) {
        if (*text == '\n') {
            put_char('\r');
        }
        put_char(*text);
    }
}

void put_newline(void)
{
    put_text("\n");
}
