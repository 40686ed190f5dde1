/* ED: the context editor. A command is [-][n|#|:line]letter, and a line may hold many. */
#include "roms/utilities/ed/buffer.h"
#include "roms/utilities/ed/command_line.h"
#include "roms/utilities/ed/files.h"
#include "roms/utilities/ed/insert.h"
#include "roms/utilities/ed/library.h"
#include "roms/utilities/ed/screen.h"
#include "roms/utilities/ed/strings.h"
#include "roms/utilities/runtime/console.h"
#include "roms/utilities/runtime/parse.h"

enum { PAGE_LINES = 23, POLLS_PER_SLEEP = 1300 };

static bool backward;
static uint16_t count;

static char *line_target(uint16_t lines)
{
    return backward || !lines ? lines_back(lines) : lines_ahead(lines);
}

static char *character_target(void)
{
    return backward ? characters_back(count) : characters_ahead(count);
}

static void show_pages(void)
{
    do {
        if (count) {
            move_to(line_target(PAGE_LINES));
            count--;
        }
        type_to(lines_ahead(PAGE_LINES));
    } while (count && gap_end != text_end && gap_start != text_start);
}

static void verify(void)
{
    if (count) {
        numbering = !backward;
        return;
    }
    show_number(buffer_free());
    put_char('/');
    show_number(buffer_size());
    show_newline();
}

static void doze(void)
{
    for (; count; count--) {
        for (uint16_t polls = POLLS_PER_SLEEP; polls; polls--) {
            check_for_break('Z');
        }
    }
}

static bool is_confirmed(char command)
{
    put_newline();
    put_char(command);
    put_text("-(Y/N)?");
    char answer = to_upper(get_char());
    show_newline();
    return answer == 'Y';
}

static _Noreturn void leave(void)
{
    transfer_lines(0);
    quit();
}

/* The commands that could do harm by a slip, and so must stand alone. */
static void obey_lone(char command)
{
    if (command == 'E' || command == 'H') {
        save_file();
    } else if (is_confirmed(command)) {
        discard_changes();
    } else {
        return;
    }
    if (command == 'E') {
        follow_new_file();
    }
    if (command == 'E' || command == 'Q') {
        leave();
    }
    open_files();
}

/* The commands that take no sign. */
static void obey_forward(char command)
{
    switch (backward ? 0 : command) {
    case 'A':
        append_lines(count);
        break;
    case 'F':
        find(count);
        break;
    case 'J':
        juxtapose(count);
        break;
    case 'M':
        start_macro(count);
        break;
    case 'N':
        find_in_file(count);
        break;
    case 'R':
        read_library();
        break;
    case 'S':
        substitute(count);
        break;
    case 'W':
        write_lines(count);
        break;
    case 'X':
        transfer_lines(count);
        break;
    case 'Z':
        doze();
        break;
    default:
        interrupt(BAD_COMMAND);
    }
}

static void obey(char command)
{
    switch (command) {
    case '\r':
        if (is_first_command()) {
            move_to(line_target(count));
            type_to(lines_ahead(1));
        }
        break;
    case 'B':
        move_to(backward ? text_end : text_start);
        break;
    case 'C':
        move_to(character_target());
        break;
    case 'D':
        delete_to(character_target());
        break;
    case 'K':
        delete_to(line_target(count));
        break;
    case 'L':
        move_to(line_target(count));
        break;
    case 'P':
        show_pages();
        break;
    case 'T':
        type_to(line_target(count));
        break;
    case 'U':
        upper_case = !backward;
        break;
    case 'V':
        verify();
        break;
    default:
        obey_forward(command);
    }
}

static void read_number(void)
{
    for (count = 0; is_digit(last_char); read_command_char()) {
        count = (uint16_t)(count * 10 + (uint8_t)(last_char - '0'));
    }
}

/* Turns a line number in `count` into a direction and a distance. */
static void aim_at_line(void)
{
    backward = count <= current_line;
    count = (uint16_t)(backward ? current_line - count : count - current_line);
}

/* Reads up to the command's letter. False for "line:", which is a whole command. */
static bool read_count(void)
{
    backward = last_char == '-';
    if (backward) {
        read_command_char();
    }
    count = 1;
    if (last_char == '#') {
        count = UINT16_MAX;
        read_command_char();
    } else if (last_char == ':') {
        read_command_char();
        read_number();
        aim_at_line();
        count += !backward; /* a range includes its last line */
    } else if (is_digit(last_char)) {
        read_number();
        return last_char != ':';
    }
    return true;
}

static void run_command(void)
{
    if (to_upper(read_command_start()) == 'I') {
        upper_case_command = last_char == 'I';
        insert();
    } else if (read_count()) {
        char command = to_upper(last_char);
        upper_case_command = command == last_char;
        last_char = command;
        if (is_whole_line() && is_one_of(command, "EHOQ")) {
            obey_lone(command);
        } else {
            obey(command);
        }
    } else {
        aim_at_line();
        move_to(line_target(count));
    }
}

int main(void)
{
    name_files();
    transfer_lines(0);
    open_files();
    (void)setjmp(next_command_line);
    for (;;) {
        run_command();
    }
}
