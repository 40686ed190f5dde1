#include "tools/session/utf8.h"

#include <string.h>

enum { ASCII_END = 0x80, DELETE = 0x7F, LAST_CONTROL = 0x9F };

bool utf8_continues(char byte)
{
    return ((uint8_t)byte & 0xC0) == 0x80;
}

static bool is_character(uint32_t code)
{
    return code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF) &&
           (code < 0xFDD0 || code > 0xFDEF) && (code & 0xFFFE) != 0xFFFE;
}

uint32_t utf8_take(const char **text)
{
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    uint8_t first = (uint8_t) * (*text)++;
    if (first < ASCII_END) {
        return first;
    }
    unsigned more = first >= 0xF8 ? 0 : first >= 0xF0 ? 3 : first >= 0xE0 ? 2 : first >= 0xC0;
    uint32_t code = first & 0x3FU >> more;
    for (unsigned i = 0; i < more; i++) {
        if (!utf8_continues(**text)) {
            return UTF8_INVALID;
        }
        code = code << 6 | ((uint8_t) * (*text)++ & 0x3FU);
    }
    return more > 0 && code >= smallest[more] && is_character(code) ? code : UTF8_INVALID;
}

void utf8_copy_printable(char *to, size_t size, const char *from)
{
    size_t used = 0;
    while (*from) {
        const char *start = from;
        uint32_t code = utf8_take(&from);
        bool faulty =
            code < ' ' || (code >= DELETE && code <= LAST_CONTROL) || code == UTF8_INVALID;
        size_t length = faulty ? 1 : (size_t)(from - start);
        if (used + length >= size) {
            break;
        }
        memmove(to + used, faulty ? "?" : start, length);
        used += length;
    }
    to[used] = '\0';
}

void utf8_drop_last(char *text)
{
    size_t length = strlen(text);
    while (length > 0 && utf8_continues(text[--length])) {
    }
    text[length] = '\0';
}

int utf8_to_ascii(uint32_t character)
{
    static const char *const accented = "ăâîșşțţĂÂÎȘŞȚŢ‘’“”„–—−\u00A0";
    static const char plain[] = "aaissttAAISSTT''\"\"\"--- ";
    if (character < ASCII_END) {
        return (int)character;
    }
    const char *next = accented;
    for (const char *nearest = plain; *nearest; nearest++) {
        if (utf8_take(&next) == character) {
            return *nearest;
        }
    }
    return -1;
}
