/* CDISK: shows and chooses the format in which a drive's disk is read and written. */
#include "roms/utilities/runtime/console.h"
#include "roms/utilities/runtime/floppy.h"

static void show_drive(void)
{
    uint8_t medium = extension(EXTENSION_GET_FORMAT, chosen_drive);
    put_chosen_drive();
    if (medium == MEDIUM_NONE) {
        put_text("no disk");
    } else if (medium == MEDIUM_FOLDER) {
        put_text(*format_name ? (const char *)format_name : "a folder");
    } else {
        put_text(medium == MEDIUM_8_INCH ? "8\"    " : "5.25\" ");
        put_text(format_name);
    }
    put_newline();
}

int main(void)
{
    need_extension();
    if (!parse_drive_and_format("Usage: CDISK [d: [format]]")) {
        for (; chosen_drive != FLOPPY_DRIVES; chosen_drive++) {
            show_drive();
        }
        return 0;
    }
    if (!chosen_format) {
        show_drive();
        return 0;
    }
    need_floppy();
    apply_format();
    show_drive();
    warm_boot();
}
