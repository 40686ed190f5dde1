#include "video/terminal.h"

#include "video/dialect.h"
#include "video/grid.h"

#include <string.h>
#include <strings.h>

enum { MAX_NAMES = 10, ASCII_CANCEL = 0x18, ASCII_SUBSTITUTE = 0x1A };

static const struct {
    const char *title;
    const char *names[MAX_NAMES]; /* the first is the one that we print */
} kinds[TERMINAL_KINDS] = {
    {"CoBra", {"cobra"}},
    {"ADM-3A / Kaypro", {"adm3a", "adm-3a", "adm3", "kaypro"}},
    {"Televideo / Osborne",
     {"televideo", "tvi912", "tvi920", "tvi925", "tvi", "adm31", "adm-31", "osborne"}},
    {"VT52 / H19", {"vt52", "vt-52", "h19", "h-19", "z19", "heath", "zenith"}},
    {"ANSI / VT100", {"ansi", "vt100", "vt-100", "vt102"}},
};

bool terminal_kind_from_name(const char *name, terminal_kind_t *kind)
{
    for (terminal_kind_t candidate = 0; candidate < TERMINAL_KINDS; candidate++) {
        for (const char *const *known = kinds[candidate].names; *known; known++) {
            if (strcasecmp(name, *known) == 0) {
                *kind = candidate;
                return true;
            }
        }
    }
    return false;
}

const char *terminal_kind_name(terminal_kind_t kind)
{
    return kinds[kind].names[0];
}

const char *terminal_kind_title(terminal_kind_t kind)
{
    return kinds[kind].title;
}

void terminal_init(terminal_t *terminal, terminal_kind_t kind)
{
    memset(terminal, 0, sizeof *terminal);
    terminal_set_kind(terminal, kind);
    grid_erase_screen(terminal, ERASE_ALL);
}

void terminal_set_kind(terminal_t *terminal, terminal_kind_t kind)
{
    terminal->kind = kind;
    terminal->state = STATE_TEXT;
    grid_reset_modes(terminal);
}

terminal_kind_t terminal_dialect(const terminal_t *terminal)
{
    if (terminal->modes & MODE_OTHER_DIALECT) {
        return terminal->kind == TERMINAL_ANSI ? TERMINAL_VT52 : TERMINAL_ANSI;
    }
    return terminal->kind;
}

bool terminal_shows_cursor(const terminal_t *terminal)
{
    return !(terminal->modes & MODE_CURSOR_HIDDEN) && !terminal->off_screen;
}

static void print(terminal_t *terminal, uint8_t character)
{
    unsigned modes = terminal->modes;
    if (terminal->off_screen) {
        return;
    }
    if (terminal->wrap_pending && modes & MODE_WRAP) {
        grid_new_line(terminal);
    }
    if (modes & MODE_INSERT) {
        grid_insert_characters(terminal, 1);
    }
    if (modes & (modes & MODE_SHIFTED_OUT ? MODE_G1_GRAPHICS : MODE_GRAPHICS)) {
        character = dialect_graphic(terminal_dialect(terminal), character);
    }
    grid_put(terminal, character);
    if (terminal->column < LAST_COLUMN) {
        terminal->column++;
    } else if (dialect_of(terminal->kind)->wraps_late) {
        terminal->wrap_pending = modes & MODE_WRAP;
    } else if (modes & MODE_WRAP) {
        grid_new_line(terminal);
    }
}

/* DEC's terminals obey a control code in the middle of a sequence, which then goes on. */
static void take_dec_control(terminal_t *terminal, const dialect_t *dialect, uint8_t byte)
{
    if (byte == ASCII_CANCEL || byte == ASCII_SUBSTITUTE) {
        terminal->state = STATE_TEXT;
    } else {
        action_begin(terminal, dialect->controls[byte]);
    }
}

static void take_in_sequence(terminal_t *terminal, uint8_t byte, bool printable)
{
    terminal_kind_t kind = terminal_dialect(terminal);
    const dialect_t *dialect = dialect_of(kind);
    if (terminal->state == STATE_STRING) {
        /* Any control code ends it, so that stray bytes cannot swallow the screen's text. */
        if (!printable) {
            terminal->state = byte == ASCII_ESCAPE ? STATE_ESCAPE : STATE_TEXT;
        }
    } else if (terminal->state == STATE_ARGUMENTS) {
        action_take_argument(terminal, byte);
    } else if (!printable && (kind == TERMINAL_ANSI || kind == TERMINAL_VT52)) {
        take_dec_control(terminal, dialect, byte);
    } else if (terminal->state == STATE_ANSI) {
        ansi_take(terminal, byte);
    } else {
        terminal->state = STATE_TEXT;
        action_begin(terminal, dialect->escapes[byte]);
    }
}

unsigned terminal_write(terminal_t *terminal, uint8_t byte)
{
    byte %= ASCII_CODES;
    bool printable = byte >= ' ' && byte != ASCII_DELETE;
    terminal->effects = 0;
    terminal->damage = (terminal_span_t){0};
    if (terminal->state != STATE_TEXT) {
        take_in_sequence(terminal, byte, printable);
    } else if (printable) {
        print(terminal, byte);
    } else {
        action_begin(terminal, dialect_of(terminal_dialect(terminal))->controls[byte]);
    }
    return terminal->effects;
}

void terminal_copy_text(const terminal_t *terminal, terminal_span_t span, buffer_t *text)
{
    size_t kept = text->size;
    for (unsigned place = span.start; place < span.end && place < GRID_CELLS; place++) {
        unsigned column = place % TERMINAL_COLUMNS;
        if (column == 0 && place != span.start) {
            buffer_truncate(text, kept);
            buffer_append_byte(text, '\n');
            kept = text->size;
        }
        terminal_cell_t cell = terminal->cells[place / TERMINAL_COLUMNS][column];
        uint8_t glyph = cell.style & STYLE_HIDDEN ? ' ' : cell.glyph;
        glyph_append_utf8(glyph, text);
        if (glyph != ' ') {
            kept = text->size;
        }
    }
    buffer_truncate(text, kept);
}

static void archive_cell(terminal_cell_t *cell, archive_t *archive)
{
    ARCHIVE(archive, cell->glyph, GLYPH_LAST);
    ARCHIVE(archive, cell->style, STYLE_ALL);
    ARCHIVE(archive, cell->ink, COLOUR_MAX);
    ARCHIVE(archive, cell->paper, COLOUR_MAX);
    if (!archive_require(archive, cell->glyph >= GLYPH_FIRST) && archive->loading) {
        cell->glyph = ' ';
    }
}

void terminal_archive(terminal_t *terminal, archive_t *archive)
{
    archive_begin(archive, "TERM", 1);
    ARCHIVE(archive, terminal->kind, TERMINAL_KINDS - 1);
    for (unsigned row = 0; row < TERMINAL_ROWS; row++) {
        for (unsigned column = 0; column < TERMINAL_COLUMNS; column++) {
            archive_cell(&terminal->cells[row][column], archive);
        }
    }
    ARCHIVE(archive, terminal->row, LAST_ROW);
    ARCHIVE(archive, terminal->column, LAST_COLUMN);
    archive_cell(&terminal->pen, archive);
    ARCHIVE(archive, terminal->modes, MODE_ALL);
    ARCHIVE(archive, terminal->top, LAST_ROW);
    ARCHIVE(archive, terminal->bottom, LAST_ROW);
    archive_require(archive, terminal->top < terminal->bottom);
    ARCHIVE(archive, terminal->wrap_pending, true);
    ARCHIVE(archive, terminal->off_screen, true);
    for (unsigned column = 0; column < TERMINAL_COLUMNS; column++) {
        ARCHIVE(archive, terminal->tab_stops[column], true);
    }
    ARCHIVE(archive, terminal->saved_row, LAST_ROW);
    ARCHIVE(archive, terminal->saved_column, LAST_COLUMN);
    archive_cell(&terminal->saved_pen, archive);
    ARCHIVE(archive, terminal->state, STATE_LAST);
    ARCHIVE(archive, terminal->action, DO_LAST);
    ARCHIVE_ARRAY(archive, terminal->arguments);
    ARCHIVE(archive, terminal->argument_count, TERMINAL_MAX_ARGUMENTS - 1);
    ARCHIVE(archive, terminal->marker, UINT8_MAX);
    archive_end(archive);
}
