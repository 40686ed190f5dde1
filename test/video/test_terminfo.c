/* Each terminal against ncurses, which draws seeded random screens from Debian's terminfo. */
#include "test/support/support.h"
#include "video/terminal.h"

#include <curses.h>
#include <stdlib.h>
#include <string.h>
#include <term.h>
#include <unistd.h>

#undef columns
#undef lines

enum { SCREENS = 60, EDITS = 12 };

/* `standout` is the style that the entry's standout mode must give, or 0 if it is not tried. */
static const struct {
    const char *entry, *ours;
    unsigned standout;
    bool cannot_insert; /* the entry takes a code that inserts one character for a mode */
} entries[] = {
    {"adm3a", "adm3a"},
    {"kaypro", "kaypro"},
    {"kaypro", "adm3a"},
    {"adm31", "adm31", STYLE_UNDERLINE},
    {"adm31", "c128", .cannot_insert = true},
    {"tvi912b", "tvi912", STYLE_DIM},
    {"tvi920b", "tvi920", STYLE_DIM},
    {"tvi912", "tvi912"},
    {"osborne", "osborne", .cannot_insert = true},
    {"osexec", "osexec"},
    {"tvi925", "tvi925"},
    {"tvi950", "tvi950"},
    {"tvi803", "tvi803"},
    {"xerox820", "xerox820"},
    {"vt52", "vt52"},
    {"z100", "z100", STYLE_INVERSE},
    {"h19", "h19", STYLE_INVERSE},
    {"h19-a", "h19", STYLE_INVERSE},
    {"vt100", "vt100", STYLE_INVERSE | STYLE_BOLD},
    {"vt102", "vt102", STYLE_INVERSE | STYLE_BOLD},
    {"ansi", "ansi-pc", STYLE_INVERSE},
    {"pcansi", "pcansi", STYLE_INVERSE},
};

static terminal_t terminal;
static FILE *sent;
static off_t taken;

static int send_byte(int byte)
{
    return fputc(byte, sent);
}

static void deliver(void)
{
    /* After an argument that is a dollar sign, ncurses sends the Z-100's padding as text. */
    static const char padding[] = "$<1*/>";
    static char bytes[1 << 16];
    fflush(sent);
    ssize_t got = pread(fileno(sent), bytes, sizeof bytes - 1, taken);
    ck_assert_int_ge(got, 0);
    bytes[got] = '\0';
    taken += got;
    for (ssize_t i = 0; i < got; i++) {
        if (strncmp(bytes + i, padding, strlen(padding)) == 0) {
            i += (ssize_t)strlen(padding) - 1;
        } else {
            terminal_write(&terminal, (uint8_t)bytes[i]);
        }
    }
}

static void send_reset_strings(void)
{
    static const char *const names[] = {"is1", "is2", "is3", "rs1", "rs2", "rs3"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        const char *codes = tigetstr(names[i]);
        if (codes) {
            tputs(codes, 1, send_byte);
        }
    }
    fflush(sent);
}

/* Those that ncurses would draw as lines, with our glyphs for them. */
static const char line_letters[] = "jklmnqtuvwx";
static const char *const line_glyphs[] = {"┘", "┐", "┌", "└", "┼", "─", "├", "┤", "┴", "┬", "│"};

static bool has_lines(void)
{
    const char *pairs = tigetstr("acsc");
    return pairs && strchr(pairs, 'j');
}

/* ncurses itself draws none on a terminal whose styles take room. */
static void assert_lines_as_listed(void)
{
    for (const char *pair = tigetstr("acsc"); *pair; pair += 2) {
        const char *letter = strchr(line_letters, pair[0]);
        if (letter) {
            fputc('\r', sent);
            tputs(tigetstr("smacs"), 1, send_byte);
            fputc(pair[1], sent);
            tputs(tigetstr("rmacs"), 1, send_byte);
            deliver();
            buffer_t shown = {0};
            terminal_cell_append_utf8(terminal.cells[terminal.row][0], &shown);
            ck_assert_str_eq(buffer_text(&shown), line_glyphs[letter - line_letters]);
            buffer_free(&shown);
        }
    }
}

static chtype random_character(uint64_t *seed)
{
    if (has_lines() && tigetnum("xmc") <= 0 && random_below(seed, 8) == 0) {
        return NCURSES_ACS(line_letters[random_below(seed, sizeof line_letters - 1)]);
    }
    return random_below(seed, 5) ? '!' + random_below(seed, '~' - '!' + 1) : ' ';
}

static void edit(uint64_t *seed, bool with_standout)
{
    move((int)random_below(seed, TERMINAL_ROWS), (int)random_below(seed, TERMINAL_COLUMNS));
    attrset(with_standout && random_below(seed, 4) == 0 ? A_STANDOUT : A_NORMAL);
    unsigned count = 1 + random_below(seed, 4), choice = random_below(seed, 40);
    chtype repeated = random_character(seed);
    if (choice < 20) {
        for (count = random_below(seed, 120); count > 0; count--) {
            addch(choice < 2 ? repeated : random_character(seed));
        }
    } else if (choice < 32) {
        while (count-- > 0) {
            choice < 26 ? insch(random_character(seed)) : delch();
        }
    } else if (choice < 35) {
        insdelln(choice % 2 ? (int)count : -(int)count);
    } else if (choice < 37) {
        scrl(choice % 2 ? (int)count : -(int)count);
    } else {
        choice < 39 ? clrtoeol() : clrtobot();
    }
}

static void assert_cell(int entry, int screen, int row, int column)
{
    chtype theirs = mvinch(row, column);
    terminal_cell_t ours = terminal.cells[row][column];
    char letter[] = {(char)(theirs & A_CHARTEXT), '\0'};
    const char *wanted =
        theirs & A_ALTCHARSET ? line_glyphs[strcspn(line_letters, letter)] : letter;
    buffer_t shown = {0};
    terminal_cell_append_utf8(ours, &shown);
    unsigned standout = entries[entry].standout;
    if (strcmp(buffer_text(&shown), wanted) != 0 ||
        (standout && ours.style != (theirs & A_STANDOUT ? standout : 0))) {
        ck_abort_msg("%s, screen %d, row %d, column %d: '%s' in style %u, not '%s'",
                     entries[entry].entry, screen, row, column, buffer_text(&shown), ours.style,
                     wanted);
    }
    buffer_free(&shown);
}

START_TEST(our_grid_ends_up_equal_to_ncurses_own)
{
    terminal_kind_t kind;
    ck_assert(terminal_kind_from_name(entries[_i].ours, &kind));
    terminal_init(&terminal, kind);
    sent = fopen(scratch_path("sent"), "a+");
    setenv("LINES", "24", 1);
    setenv("COLUMNS", "80", 1);
    setenv("NCURSES_NO_PADDING", "1", 1);
    SCREEN *curses = newterm(entries[_i].entry, sent, stdin);
    ck_assert_msg(curses, "terminfo has no %s; it is in ncurses-term", entries[_i].entry);
    send_reset_strings();
    scrollok(stdscr, true);
    idlok(stdscr, true);
    idcok(stdscr, !entries[_i].cannot_insert);
    uint64_t seed = (uint64_t)_i + 1;
    for (int screen = 0; screen < SCREENS; screen++) {
        for (unsigned count = random_below(&seed, EDITS); count > 0; count--) {
            edit(&seed, entries[_i].standout);
        }
        /* Few of them can write there without scrolling. */
        attrset(A_NORMAL);
        move(TERMINAL_ROWS - 1, TERMINAL_COLUMNS - 2);
        clrtoeol();
        int row = (int)random_below(&seed, TERMINAL_ROWS),
            column = (int)random_below(&seed, TERMINAL_COLUMNS);
        move(row, column);
        refresh();
        deliver();
        /* ncurses also leaves there whatever an insertion has pushed in. */
        terminal.cells[TERMINAL_ROWS - 1][TERMINAL_COLUMNS - 1] = (terminal_cell_t){.glyph = ' '};
        for (int place = 0; place < TERMINAL_ROWS * TERMINAL_COLUMNS; place++) {
            assert_cell(_i, screen, place / TERMINAL_COLUMNS, place % TERMINAL_COLUMNS);
        }
        ck_assert(terminal.row == row && terminal.column == column);
    }
    if (has_lines()) {
        assert_lines_as_listed();
    }
    endwin();
    delscreen(curses);
    fclose(sent);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, our_grid_ends_up_equal_to_ncurses_own, 0,
                        sizeof entries / sizeof *entries);
}
