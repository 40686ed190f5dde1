#include "tools/terminal/mirror.h"

#include <string.h>

enum { SHORT_GAP = 24 }; /* up to this many cells are written again rather than jumped over */

static const terminal_cell_t blank = {.glyph = ' '};

static bool same(terminal_cell_t a, terminal_cell_t b)
{
    return memcmp(&a, &b, sizeof a) == 0;
}

/* The columns up to and including the last that is not blank. */
static unsigned length_of(const terminal_cell_t *cells, unsigned width)
{
    while (width > 0 && same(cells[width - 1], blank)) {
        width--;
    }
    return width;
}

static void forget_rows(mirror_t *mirror, unsigned first)
{
    for (unsigned row = first; row < TERMINAL_ROWS; row++) {
        for (unsigned column = 0; column < TERMINAL_COLUMNS; column++) {
            mirror->shown[row][column] = blank;
        }
    }
}

/* Takes the host's present line, which is empty, as that row. */
static void start_at(mirror_t *mirror, unsigned row)
{
    mirror->first = mirror->row = row;
    mirror->end = row + 1;
    mirror->column = 0;
    forget_rows(mirror, row);
}

void mirror_init(mirror_t *mirror, bool utf8)
{
    *mirror =
        (mirror_t){.width = TERMINAL_COLUMNS, .height = TERMINAL_ROWS, .utf8 = utf8, .pen = blank};
    start_at(mirror, 0);
}

void mirror_resize(mirror_t *mirror, unsigned width, unsigned height)
{
    mirror->width = width > 0 && width < TERMINAL_COLUMNS ? width : TERMINAL_COLUMNS;
    mirror->height = height > 0 && height < TERMINAL_ROWS ? height : TERMINAL_ROWS;
}

void mirror_free(mirror_t *mirror)
{
    buffer_free(&mirror->out);
}

static void set_pen(mirror_t *mirror, terminal_cell_t pen)
{
    enum { SGR_INK = 30, SGR_PAPER = 40 };
    static const char style_codes[] = "721458"; /* in the order of the STYLE_ bits */
    pen.glyph = ' ';
    pen.dots = 0;
    if (same(pen, mirror->pen)) {
        return;
    }
    mirror->pen = pen;
    buffer_printf(&mirror->out, "\033[0");
    for (unsigned bit = 0; style_codes[bit]; bit++) {
        if (pen.style >> bit & 1) {
            buffer_printf(&mirror->out, ";%c", style_codes[bit]);
        }
    }
    if (pen.ink) {
        buffer_printf(&mirror->out, ";%d", SGR_INK + pen.ink % COLOUR_CHOSEN);
    }
    if (pen.paper) {
        buffer_printf(&mirror->out, ";%d", SGR_PAPER + pen.paper % COLOUR_CHOSEN);
    }
    buffer_append_byte(&mirror->out, 'm');
}

static void put_cell(mirror_t *mirror, terminal_cell_t cell)
{
    set_pen(mirror, cell);
    if (mirror->utf8) {
        terminal_cell_append_utf8(cell, &mirror->out);
    } else {
        buffer_append_byte(&mirror->out, (uint8_t)glyph_to_ascii(cell.glyph));
    }
    mirror->shown[mirror->row][mirror->column++] = cell;
}

static void go_to_row(mirror_t *mirror, unsigned row)
{
    if (row < mirror->row) {
        buffer_printf(&mirror->out, "\033[%uA", mirror->row - row);
        mirror->row = row;
    }
    for (; mirror->row < row; mirror->row++) {
        set_pen(mirror, blank);
        buffer_append_byte(&mirror->out, '\n');
        mirror->column = 0;
    }
    if (row >= mirror->end) {
        mirror->end = row + 1;
    }
    if (mirror->end - mirror->first > mirror->height) {
        mirror->first = mirror->end - mirror->height;
    }
}

static void go_to(mirror_t *mirror, unsigned row, unsigned column)
{
    go_to_row(mirror, row);
    /* After the last column, terminals disagree on where the cursor is. */
    if (column + 1 == mirror->column && mirror->column < mirror->width) {
        buffer_append_byte(&mirror->out, '\b');
        mirror->column = column;
    } else if (column < mirror->column) {
        buffer_append_byte(&mirror->out, '\r');
        mirror->column = 0;
    }
    if (column - mirror->column > SHORT_GAP) {
        buffer_printf(&mirror->out, "\033[%uC", column - mirror->column);
        mirror->column = column;
    }
    while (mirror->column < column) {
        put_cell(mirror, mirror->shown[row][mirror->column]);
    }
}

static bool row_differs(const mirror_t *mirror, unsigned row, const terminal_cell_t *cells)
{
    return memcmp(cells, mirror->shown[row], mirror->width * sizeof *cells) != 0;
}

static void draw_row(mirror_t *mirror, unsigned row, const terminal_cell_t *cells)
{
    terminal_cell_t *shown = mirror->shown[row];
    unsigned length = length_of(cells, mirror->width);
    bool shortened = length_of(shown, mirror->width) > length;
    for (unsigned column = 0; column < length; column++) {
        if (!same(cells[column], shown[column])) {
            go_to(mirror, row, column);
            put_cell(mirror, cells[column]);
        }
    }
    if (shortened) {
        go_to(mirror, row, length);
        set_pen(mirror, blank);
        buffer_printf(&mirror->out, "\033[K");
        memcpy(shown, cells, sizeof mirror->shown[row]);
    }
}

static void scroll(mirror_t *mirror, const terminal_cell_t *departed)
{
    if (mirror->first == 0) {
        draw_row(mirror, 0, departed);
    }
    if (mirror->row == 0) {
        go_to_row(mirror, 1);
    }
    memmove(mirror->shown[0], mirror->shown[1], sizeof mirror->shown - sizeof mirror->shown[0]);
    forget_rows(mirror, TERMINAL_ROWS - 1);
    mirror->first -= mirror->first > 0;
    mirror->end--;
    mirror->row--;
}

void mirror_follow(mirror_t *mirror, const terminal_t *terminal)
{
    if (terminal->effects & TERMINAL_SCROLLED_UP) {
        scroll(mirror, terminal->departed);
    }
    if (terminal->effects & TERMINAL_RANG) {
        buffer_append_byte(&mirror->out, '\a');
    }
}

static void erase_from(mirror_t *mirror, unsigned row)
{
    go_to(mirror, row, 0);
    set_pen(mirror, blank);
    buffer_printf(&mirror->out, "\033[J");
}

/* Draws afresh if the guest has gone back to rows that are out of reach. */
static void reach_changes(mirror_t *mirror, const terminal_t *terminal)
{
    unsigned highest = terminal->row < mirror->height ? 0 : terminal->row + 1U - mirror->height;
    bool needed = terminal->row < mirror->first;
    for (unsigned row = highest; row < mirror->first; row++) {
        needed |= row_differs(mirror, row, terminal->cells[row]);
    }
    if (needed) {
        erase_from(mirror, mirror->first);
        start_at(mirror, highest);
    }
}

static void draw_banner(mirror_t *mirror, unsigned row)
{
    terminal_cell_t cells[TERMINAL_COLUMNS];
    size_t length = strlen(mirror->banner);
    for (unsigned column = 0; column < TERMINAL_COLUMNS; column++) {
        uint8_t byte = column < length ? (uint8_t)mirror->banner[column] : ' ';
        cells[column] =
            (terminal_cell_t){.glyph = byte < GLYPH_QUADRANTS ? byte : '?', .style = STYLE_INVERSE};
    }
    draw_row(mirror, row, cells);
}

static void hide_cursor(mirror_t *mirror, bool hidden)
{
    if (hidden != mirror->cursor_hidden) {
        mirror->cursor_hidden = hidden;
        buffer_printf(&mirror->out, "\033[?25%c", hidden ? 'l' : 'h');
    }
}

void mirror_draw(mirror_t *mirror, const terminal_t *terminal)
{
    reach_changes(mirror, terminal);
    unsigned end = mirror->first + mirror->height;
    end = end <= terminal->row ? terminal->row + 1U : end > TERMINAL_ROWS ? TERMINAL_ROWS : end;
    for (unsigned row = mirror->first; row < end; row++) {
        if (row + 1 == end && mirror->banner[0]) {
            draw_banner(mirror, row);
        } else if (row_differs(mirror, row, terminal->cells[row])) {
            draw_row(mirror, row, terminal->cells[row]);
        }
    }
    go_to(mirror, terminal->row,
          terminal->column < mirror->width ? terminal->column : mirror->width - 1);
    set_pen(mirror, blank);
    hide_cursor(mirror, !terminal_shows_cursor(terminal));
}

bool mirror_is_full_screen(const terminal_t *terminal)
{
    for (unsigned row = terminal->row + 1U; row < TERMINAL_ROWS; row++) {
        if (length_of(terminal->cells[row], TERMINAL_COLUMNS) > 0) {
            return true;
        }
    }
    return false;
}

void mirror_release(mirror_t *mirror, const terminal_t *terminal, bool keep_line)
{
    bool full_screen = mirror_is_full_screen(terminal);
    mirror->banner[0] = '\0';
    mirror_draw(mirror, terminal);
    hide_cursor(mirror, false);
    bool line_used = length_of(mirror->shown[mirror->row], mirror->width) > 0;
    if (full_screen || (keep_line && line_used)) {
        go_to_row(mirror, full_screen ? mirror->end - 1 : mirror->row);
        buffer_append_byte(&mirror->out, '\n');
    } else if (line_used || mirror->column > 0) {
        erase_from(mirror, mirror->row);
    }
    start_at(mirror, full_screen ? 0 : terminal->row);
}
