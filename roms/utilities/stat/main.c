/* STAT: free space, file sizes and attributes, disk parameters, and device assignments. */
#include "roms/utilities/stat/stat.h"

const char indicators[SHOW][sizeof "$R/O"] = {"$R/O", "$R/W", "$SYS", "$DIR", "$S"};

static bool is_word(const char *text, const char *word)
{
    text = after_prefix(text, word);
    return text && *text <= ' ';
}

/* The action that the second word asks for. */
static action_t parse_indicator(const char *text)
{
    while (*text > ' ') {
        text++;
    }
    text = skip_spaces(text);
    if (!*text) {
        return SHOW;
    }
    for (uint8_t action = 0; action != SHOW; action++) {
        if (is_word(text, indicators[action])) {
            return action;
        }
    }
    fail("\nInvalid File Indicator");
}

/* Obeys what may follow "d:" besides a file name. */
static bool run_drive_command(const char *text)
{
    text = skip_spaces(text);
    if (*text == '=') {
        if (!is_word(skip_spaces(text + 1), "R/O")) {
            fail("\nInvalid Disk Assignment");
        }
        bdos_ask(BDOS_PROTECT_DISK);
    } else if (after_prefix(text, "DSK:")) {
        show_characteristics();
    } else if (after_prefix(text, "USR:")) {
        show_users();
    } else {
        return false;
    }
    return true;
}

int main(void)
{
    const char *text = skip_spaces(command_tail());
    if (default_fcb.drive) {
        select_drive((uint8_t)(default_fcb.drive - 1));
        if (run_drive_command(text + 2)) {
            return 0;
        }
    } else {
        select_drive(bdos_ask(BDOS_CURRENT_DISK));
        if (default_fcb.name[0] == ' ') {
            for_active_drives(show_access_and_space);
            put_newline();
            return 0;
        }
        if (run_device_commands(text)) {
            return 0;
        }
    }
    action_t action = parse_indicator(text);
    if (default_fcb.name[0] == ' ') {
        show_bytes_remaining();
    } else {
        process_files(action);
    }
    return 0;
}
