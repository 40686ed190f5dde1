#include "roms/utilities/ed/screen.h"

#include "roms/utilities/ed/buffer.h"
#include "roms/utilities/ed/command_line.h"
#include "roms/utilities/runtime/console.h"

enum { TAB_WIDTH = 8, NUMBER_WIDTH = 5, MARGIN = NUMBER_WIDTH + 3 };

bool numbering = true;
uint8_t column;

bool is_spelt_out(char c)
{
    return c < ' ' && c != '\t' && c != '\r' && c != '\n';
}

uint8_t column_after(uint8_t at, char c)
{
    if (c == '\t') {
        at |= TAB_WIDTH - 1;
    } else if (is_spelt_out(c)) {
        at++;
    } else if (c == '\n') {
        return 0;
    }
    return (uint8_t)(at + 1);
}

void show_char(char c)
{
    column = column_after(column, c);
    if (is_spelt_out(c)) {
        put_char('^');
        c += '@';
    }
    put_char(c);
}

void show_newline(void)
{
    put_newline();
    column = 0;
}

void show_number(uint16_t number)
{
    if (number) {
        put_decimal(number, NUMBER_WIDTH);
    } else {
        put_text("     ");
    }
}

void show_line_number(uint16_t number, char mark)
{
    if (numbering) {
        show_number(number);
        put_text(": ");
        put_char(mark);
        column = MARGIN;
    }
}

void show_prompt(void)
{
    if (numbering && !column) {
        show_line_number(gap_end == text_end ? 0 : current_line, '*');
    } else {
        put_char('*');
    }
}

void type_to(const char *place)
{
    static const char *at, *end;
    static uint16_t line;
    static bool starts_line;
    line = current_line;
    if (place >= gap_end) {
        at = gap_end;
        end = place;
        starts_line = at_line_start();
    } else {
        at = place;
        end = gap_start;
        line -= count_lines(at, end);
        starts_line = true;
    }
    if (starts_line && column) {
        show_newline();
    }
    for (; at != end; at++) {
        if (starts_line) {
            show_line_number(line, ' ');
            check_for_break('T');
        }
        show_char(*at);
        starts_line = *at == '\n';
        if (starts_line) {
            line++;
        }
    }
}
