/* SUBMIT: expands a .SUB file into $$$.SUB, which holds one command a record, last first. */
#include "roms/utilities/runtime/console.h"
#include "roms/utilities/runtime/directory.h"
#include "roms/utilities/runtime/parse.h"
#include "roms/utilities/runtime/stream.h"

#include <string.h>

enum {
    LONGEST_COMMAND = RECORD_SIZE - 3, /* a record has a length before it, and 00h $ after it */
    MOST_COMMANDS = 128,               /* the CCP reads only one extent */
    CONTROL_MASK = 0x1F,
};

static stream_t input;
static const char *arguments;
static uint16_t line_number;
static char current; /* the last character read */

/* The commands fill free memory, each followed by its length, so as to be read backwards. */
static uint8_t *commands_end;
static uint8_t *commands_limit;
static uint8_t length;

static _Noreturn void fail_on_line(const char *message)
{
    put_text("\nError On Line ");
    for (uint8_t place = 100; place != 1; place /= 10) {
        if (line_number < place) {
            put_char('0');
        }
    }
    put_decimal(line_number, 0);
    put_char(' ');
    fail(message);
}

static _Noreturn void overflow(void)
{
    fail_on_line("Command Buffer Overflow");
}

static void advance(void)
{
    current = to_upper(stream_get_text(&input));
}

static void store(uint8_t byte)
{
    if (commands_end >= commands_limit) {
        overflow();
    }
    *commands_end++ = byte;
}

static void append(char c)
{
    if (length++ == LONGEST_COMMAND) {
        fail_on_line("Command Too Long");
    }
    store(c);
}

/* Argument 0 is the file's name. One that was not given is empty. */
static void append_argument(uint8_t wanted)
{
    const char *at = arguments;
    do {
        for (at = skip_spaces(at); *at && *at != ' '; at++) {
            if (!wanted) {
                append(*at);
            }
        }
    } while (wanted--);
}

static void expand_dollar(void)
{
    advance();
    if (current == '$') {
        append('$');
    } else if (is_digit(current)) {
        append_argument((uint8_t)(current - '0'));
    } else {
        fail_on_line("Parameter Error");
    }
}

static void expand_control(void)
{
    advance();
    if (current < 'A' || current > 'Z') {
        fail_on_line("Invalid Control Character");
    }
    append(current & CONTROL_MASK);
}

/* A line ends with CR, LF, both, or the end of the file. */
static void expand_line(void)
{
    if (line_number > MOST_COMMANDS) {
        overflow();
    }
    for (length = 0; !is_one_of(current, "\r\n\x1A"); advance()) {
        if (current == '$') {
            expand_dollar();
        } else if (current == '^') {
            expand_control();
        } else {
            append(current);
        }
    }
    store(length);
    if (current == '\r') {
        advance();
    }
    if (current == '\n') {
        advance();
    }
}

static void write_commands(void)
{
    bdos_at(BDOS_DELETE, &submit_file);
    if (bdos_at(BDOS_MAKE, &submit_file) == BDOS_FAILED) {
        fail_on_line("Directory Full");
    }
    while (commands_end != free_memory) {
        length = *--commands_end;
        commands_end -= length;
        default_buffer[0] = length;
        memcpy(default_buffer + 1, commands_end, length);
        default_buffer[1 + length] = 0;
        default_buffer[2 + length] = '$';
        if (bdos_at(BDOS_WRITE, &submit_file)) {
            /* The file holds the last commands, which must not run without the first. */
            bdos_at(BDOS_CLOSE, &submit_file);
            bdos_at(BDOS_DELETE, &submit_file);
            fail_on_line("Disk Write Error");
        }
    }
    if (bdos_at(BDOS_CLOSE, &submit_file) == BDOS_FAILED) {
        fail_on_line("Cannot Close, Read/Only?");
    }
}

int main(void)
{
    arguments = command_tail();
    line_number = 1;
    commands_end = free_memory;
    commands_limit = memory_below_ccp();
    copy_file_name(&input.fcb, &default_fcb, "SUB");
    if (!stream_open_text(&input, default_buffer, RECORD_SIZE)) {
        fail_on_line("No 'SUB' File Present");
    }
    for (advance(); current != END_OF_TEXT; line_number++) {
        expand_line();
    }
    write_commands();
    warm_boot();
}
