#include "video/keymap.h"

#include "video/dialect.h"

const keymap_t wordstar_keys = {
    "\005", "\030", "\004", "\023", "\021S", "\021D", "\022", "\003", "\026", "\007",
};

static const keymap_t application_keys = {
    "\033OA", "\033OB", "\033OC", "\033OD", "\033[H", [KEYMAP_DELETE] = "\177",
};

const char *keymap_codes(const terminal_t *terminal, bool wordstar, keymap_key_t key)
{
    if (wordstar) {
        return wordstar_keys[key];
    }
    if (speaks_ansi(terminal) && terminal->modes & MODE_APPLICATION_ARROWS) {
        return application_keys[key];
    }
    return (*dialect_in_use(terminal)->keys)[key];
}
