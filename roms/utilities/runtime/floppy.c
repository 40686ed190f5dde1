#include "roms/utilities/runtime/floppy.h"
#include "roms/utilities/runtime/console.h"
#include "roms/utilities/runtime/parse.h"

#include <string.h>

static const floppy_format_t formats[FORMAT_COUNT] = {
    {"ibm-3740", MEDIUM_8_INCH, "  8\"     241K"}, {"cobra-8", MEDIUM_8_INCH, "   8\"     248K"},
    {"junior-5", MEDIUM_5_INCH, "  5.25\"  169K"}, {"cobra-5", MEDIUM_5_INCH, "   5.25\"  198K"},
    {"cobra-720", MEDIUM_5_INCH, " 5.25\"  698K"}, {"cobra-800", MEDIUM_5_INCH, " 5.25\"  792K"},
};

uint8_t chosen_drive;
const floppy_format_t *chosen_format;

_Noreturn void fail_with_formats(const char *usage)
{
    put_text(usage);
    for (const floppy_format_t *format = formats; format != formats + FORMAT_COUNT; format++) {
        put_text("\n  ");
        put_text(format->name);
        put_text(format->description);
    }
    fail("");
}

const floppy_format_t *find_format(const char *name)
{
    for (const floppy_format_t *format = formats; format != formats + FORMAT_COUNT; format++) {
        const char *rest = after_prefix(name, format->name);
        if (rest && !*skip_spaces(rest)) {
            return format;
        }
    }
    return NULL;
}

bool parse_drive_and_format(const char *usage)
{
    const char *text = skip_spaces(command_tail());
    if (!*text) {
        return false;
    }
    chosen_drive = (uint8_t)(*text - 'A');
    if (chosen_drive >= FLOPPY_DRIVES || text[1] != ':') {
        fail_with_formats(usage);
    }
    text = skip_spaces(text + 2);
    chosen_format = find_format(text);
    if (*text && !chosen_format) {
        fail_with_formats(usage);
    }
    return true;
}

void put_chosen_drive(void)
{
    put_char((char)('A' + chosen_drive));
    put_text(": ");
}

_Noreturn void fail_on_drive(const char *message)
{
    put_chosen_drive();
    fail(message);
}

void need_floppy(void)
{
    uint8_t medium = extension(EXTENSION_GET_FORMAT, chosen_drive);
    if (medium == MEDIUM_NONE) {
        fail_on_drive("has no disk");
    }
    if (medium == MEDIUM_FOLDER) {
        fail_on_drive(*format_name ? "is no floppy disk" : "is a folder, not a disk");
    }
    if (chosen_format && chosen_format->medium != medium) {
        fail_on_drive(medium == MEDIUM_8_INCH ? "holds an 8\" disk, but\nthat is a 5.25\" format"
                                              : "holds a 5.25\" disk, but\nthat is an 8\" format");
    }
}

void apply_format(void)
{
    memcpy(format_name, chosen_format->name, sizeof chosen_format->name);
    if (extension(EXTENSION_SET_FORMAT, chosen_drive)) {
        fail_on_drive("cannot take that format");
    }
}
