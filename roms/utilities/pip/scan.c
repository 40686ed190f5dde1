/* PIP's command line: devices, drives, file names, and options in brackets. */
#include "roms/utilities/pip/pip.h"

#include <string.h>

enum { USER_COUNT = 32, DEVICE_NAME_SIZE = 3 };

uint8_t options['Z' - 'A' + 1];
const char *scan_at;
const char *token_start;
device_t token_device;
fcb_t token_file;
bool token_has_options;
uint8_t token_user;
const char *start_string;
const char *quit_string;
uint8_t own_user;

bool take(char c)
{
    if (*scan_at != c) {
        return false;
    }
    scan_at++;
    return true;
}

static char take_any(void)
{
    return to_upper(*scan_at++);
}

static bool at_delimiter(void)
{
    return ends_name(*scan_at);
}

static const char *scan_string(void)
{
    const char *string = scan_at;
    while (*scan_at && take_any() != END_OF_TEXT) {
    }
    return string;
}

static uint8_t scan_number(void)
{
    if (!is_digit(*scan_at)) {
        return 1;
    }
    uint16_t number = 0;
    while (is_digit(*scan_at)) {
        uint8_t digit = (uint8_t)(take_any() - '0');
        number = (uint16_t)(number * 10 + digit);
        if (number > UINT8_MAX) {
            number = UINT8_MAX;
        }
    }
    return (uint8_t)number;
}

static void scan_option(void)
{
    char letter = take_any();
    if (letter == 'S') {
        start_string = scan_string();
        OPTION('S') = 1;
    } else if (letter == 'Q') {
        quit_string = scan_string();
        OPTION('Q') = 1;
    } else if (letter == 'G') {
        token_user = scan_number();
    } else if (letter >= 'A' && letter <= 'Z') {
        OPTION(letter) = scan_number();
    } else if (letter != ' ') {
        abandon("BAD PARAMETER");
    }
}

static void scan_options(void)
{
    token_has_options = take('[');
    if (token_has_options) {
        while (*scan_at && !take(']')) {
            scan_option();
        }
    }
    if (token_user >= USER_COUNT) {
        abandon("INVALID USER NUMBER");
    }
}

/* False if it is too long. */
static bool scan_field(uint8_t size, char *field)
{
    scan_at = parse_name_field(scan_at, field, size);
    if (at_delimiter()) {
        return true;
    }
    scan_at++;
    return false;
}

static token_t scan_name(void)
{
    if (!scan_field(NAME_SIZE, token_file.name)) {
        return TOKEN_OTHER;
    }
    if (take(':')) {
        if (scan_at - token_start == DEVICE_NAME_SIZE + 1) {
            token_device = find_device(token_file.name);
        }
        return token_device == DEVICE_DISK ? TOKEN_OTHER : TOKEN_DEVICE;
    }
    if (take('.') && !scan_field(TYPE_SIZE, token_file.name + NAME_SIZE)) {
        return TOKEN_OTHER;
    }
    return TOKEN_FILE;
}

static token_t scan_after_drive(void)
{
    token_file.drive = (uint8_t)(take_any() - 'A' + 1);
    scan_at++;
    if ((uint8_t)(token_file.drive - 1) > 'Z' - 'A') {
        return TOKEN_OTHER;
    }
    scan_at = skip_spaces(scan_at);
    return at_delimiter() ? TOKEN_DRIVE : scan_name();
}

token_t scan_token(void)
{
    token_start = scan_at = skip_spaces(scan_at);
    token_device = DEVICE_DISK;
    if (!*scan_at) {
        return TOKEN_END; /* the last source's options still hold for the end of the file */
    }
    if (at_delimiter()) {
        scan_at++;
        return TOKEN_OTHER;
    }
    memset(options, 0, sizeof options);
    token_user = own_user;
    memset(token_file.name, ' ', FULL_NAME_SIZE);
    token_file.drive = (uint8_t)(bdos_ask(BDOS_CURRENT_DISK) + 1);
    token_t token = scan_at[1] == ':' ? scan_after_drive() : scan_name();
    if (token != TOKEN_OTHER) {
        scan_options();
    }
    return token;
}
