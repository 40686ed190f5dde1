#include "roms/utilities/ed/command_line.h"

#include "roms/utilities/ed/screen.h"
#include "roms/utilities/runtime/console.h"

enum { LONGEST_LINE = 128 };

jmp_buf next_command_line;
char last_char;

static char buffer[LONGEST_LINE + 3];
static char *line;
static uint8_t size; /* with the carriage return */
static uint8_t position, command_start;

static uint8_t macro_start; /* 0 when there is no macro */
static uint16_t repeats_left;

_Noreturn void interrupt(char cause)
{
    position = size;
    macro_start = 0;
    put_text("\nBREAK \"");
    put_char(cause);
    put_text("\" AT ");
    show_char(last_char);
    show_newline();
    longjmp(next_command_line, 1);
}

void check_for_break(char command)
{
    if (key_pressed()) {
        last_char = command;
        interrupt(CANNOT_REPEAT);
    }
}

static void read_line(void)
{
    show_prompt();
    line = get_line(buffer, sizeof buffer);
    size = buffer[1];
    line[size] = '\r';
    size++;
    position = 0;
    put_char('\n');
    column = 0;
}

char read_command_char(void)
{
    if (position == size) {
        if (macro_start) {
            interrupt(BAD_COMMAND);
        }
        read_line();
    }
    last_char = line[position];
    position++;
    return last_char;
}

char read_command_start(void)
{
    if (macro_start && position >= (uint8_t)(size - 1)) {
        if (repeats_left && !--repeats_left) {
            interrupt(CANNOT_REPEAT);
        }
        check_for_break('M');
        position = macro_start;
    }
    read_command_char();
    command_start = position;
    return last_char;
}

bool is_first_command(void)
{
    return command_start == 1;
}

bool is_whole_line(void)
{
    return size == 2;
}

void start_macro(uint16_t count)
{
    if (macro_start) {
        interrupt(BAD_COMMAND);
    }
    if (position != (uint8_t)(size - 1)) {
        macro_start = position;
        repeats_left = count > 1 ? count : 0;
    }
}
