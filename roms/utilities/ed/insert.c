#include "roms/utilities/ed/insert.h"

#include "roms/utilities/ed/buffer.h"
#include "roms/utilities/ed/command_line.h"
#include "roms/utilities/ed/screen.h"
#include "roms/utilities/ed/strings.h"
#include "roms/utilities/runtime/console.h"

enum { CONTROL_R = 0x12, CONTROL_U = 0x15, CONTROL_X = 0x18, RUBOUT = 0x7F };

/* Where the typing on this row of the screen began, in the buffer and on the screen. */
static char *row_start;
static uint8_t row_column;

static void start_row(char mark)
{
    column = 0;
    show_line_number(current_line, mark);
    row_start = gap_start;
    row_column = column;
}

static void insert_newline(void)
{
    need_room(2);
    insert_char('\r');
    insert_char('\n');
}

/* The console has echoed all but control characters. */
static void insert_typed(char mark)
{
    if (is_spelt_out(last_char)) {
        show_char(last_char);
    } else {
        column = column_after(column, last_char);
    }
    if (row_start > gap_start) {
        row_start = gap_start; /* rubbed out past it */
    }
    if (last_char == CONTROL_L) {
        insert_newline();
    } else {
        insert_char(in_chosen_case(last_char));
    }
    if (at_line_start()) {
        start_row(mark);
    }
}

static void erase_to(char *place)
{
    delete_to(place);
    if (row_start > gap_start) {
        row_start = gap_start;
    }
    uint8_t wanted = row_column;
    for (const char *c = row_start; c != gap_start; c++) {
        wanted = column_after(wanted, *c);
    }
    for (; column > wanted; column--) {
        put_text("\b \b");
    }
}

/* As on a printing terminal, the character that goes is shown again. */
static void rub_out(void)
{
    if (gap_start != text_start) {
        delete_to(gap_start - 1);
        show_char(*gap_start);
    }
}

static void obey_key(void)
{
    switch (last_char) {
    case '\r':
        put_char('\n');
        insert_newline();
        start_row(' ');
        break;
    case '\b':
        if (column) {
            put_char(' '); /* undoes the echo */
        }
        if (gap_start > row_start) {
            erase_to(gap_start - 1);
        }
        break;
    case RUBOUT:
        rub_out();
        break;
    case CONTROL_X:
        erase_to(lines_back(0));
        break;
    case CONTROL_U:
        delete_to(lines_back(0));
        show_newline();
        start_row(' ');
        break;
    case CONTROL_R:
        show_newline();
        type_to(lines_back(0));
        break;
    default:
        insert_typed(' ');
    }
}

static void insert_from_keyboard(void)
{
    start_row(' ');
    while ((last_char = get_char()) != END_OF_TEXT) {
        obey_key();
    }
    if (numbering) {
        show_newline();
    }
}

void insert(void)
{
    if (read_command_char() == '\r') {
        insert_from_keyboard();
        return;
    }
    for (; last_char != END_OF_TEXT; read_command_char()) {
        if (last_char == '\r') {
            insert_newline();
            return;
        }
        insert_typed('*');
    }
}
