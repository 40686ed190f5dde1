#include "video/keymap.h"

typedef char keymap_t[KEYMAP_KEYS][4];

static const keymap_t wordstar_keys = {
    "\005", "\030", "\004", "\023", "\021S", "\021D", "\022", "\003", "\026", "\007",
};

static const keymap_t application_keys = {
    "\033OA", "\033OB", "\033OC", "\033OD", "\033[H", [KEYMAP_DELETE] = "\177",
};

static const keymap_t terminal_keys[TERMINAL_KINDS] = {
    [TERMINAL_COBRA] = {[KEYMAP_DELETE] = "\177"},
    [TERMINAL_ADM3A] = {"\013", "\012", "\014", "\010", "\036", [KEYMAP_DELETE] = "\177"},
    [TERMINAL_TELEVIDEO] = {"\013", "\012", "\014", "\010", "\036", [KEYMAP_DELETE] = "\177"},
    [TERMINAL_VT52] = {"\033A", "\033B", "\033C", "\033D", "\033H", [KEYMAP_DELETE] = "\177"},
    [TERMINAL_ANSI] = {"\033[A", "\033[B", "\033[C", "\033[D", "\033[H", [KEYMAP_DELETE] = "\177"},
};

const char *keymap_codes(const terminal_t *terminal, bool wordstar, keymap_key_t key)
{
    terminal_kind_t dialect = terminal_dialect(terminal);
    if (wordstar) {
        return wordstar_keys[key];
    }
    if (dialect == TERMINAL_ANSI && terminal->modes & MODE_APPLICATION_ARROWS) {
        return application_keys[key];
    }
    return terminal_keys[dialect][key];
}
