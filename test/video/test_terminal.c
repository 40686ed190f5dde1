#include "test/support/support.h"
#include "video/keymap.h"

#include <string.h>

#define ESC "\033"
#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

static terminal_t terminal;

static unsigned send(const char *bytes)
{
    unsigned effects = 0;
    for (; *bytes; bytes++) {
        effects |= terminal_write(&terminal, (uint8_t)*bytes);
    }
    return effects;
}

/* The rows with | between them, and no empty ones at the end. */
static const char *screen(void)
{
    buffer_t all = {0};
    terminal_copy_text(&terminal, (terminal_span_t){0, TERMINAL_ROWS * TERMINAL_COLUMNS}, &all);
    while (all.size > 0 && all.bytes[all.size - 1] == '\n') {
        buffer_truncate(&all, all.size - 1);
    }
    for (size_t i = 0; i < all.size; i++) {
        all.bytes[i] = all.bytes[i] == '\n' ? '|' : all.bytes[i];
    }
    const char *result = text("%s", buffer_text(&all));
    buffer_free(&all);
    return result;
}

/* Three rows of text, with the cursor on the e. */
static void start_sample(terminal_kind_t kind)
{
    terminal_init(&terminal, kind);
    send("abc\r\ndef\r\nghi");
    terminal.row = terminal.column = 1;
}

#define SAME "abc|def|ghi"
#define COBRA TERMINAL_COBRA
#define ADM TERMINAL_ADM3A
#define TVI TERMINAL_TELEVIDEO
#define VT52 TERMINAL_VT52
#define ANSI TERMINAL_ANSI
#define KAYPRO TERMINAL_KAYPRO
#define AMSTRAD TERMINAL_AMSTRAD

static const struct {
    terminal_kind_t kind;
    const char *codes, *screen;
    unsigned row, column;
} edits[] = {
    {COBRA, ESC "1%#", SAME, 3, 5},
    {COBRA, ESC "Y%#", SAME, 5, 3},
    {COBRA, ESC "Y\001\033", SAME, 0, 0},
    {COBRA, ESC "1\177\177", SAME, 23, 79},
    {COBRA, ESC "A", SAME, 0, 1},
    {COBRA, "\032", SAME, 0, 1},
    {COBRA, ESC "B", SAME, 2, 1},
    {COBRA, ESC "C", SAME, 1, 2},
    {COBRA, "\025", SAME, 1, 2},
    {COBRA, ESC "D", SAME, 1, 0},
    {COBRA, "\b", SAME, 1, 0},
    {COBRA, ESC "E", "", 0, 0},
    {COBRA, "\030", "", 0, 0},
    {COBRA, ESC "H", SAME, 0, 0},
    {COBRA, "\031", SAME, 0, 0},
    {COBRA, ESC "I", SAME, 0, 1},
    {COBRA, ESC "I" ESC "I", "|" SAME, 0, 1},
    {COBRA, ESC "J", "abc|d", 1, 1},
    {COBRA, "\027", "abc|d", 1, 1},
    {COBRA, ESC "K", "abc|d|ghi", 1, 1},
    {COBRA, "\026", "abc|d|ghi", 1, 1},
    {COBRA, ESC "L", "abc||def|ghi", 1, 1},
    {COBRA, "\006", "abc||def|ghi", 1, 1},
    {COBRA, ESC "M", "abc|ghi", 1, 1},
    {COBRA, "\005", "abc|ghi", 1, 1},
    {COBRA, ESC "R", "abc|d ef|ghi", 1, 1},
    {COBRA, "\022", "abc|d ef|ghi", 1, 1},
    {COBRA, ESC "S", "abc|df|ghi", 1, 1},
    {COBRA, "\177", "abc| ef|ghi", 1, 0},
    {COBRA, "\t\t", SAME, 1, 16},
    {COBRA, ESC "Y!k\t", SAME, 2, 0},
    {COBRA, "\n", SAME, 2, 1},
    {COBRA, "\r", SAME, 1, 0},
    {COBRA, ESC "5\r", SAME, 2, 0},
    {COBRA, ESC "5" ESC "5\r", SAME, 1, 0},
    {COBRA, "\032\032", SAME, 23, 1},
    {COBRA, ESC "Y7 " ESC "B", SAME, 0, 0},
    {COBRA, ESC "3\032\032", SAME, 0, 1},
    {COBRA, ESC "3" ESC "Y7 " ESC "B", SAME, 23, 0},
    {COBRA, "\b\b", SAME, 0, 79},
    {COBRA, ESC "4\b\b", SAME, 1, 0},
    {COBRA, ESC "Y!o\025", SAME, 2, 0},
    {COBRA, ESC "4" ESC "Y!o\025", SAME, 1, 79},
    {COBRA, ESC "Y7o\025", "def|ghi", 23, 0},
    {COBRA, ESC "Y7 \n", "def|ghi", 23, 0},
    {COBRA, ESC "4" ESC "5" ESC "0\r\b", "", 23, 79},
    {COBRA, "\002X\003Y\004Z", "abc|dXYZ|ghi", 1, 4},
    {COBRA, ESC "z\001\013\014X", "abc|dXf|ghi", 1, 2},
    {COBRA, "\330\215", "abc|dXf|ghi", 1, 0},

    {ADM, "\013\013", SAME, 0, 1},
    {ADM, "\014", SAME, 1, 2},
    {ADM, "\b\b", SAME, 1, 0},
    {ADM, "\036", SAME, 0, 0},
    {ADM, "\032", "", 0, 0},
    {ADM, ESC "=%#", SAME, 5, 3},
    {ADM, "\027", "abc|d", 1, 1},
    {ADM, "\030", "abc|d|ghi", 1, 1},
    {ADM, ESC "E", "abc||def|ghi", 1, 1},
    {ADM, ESC "R", "abc|ghi", 1, 1},
    {ADM, ESC "B7" ESC "=8 \032X", "X", 0, 1},
    {ADM, ESC "B7" ESC "=8 \n\036X", "Xef|ghi", 0, 1},
    {ADM, ESC "B6\036" ESC "C6", SAME, 1, 1},
    {ADM, ESC "*ab" ESC " ab" ESC "Labcd" ESC "Dabcd" ESC "A\177", SAME, 1, 1},
    {ADM, "\232", "", 0, 0},
    {KAYPRO, "\232\377\200", "abc|d⠣⢿|ghi", 1, 4},
    {KAYPRO, ESC "B5\201\200\200\202" ESC "C5\201", "abc|d⡀⠁⠈|ghi", 1, 4},
    {KAYPRO, ESC "* &" ESC "*#'" ESC "*  ", "abc⢁|def|ghi", 1, 1},
    {KAYPRO, ESC "L &#)" ESC "  &", "abc⠐⢄|def|ghi", 1, 1},
    {KAYPRO, ESC "=8 status\030" ESC "=!!", SAME, 1, 1},

    {AMSTRAD, ESC "rTitle" ESC "u", "abc|dTitle|ghi", 1, 6},
    {AMSTRAD, ESC "b?" ESC "c " ESC "2 " ESC "0X", "abc|dXf|ghi", 1, 2},
    {AMSTRAD, ESC "E", "", 1, 1},
    {AMSTRAD, ESC "d", "|  f|ghi", 1, 1},
    {AMSTRAD, ESC "X!! !" ESC "E" ESC "Hx", "abc|dx|ghi", 1, 2},
    {AMSTRAD, ESC "X!!!!" ESC "Y  123\r4", "abc|d12|g4i", 2, 2},
    {AMSTRAD, ESC "X!!~~" ESC "Y~~", SAME, 23, 79},
    {AMSTRAD, ESC "X!!!!" ESC "x", "", 0, 0},
    {AMSTRAD, "\226\232\234", "abc|d┌─┐|ghi", 1, 4},
    {TERMINAL_CPC, "\037\003\001\020", "ab|def|ghi", 0, 2},
    {TERMINAL_CPC, "\017\001\034\001\032\032\022", "abc|d|ghi", 1, 1},
    {TERMINAL_CPC, ESC "rT\014", "", 0, 0},
    {TERMINAL_XEROX, "\021", "abc|d", 1, 1},
    {TERMINAL_C128, ESC "*", "", 0, 0},
    {TERMINAL_C128, ESC "G4" ESC ESC ESC "!X", "abc|dXf|ghi", 1, 2},
    {TERMINAL_OTRONA, ESC "K" ESC "U$X", "abc|dX|ghi", 1, 2},
    {TERMINAL_OTRONA, ESC "LX", "abc| X|def|ghi", 1, 2},
    {TERMINAL_OTRONA, ESC "M", "abc|ghi", 1, 1},
    {VT52, ESC "m70", SAME, 1, 1},
    {VT52, ESC "<" ESC "[2J", "", 0, 0},
    {TERMINAL_H19, ESC "<" ESC "[10ma" ESC "[11ma", "abc|d─a|ghi", 1, 3},
    {TERMINAL_ANSI_PC, "\332\315\273x" ESC "[2b", "abc|d┌─┐xxx|ghi", 1, 7},
    {ANSI, ESC "(0" ESC "7" ESC "(B" ESC "8q", "abc|d─f|ghi", 1, 2},
    {ANSI, ESC "[1;2r" ESC "[?3la\n\n", "a", 2, 1},
    {ADM, ESC "B7" ESC "=8 status\030" ESC "=!!", SAME, 1, 1},

    {TVI, ESC "=%#", SAME, 5, 3},
    {TVI, ESC "-0%#", SAME, 5, 3},
    {TVI, ESC "*", "", 0, 0},
    {TVI, ESC "+", "", 0, 0},
    {TVI, ESC ",", "", 0, 0},
    {TVI, ESC ":", "", 0, 0},
    {TVI, ESC ";", "", 0, 0},
    {TVI, "\032", "", 0, 0},
    {TVI, ESC "T", "abc|d|ghi", 1, 1},
    {TVI, ESC "t", "abc|d|ghi", 1, 1},
    {TVI, ESC "Y", "abc|d", 1, 1},
    {TVI, ESC "y", "abc|d", 1, 1},
    {TVI, ESC "E", "abc||def|ghi", 1, 0},
    {TVI, ESC "R", "abc|ghi", 1, 0},
    {TVI, ESC "Q", "abc|d ef|ghi", 1, 1},
    {TVI, ESC "W", "abc|df|ghi", 1, 1},
    {TERMINAL_ADM31, ESC "qX" ESC "rY", "abc|dXYf|ghi", 1, 3},
    {TERMINAL_TELEVIDEO_950, ESC "qX" ESC "rY", "abc|dXYf|ghi", 1, 3},
    {TVI, ESC "q" ESC "k" ESC "m" ESC "A" ESC "x0X", "abc|dXf|ghi", 1, 2},
    {TVI, ESC "$FKG" ESC "%K", "abc|d┌─┐K|ghi", 1, 5},
    {TERMINAL_TELEVIDEO_950, ESC "$EIHJ" ESC "%J", "abc|d└┼┘│J|ghi", 1, 6},
    {TERMINAL_TELEVIDEO_950, ESC "j" ESC "j", "|" SAME, 0, 1},
    {TVI, ESC "^" ESC "qX", "abc|dXf|ghi", 1, 2},
    {TVI, "\026", SAME, 2, 1},
    {TVI, "\037", SAME, 2, 0},
    {TVI, "\b\b", SAME, 0, 79},
    {TVI, "\036\b", SAME, 0, 0},
    {TVI, ESC "3" ESC "1\r" ESC "i", SAME, 1, 1},
    {TVI, "\t" ESC "2\t" ESC "I", SAME, 1, 0},
    {TVI, ESC "fstatus\r" ESC "S  ", SAME, 1, 1},
    {TVI, ESC "gA" ESC "GB", "abc|d▒B|ghi", 1, 3},

    {VT52, ESC "A" ESC "A", SAME, 0, 1},
    {VT52, ESC "B" ESC "C", SAME, 2, 2},
    {VT52, ESC "D" ESC "D", SAME, 1, 0},
    {VT52, ESC "H" ESC "J", "", 0, 0},
    {VT52, ESC "E", "", 0, 0},
    {VT52, ESC "Y%#", SAME, 5, 3},
    {VT52, ESC "Yz#", SAME, 1, 3},
    {VT52, ESC "I" ESC "I", "|" SAME, 0, 1},
    {VT52, ESC "K", "abc|d|ghi", 1, 1},
    {VT52, ESC "L", "abc||def|ghi", 1, 0},
    {VT52, ESC "M", "abc|ghi", 1, 0},
    {VT52, ESC "N", "abc|df|ghi", 1, 1},
    {VT52, ESC "@X" ESC "OY", "abc|dXYf|ghi", 1, 3},
    {VT52, ESC "b", "|  f|ghi", 1, 1},
    {VT52, ESC "l", "abc||ghi", 1, 1},
    {VT52, ESC "o", "abc|  f|ghi", 1, 1},
    {VT52, ESC "j" ESC "H" ESC "k", SAME, 1, 1},
    {VT52, ESC "j" ESC "x1" ESC "Y8 status" ESC "E" ESC "k", SAME, 1, 1},
    {VT52, ESC "x8\r" ESC "y8\r", SAME, 2, 0},
    {VT52, ESC "x9\n", SAME, 2, 0},
    {VT52, "\t" ESC "-" ESC "rA", SAME, 1, 0},
    {VT52, ESC "Ffac" ESC "Ga", "abc|d┌─┐a|ghi", 1, 5},
    {VT52, ESC "z", "", 0, 0},
    {VT52, ESC "<" ESC "[5;6H" ESC "[?2h" ESC "A", SAME, 3, 5},

    {ANSI, ESC "[6;4H", SAME, 5, 3},
    {ANSI, ESC "[3`" ESC "[2a" ESC "[2e", SAME, 3, 4},
    {ANSI, ESC "[4I" ESC "[2Z", SAME, 1, 16},
    {ANSI, "\t" ESC "[2g\r\t", SAME, 1, 8},
    {ANSI, ESC "[;4f", SAME, 0, 3},
    {ANSI, ESC "[H", SAME, 0, 0},
    {ANSI, ESC "[99999;99999H", SAME, 23, 79},
    {ANSI, ESC "[3B" ESC "[A" ESC "[5C" ESC "[2D", SAME, 3, 4},
    {ANSI, ESC "[2E", SAME, 3, 0},
    {ANSI, ESC "[F", SAME, 0, 0},
    {ANSI, ESC "[9G" ESC "[4d", SAME, 3, 8},
    {ANSI, "\t\t" ESC "[Z", SAME, 1, 8},
    {ANSI, ESC "[J", "abc|d", 1, 1},
    {ANSI, ESC "[1J", "|  f|ghi", 1, 1},
    {ANSI, ESC "[2J", "", 1, 1},
    {ANSI, ESC "[3J", SAME, 1, 1},
    {ANSI, ESC "[K", "abc|d|ghi", 1, 1},
    {ANSI, ESC "[1K", "abc|  f|ghi", 1, 1},
    {ANSI, ESC "[2K", "abc||ghi", 1, 1},
    {ANSI, ESC "[2L", "abc|||def|ghi", 1, 0},
    {ANSI, ESC "[99M", "abc", 1, 0},
    {ANSI, ESC "[2@", "abc|d  ef|ghi", 1, 1},
    {ANSI, ESC "[P", "abc|df|ghi", 1, 1},
    {ANSI, ESC "[X", "abc|d f|ghi", 1, 1},
    {ANSI, ESC "[S", "def|ghi", 1, 1},
    {ANSI, ESC "[T", "|" SAME, 1, 1},
    {ANSI, ESC "[4hX" ESC "[4lY", "abc|dXYf|ghi", 1, 3},
    {ANSI, ESC "[20h\n", SAME, 2, 0},
    {ANSI, ESC "[1;2r\n\n", "def||ghi", 1, 0},
    {ANSI, ESC "[2;3r\n" ESC "M", "abc||def", 1, 0},
    {ANSI, ESC "[2;3r" ESC "[?6h" ESC "[9;1H", SAME, 2, 0},
    {ANSI, ESC "[2;3r\n" ESC "[9B", SAME, 2, 0},
    {ANSI, ESC "7" ESC "[H" ESC "8", SAME, 1, 1},
    {ANSI, ESC "[s" ESC "[H" ESC "[u", SAME, 1, 1},
    {ANSI, ESC "D\v\f" ESC "E", SAME, 5, 0},
    {ANSI, ESC "[3g" ESC "H\r\t", SAME, 1, 1},
    {ANSI, "\t" ESC "[g\r\t", SAME, 1, 16},
    {ANSI, ESC "(0lqk" ESC "(Bq", "abc|d┌─┐q|ghi", 1, 5},
    {ANSI, ESC ")0\016x\017x", "abc|d│x|ghi", 1, 3},
    {ANSI, ESC "[\n2C", SAME, 2, 3},
    {ANSI, ESC "[2\030J", "abc|dJf|ghi", 1, 2},
    {ANSI, ESC "]0;title\a" ESC "Pdata" ESC "\\" ESC "#6" ESC "[>1A", SAME, 1, 1},
    {ANSI, ESC "[1;2;3;4;5;6;7;8;9;10;11;12;13;14;15z", SAME, 1, 1},
    {ANSI, ESC "[?2l" ESC "Y%#" ESC "<" ESC "[A", SAME, 4, 3},
    {ANSI, ESC "[?3l", "", 0, 0},
    {ANSI, ESC "c", "", 0, 0},
};

START_TEST(codes_edit_the_screen)
{
    start_sample(edits[_i].kind);
    send(edits[_i].codes);
    ck_assert_str_eq(screen(), edits[_i].screen);
    ck_assert_uint_eq(terminal.row, edits[_i].row);
    ck_assert_uint_eq(terminal.column, edits[_i].column);
}
END_TEST

static const struct {
    const char *on, *off;
    terminal_kind_t kind;
    unsigned style;
} styles[] = {
    {ESC "N", ESC "O", COBRA, STYLE_INVERSE},
    {"\016", "\017", COBRA, STYLE_INVERSE},
    {ESC "B0", ESC "C0", ADM, STYLE_INVERSE},
    {ESC "B1", ESC "C1", ADM, STYLE_DIM},
    {ESC "B2", ESC "C2", ADM, STYLE_BLINK},
    {ESC "B3", ESC "C3", ADM, STYLE_UNDERLINE},
    {ESC ")", ESC "(", TVI, STYLE_DIM},
    {ESC "j", ESC "k", TVI, STYLE_INVERSE},
    {ESC "l", ESC "m", TVI, STYLE_UNDERLINE},
    {ESC "^", ESC "q", TVI, STYLE_BLINK},
    {ESC "_", ESC "q", TVI, STYLE_HIDDEN},
    {ESC "G4", ESC "G0", TVI, STYLE_INVERSE},
    {ESC "G:", ESC "G0", TVI, STYLE_UNDERLINE | STYLE_BLINK},
    {ESC "p", ESC "q", VT52, STYLE_INVERSE},
    {ESC "r", ESC "u", AMSTRAD, STYLE_UNDERLINE},
    {"\030", "\030", TERMINAL_CPC, STYLE_INVERSE},
    {ESC "G3" ESC "G4", ESC "G0", TERMINAL_C128, STYLE_UNDERLINE | STYLE_INVERSE},
    {ESC "U$", ESC "U ", TERMINAL_OTRONA, STYLE_BOLD},
    {ESC "[1;4;5;7m", ESC "[m", ANSI, STYLE_BOLD | STYLE_UNDERLINE | STYLE_BLINK | STYLE_INVERSE},
    {ESC "[1;2m", ESC "[22m", ANSI, STYLE_BOLD | STYLE_DIM},
    {ESC "[38;5;1;8m", ESC "[28m", ANSI, STYLE_HIDDEN},
};

START_TEST(styles_go_on_and_off)
{
    terminal_init(&terminal, styles[_i].kind);
    send(text("%sa%sb", styles[_i].on, styles[_i].off));
    ck_assert_uint_eq(terminal.cells[0][0].style, styles[_i].style);
    ck_assert_uint_eq(terminal.cells[0][1].glyph, 'b');
    ck_assert_uint_eq(terminal.cells[0][1].style, 0);
}
END_TEST

START_TEST(ansi_has_colours)
{
    terminal_init(&terminal, ANSI);
    send(ESC "[31;44ma" ESC "[39mb" ESC "[K");
    ck_assert_uint_eq(terminal.cells[0][0].ink, COLOUR_CHOSEN + 1);
    ck_assert_uint_eq(terminal.cells[0][1].ink, 0);
    ck_assert_uint_eq(terminal.cells[0][79].paper, COLOUR_CHOSEN + 4);
}
END_TEST

START_TEST(the_cursor_can_be_hidden)
{
    static const char *const codes[][2] = {[ADM] = {ESC "C4", ESC "B4"},
                                           [TVI] = {ESC ".0", ESC ".2"},
                                           [VT52] = {ESC "x5", ESC "y5"},
                                           [ANSI] = {ESC "[?25l", ESC "[?25h"}};
    terminal_init(&terminal, (terminal_kind_t)_i);
    send(codes[_i][0]);
    ck_assert(!terminal_shows_cursor(&terminal));
    send(codes[_i][1]);
    ck_assert(terminal_shows_cursor(&terminal));
}
END_TEST

START_TEST(long_lines_wrap_early_or_late)
{
    terminal_init(&terminal, (terminal_kind_t)_i);
    send(text("%080d", 0));
    ck_assert_uint_eq(terminal.row, _i != VT52 && _i != ANSI);
    send("x");
    ck_assert_str_eq(screen(), text("%080d|x", 0));
}
END_TEST

START_TEST(wrapping_can_be_turned_off)
{
    static const char *const codes[TERMINAL_KINDS] = {
        [COBRA] = ESC "4", [VT52] = ESC "w", [ANSI] = ESC "[?7l"};
    for (int kind = 0; kind < TERMINAL_KINDS; kind++) {
        if (codes[kind]) {
            terminal_init(&terminal, (terminal_kind_t)kind);
            send(text("%s%080dx", codes[kind], 0));
            ck_assert_str_eq(screen(), text("%079dx", 0));
        }
    }
}
END_TEST

START_TEST(questions_are_answered)
{
    static const struct {
        terminal_kind_t kind;
        const char *question, *answer;
    } cases[] = {
        {TVI, ESC "?", "!!\r"},       {VT52, ESC "Z", ESC "/K"},
        {VT52, ESC "n", ESC "Y!!"},   {ANSI, ESC "[6n", ESC "[2;2R"},
        {ANSI, ESC "[5n", ESC "[0n"}, {ANSI, ESC "[c", ESC "[?1;2c"},
    };
    for (int i = 0; i < COUNT(cases); i++) {
        start_sample(cases[i].kind);
        ck_assert_uint_eq(send(cases[i].question), TERMINAL_REPLIED);
        ck_assert_str_eq(terminal.reply, cases[i].answer);
    }
}
END_TEST

START_TEST(screen_functions_work_on_every_kind)
{
    static const struct {
        const char *screen;
        unsigned number, row, column;
    } cases[] = {{SAME, 4, 0, 1},  {SAME, 5, 2, 1},         {SAME, 6, 1, 0},    {SAME, 7, 1, 2},
                 {SAME, 8, 0, 0},  {SAME, 11, 9, 7},        {"", 12, 0, 0},     {SAME, 25, 0, 1},
                 {SAME, 23, 1, 1}, {"abc|d|ghi", 13, 1, 1}, {"abc|d", 14, 1, 1}};
    for (int i = 0; i < COUNT(cases); i++) {
        start_sample((terminal_kind_t)_i);
        ck_assert(terminal_screen_function(&terminal, cases[i].number, 9, 7));
        ck_assert_str_eq(screen(), cases[i].screen);
        ck_assert(terminal.row == cases[i].row && terminal.column == cases[i].column);
    }
    ck_assert(!terminal_screen_function(&terminal, 17, 0, 0));
    ck_assert(!terminal_screen_function(&terminal, 255, 0, 0));
}
END_TEST

START_TEST(names_have_aliases)
{
    static const char *const aliases[] = {"CoBra",  "ADM-3A", "OSBORNE", "z100",      "vt100",
                                          "Kaypro", "adm-31", "tvi803",  "Heath",     "pcansi",
                                          "PCW",    "cpc",    "x820",    "commodore", "attache"};
    terminal_kind_t kind = TERMINAL_KINDS;
    ck_assert(terminal_kind_from_name(aliases[_i], &kind));
    ck_assert_int_eq(kind, _i);
    ck_assert(terminal_kind_from_name(terminal_kind_name(kind), &kind));
    ck_assert_int_eq(kind, _i);
    ck_assert(!terminal_kind_from_name("", &kind));
}
END_TEST

START_TEST(arrows_are_the_terminals_or_wordstars)
{
    static const char *const up[] = {"", "\013", "\013", ESC "A", ESC "[A"};
    terminal_init(&terminal, (terminal_kind_t)_i);
    ck_assert_str_eq(keymap_codes(&terminal, false, KEYMAP_UP), up[_i]);
    ck_assert_str_eq(keymap_codes(&terminal, true, KEYMAP_UP), "\005");
    send(ESC "[?1h");
    ck_assert_str_eq(keymap_codes(&terminal, false, KEYMAP_UP), _i == ANSI ? ESC "OA" : up[_i]);
}
END_TEST

static void send_noise(uint64_t seed)
{
    static const char likely[] = "\033\033\033[[;;0123456789?\n\n";
    for (int i = 0; i < 20000; i++) {
        uint32_t pick = random_below(&seed, 2 * sizeof likely);
        terminal_write(&terminal,
                       pick < sizeof likely ? (uint8_t)likely[pick] : random_below(&seed, 256));
        if (terminal.row >= TERMINAL_ROWS || terminal.column >= TERMINAL_COLUMNS ||
            terminal.damage.end > TERMINAL_ROWS * TERMINAL_COLUMNS) {
            ck_abort_msg("off the screen after byte %d", i);
        }
    }
}

START_TEST(an_archive_restores_it_in_mid_sequence)
{
    buffer_t saved = {0};
    archive_t archive = archive_for_saving(&saved);
    terminal_init(&terminal, (terminal_kind_t)_i);
    terminal.recognising = _i == COBRA;
    send_noise(1);
    send(ESC "[3");
    terminal_archive(&terminal, &archive);
    send_noise(2);
    terminal_t expected = terminal;

    terminal_init(&terminal, COBRA);
    archive = archive_for_loading(saved.bytes, saved.size);
    terminal_archive(&terminal, &archive);
    ck_assert(!archive.failed);
    send_noise(2);
    ck_assert_mem_eq(terminal.cells, expected.cells, sizeof expected.cells);
    buffer_free(&saved);
}
END_TEST

START_TEST(edits_on_the_status_line_leave_the_last_row_alone)
{
    terminal_init(&terminal, VT52);
    send(ESC "Y7 last" ESC "x1" ESC "Y8 " ESC "N" ESC "L" ESC "M" ESC "K");
    ck_assert_contains(screen(), "|last");
}
END_TEST

START_TEST(clearing_a_televideo_ends_its_fields)
{
    terminal_init(&terminal, TVI);
    send(ESC "j" ESC "^" ESC "_" ESC ")\032a");
    ck_assert_uint_eq(terminal.cells[0][0].style, STYLE_DIM);
}
END_TEST

START_TEST(an_amstrad_sets_colours)
{
    terminal_init(&terminal, AMSTRAD);
    send(ESC "b," ESC "c#a" ESC "b_" ESC "c b");
    ck_assert_uint_eq(terminal.cells[0][0].ink, COLOUR_CHOSEN + 1);
    ck_assert_uint_eq(terminal.cells[0][0].paper, COLOUR_CHOSEN + 4);
    ck_assert(!terminal.cells[0][1].ink && !terminal.cells[0][1].paper);
}
END_TEST

static const struct {
    const char *codes, *screen;
    terminal_kind_t kind;
} programs[] = {
    {ESC "[2J" ESC "[1;2Hx", " x", ANSI},
    {"\032Title" ESC "=! x", "Title|x", ADM},
    {"\032" ESC "=! " ESC "B0x" ESC "C0", "|x", KAYPRO},
    {ESC "*" ESC "= !x", " x", TVI},
    {ESC "E" ESC "px" ESC "q", "x", TERMINAL_H19},
    {ESC "[H" ESC "[J"
         "old\032" ESC "= !x",
     " x", ADM},
    {ESC "Y  x" ESC "B1" ESC "[z\032" ESC "=~~", NULL, COBRA},
};

START_TEST(a_programs_terminal_is_recognised_with_nothing_garbled)
{
    start_sample(COBRA);
    terminal_t unchanging = terminal;
    terminal.recognising = true;
    send(programs[_i].codes);
    ck_assert_int_eq(terminal.kind, programs[_i].kind);
    const char *seen = screen();
    terminal = unchanging;
    send(programs[_i].codes);
    ck_assert_int_eq(terminal.kind, COBRA);
    ck_assert_str_eq(seen, programs[_i].screen ? programs[_i].screen : screen());
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, an_amstrad_sets_colours);
    tcase_add_loop_test(tests, a_programs_terminal_is_recognised_with_nothing_garbled, 0,
                        COUNT(programs));
    tcase_add_test(tests, edits_on_the_status_line_leave_the_last_row_alone);
    tcase_add_test(tests, clearing_a_televideo_ends_its_fields);
    tcase_add_loop_test(tests, codes_edit_the_screen, 0, COUNT(edits));
    tcase_add_loop_test(tests, styles_go_on_and_off, 0, COUNT(styles));
    tcase_add_test(tests, ansi_has_colours);
    tcase_add_loop_test(tests, the_cursor_can_be_hidden, ADM, ANSI + 1);
    tcase_add_loop_test(tests, long_lines_wrap_early_or_late, 0, TERMINAL_KINDS);
    tcase_add_test(tests, wrapping_can_be_turned_off);
    tcase_add_test(tests, questions_are_answered);
    tcase_add_loop_test(tests, screen_functions_work_on_every_kind, 0, TERMINAL_KINDS);
    tcase_add_loop_test(tests, names_have_aliases, 0, TERMINAL_KINDS);
    tcase_add_loop_test(tests, arrows_are_the_terminals_or_wordstars, 0, ANSI + 1);
    tcase_add_loop_test(tests, an_archive_restores_it_in_mid_sequence, 0, TERMINAL_KINDS);
}
