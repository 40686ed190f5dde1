/* RS232: shows and sets the serial line. Its settings are one byte: pp x bb vvv. */
#include "roms/utilities/runtime/console.h"
#include "roms/utilities/runtime/extension.h"
#include "roms/utilities/runtime/parse.h"

enum { SPEED = 0x07, LENGTH = 0x18, HANDSHAKE = 0x20, PARITY = 0xC0 };

typedef struct {
    char word[sizeof "IGNORE"];
    uint8_t field;
    uint8_t value;
} setting_t;

static const setting_t settings[] = {
    {"150", SPEED, 0},
    {"300", SPEED, 1},
    {"600", SPEED, 2},
    {"1200", SPEED, 3},
    {"2400", SPEED, 4},
    {"4800", SPEED, 5},
    {"9600", SPEED, 6},
    {"19200", SPEED, 7},
    {"5", LENGTH, 0x00},
    {"6", LENGTH, 0x08},
    {"7", LENGTH, 0x10},
    {"8", LENGTH, 0x18},
    {"NONE", PARITY, 0x00},
    {"IGNORE", PARITY, 0x40},
    {"EVEN", PARITY, 0x80},
    {"ODD", PARITY, 0xC0},
    {"NOXON", HANDSHAKE, 0x00},
    {"XON", HANDSHAKE, 0x20},
    {"", 0, 0},
};

static uint8_t line;

static const char *skip_separators(const char *text)
{
    while (*text == ' ' || *text == ',') {
        text++;
    }
    return text;
}

/* Returns the next word. */
static const char *apply_word(const char *text)
{
    for (const setting_t *setting = settings; setting->field; setting++) {
        const char *rest = after_prefix(text, setting->word);
        if (rest && (!*rest || skip_separators(rest) != rest)) {
            line = (uint8_t)((line & ~setting->field) | setting->value);
            return skip_separators(rest);
        }
    }
    fail("Usage: RS232 [setting...]\n"
         "  150 300 600 1200\n"
         "  2400 4800 9600 19200\n"
         "  5 6 7 8\n"
         "  NONE IGNORE EVEN ODD\n"
         "  XON NOXON");
}

static void show(uint8_t field, const char *title)
{
    const setting_t *setting = settings;
    while (setting->field != field || setting->value != (line & field)) {
        setting++;
    }
    put_text(title);
    put_text(setting->word);
    put_newline();
}

int main(void)
{
    need_extension();
    line = extension(EXTENSION_GET_SERIAL, 0);
    const char *text = skip_separators(command_tail());
    if (*text) {
        while (*text) {
            text = apply_word(text);
        }
        extension(EXTENSION_SET_SERIAL, line);
    }
    show(SPEED, "Baud:      ");
    show(LENGTH, "Bits:      ");
    show(PARITY, "Parity:    ");
    show(HANDSHAKE, "Handshake: ");
    return 0;
}
