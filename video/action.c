#include "video/dialect.h"
#include "video/grid.h"

#include <string.h>

enum { BLACK = 0, WHITE = 7 };

/* The actions that do no more than switch a style or a mode, or tell the console something. */
static const struct {
    uint8_t style_on, style_off, style_toggled, effect;
    uint16_t mode_on, mode_off, mode_toggled;
} switches[DO_LAST + 1] = {
    [DO_INVERSE_ON] = {.style_on = STYLE_INVERSE},
    [DO_INVERSE_OFF] = {.style_off = STYLE_INVERSE},
    [DO_DIM_ON] = {.style_on = STYLE_DIM},
    [DO_DIM_OFF] = {.style_off = STYLE_DIM},
    [DO_UNDERLINE_ON] = {.style_on = STYLE_UNDERLINE},
    [DO_UNDERLINE_OFF] = {.style_off = STYLE_UNDERLINE},
    [DO_BLINK_ON] = {.style_on = STYLE_BLINK},
    [DO_HIDE_ON] = {.style_on = STYLE_HIDDEN},
    [DO_INSERT_ON] = {.mode_on = MODE_INSERT},
    [DO_INSERT_OFF] = {.mode_off = MODE_INSERT},
    [DO_GRAPHICS_ON] = {.mode_on = MODE_GRAPHICS},
    [DO_GRAPHICS_OFF] = {.mode_off = MODE_GRAPHICS},
    [DO_SHIFT_OUT] = {.mode_on = MODE_SHIFTED_OUT},
    [DO_SHIFT_IN] = {.mode_off = MODE_SHIFTED_OUT},
    [DO_WRAP_ON] = {.mode_on = MODE_WRAP},
    [DO_WRAP_OFF] = {.mode_off = MODE_WRAP},
    [DO_TOGGLE_WRAP] = {.mode_toggled = MODE_WRAP},
    [DO_TOGGLE_VERTICAL_WRAP] = {.mode_toggled = MODE_VERTICAL_WRAP},
    [DO_TOGGLE_LINE_FEED] = {.mode_toggled = MODE_AUTO_LINE_FEED},
    [DO_ENTER_ANSI] = {.mode_toggled = MODE_OTHER_DIALECT},
    [DO_END_FIELD] = {.style_off = STYLE_BLINK | STYLE_HIDDEN},
    [DO_TOGGLE_INVERSE] = {.style_toggled = STYLE_INVERSE},
    [DO_CURSOR_ON] = {.mode_off = MODE_CURSOR_HIDDEN},
    [DO_CURSOR_OFF] = {.mode_on = MODE_CURSOR_HIDDEN},
    [DO_LINES_ON] = {.mode_on = MODE_SHIFTED_OUT | MODE_G1_GRAPHICS},
    [DO_LINES_OFF] = {.mode_off = MODE_SHIFTED_OUT | MODE_G1_GRAPHICS},
    [DO_BELL] = {.effect = TERMINAL_RANG},
    [DO_BORDER] = {.effect = TERMINAL_SET_BORDER},
    [DO_ATTRIBUTE] = {.effect = TERMINAL_SET_ATTRIBUTE},
    [DO_SERIAL] = {.effect = TERMINAL_SET_SERIAL},
};

static void perform_switch(terminal_t *terminal, action_t action)
{
    grid_set_style(terminal, switches[action].style_on, true);
    grid_set_style(terminal, switches[action].style_off, false);
    grid_set_mode(terminal, switches[action].mode_on, true);
    grid_set_mode(terminal, switches[action].mode_off, false);
    terminal->pen.style ^= switches[action].style_toggled;
    terminal->modes ^= switches[action].mode_toggled;
    terminal->effects |= switches[action].effect;
}

/* Cursor moves */

static void move_vertically(terminal_t *terminal, int rows)
{
    int row = terminal->row + rows;
    if (terminal->modes & MODE_VERTICAL_WRAP) {
        row = (row + TERMINAL_ROWS) % TERMINAL_ROWS;
    }
    grid_move(terminal, row, terminal->column);
}

static void move_left(terminal_t *terminal)
{
    bool wraps = terminal->modes & MODE_WRAP && dialect_in_use(terminal)->left_wraps &&
                 (terminal->row > grid_first_row(terminal) || terminal->modes & MODE_VERTICAL_WRAP);
    if (terminal->column == terminal->left && wraps) {
        terminal->column = terminal->right;
        move_vertically(terminal, -1);
    } else {
        grid_move(terminal, terminal->row, terminal->column - 1);
    }
}

static void move_right(terminal_t *terminal)
{
    bool wraps = terminal->modes & MODE_WRAP && dialect_in_use(terminal)->right_wraps;
    if (terminal->column == LAST_COLUMN && wraps) {
        grid_new_line(terminal);
    } else {
        grid_move(terminal, terminal->row, terminal->column + 1);
    }
}

static void address_cursor(terminal_t *terminal, uint8_t row_byte, uint8_t column_byte)
{
    const dialect_t *dialect = dialect_in_use(terminal);
    int row = row_byte - COORDINATE_BIAS + (int)grid_first_row(terminal);
    terminal->off_screen =
        row == TERMINAL_ROWS && (terminal->modes & MODE_STATUS_LINE || dialect->has_row_25);
    if (row > LAST_ROW && dialect->like_heath) {
        row = terminal->row;
    }
    grid_move(terminal, row, column_byte - COORDINATE_BIAS + terminal->left);
}

static void home(terminal_t *terminal)
{
    address_cursor(terminal, COORDINATE_BIAS, COORDINATE_BIAS);
}

static void carriage_return(terminal_t *terminal)
{
    grid_move(terminal, terminal->row, 0);
    if (terminal->modes & MODE_AUTO_LINE_FEED) {
        grid_line_feed(terminal);
    }
}

static void line_feed(terminal_t *terminal)
{
    if (terminal->modes & MODE_AUTO_RETURN) {
        terminal->column = 0;
    }
    /* A program that ends on the status line must not leave the prompt unseen. */
    terminal->off_screen = false;
    grid_line_feed(terminal);
}

static void tab(terminal_t *terminal)
{
    if (!grid_tab(terminal, 1) && dialect_in_use(terminal)->tab_wraps) {
        move_right(terminal);
    }
}

enum { SETS_AT = 6, SAVED_SETS_AT = 13, SET_BITS = 7 };
_Static_assert(SET_BITS << SETS_AT == (MODE_GRAPHICS | MODE_G1_GRAPHICS | MODE_SHIFTED_OUT) &&
                   SET_BITS << SAVED_SETS_AT == MODE_SAVED_SETS,
               "the modes of the character sets have moved");

static void copy_character_sets(terminal_t *terminal, unsigned from, unsigned to)
{
    unsigned sets = terminal->modes >> from & SET_BITS;
    terminal->modes = (terminal->modes & ~((unsigned)SET_BITS << to)) | sets << to;
}

static bool perform_move(terminal_t *terminal, action_t action)
{
    const uint8_t *arguments = terminal->arguments;
    switch (action) {
    case DO_RETURN:
        carriage_return(terminal);
        break;
    case DO_LINE_FEED:
        line_feed(terminal);
        break;
    case DO_REVERSE_LINE_FEED:
        grid_reverse_line_feed(terminal);
        break;
    case DO_NEW_LINE:
        grid_new_line(terminal);
        break;
    case DO_TAB:
        tab(terminal);
        break;
    case DO_BACK_TAB:
        grid_tab(terminal, -1);
        break;
    case DO_UP:
        move_vertically(terminal, -1);
        break;
    case DO_DOWN:
        move_vertically(terminal, 1);
        break;
    case DO_LEFT:
        move_left(terminal);
        break;
    case DO_RIGHT:
        move_right(terminal);
        break;
    case DO_HOME:
        home(terminal);
        break;
    case DO_ROW_COLUMN:
        address_cursor(terminal, arguments[0], arguments[1]);
        break;
    case DO_COLUMN_ROW:
        address_cursor(terminal, arguments[1], arguments[0]);
        break;
    case DO_PAGE_ROW_COLUMN:
        address_cursor(terminal, arguments[1], arguments[2]);
        break;
    case DO_ADDRESS_FROM_1:
        grid_move(terminal, arguments[1] - 1, arguments[0] - 1);
        break;
    case DO_SAVE_CURSOR:
        grid_save_cursor(terminal);
        copy_character_sets(terminal, SETS_AT, SAVED_SETS_AT);
        break;
    case DO_RESTORE_CURSOR:
        grid_restore_cursor(terminal);
        break;
    case DO_RESTORE_CURSOR_AND_PEN:
        grid_restore_cursor(terminal);
        terminal->pen = terminal->saved_pen;
        copy_character_sets(terminal, SAVED_SETS_AT, SETS_AT);
        break;
    default:
        return false;
    }
    return true;
}

/* Edits */

static void clear(terminal_t *terminal)
{
    grid_set_style(terminal, dialects[terminal->kind].cleared_styles, false);
    /* On its status line, an H19 clears only that. */
    if (!terminal->off_screen || !dialects[terminal->kind].like_heath) {
        home(terminal);
        grid_erase_screen(terminal, ERASE_ALL);
    }
}

static void rub_out(terminal_t *terminal)
{
    unsigned before = grid_cursor(terminal);
    move_left(terminal);
    if (grid_cursor(terminal) != before) {
        grid_erase_characters(terminal, 1);
    }
}

static void edit_line(terminal_t *terminal, bool insert)
{
    (insert ? grid_insert_lines : grid_delete_lines)(terminal, terminal->row, 1);
    if (dialect_in_use(terminal)->line_edits_return) {
        grid_move(terminal, terminal->row, 0);
    }
}

static void set_viewport(terminal_t *terminal, const uint8_t *arguments)
{
    const int last[] = {LAST_ROW, LAST_COLUMN};
    uint8_t *const margins[][2] = {{&terminal->top, &terminal->bottom},
                                   {&terminal->left, &terminal->right}};
    for (int axis = 0; axis < 2; axis++) {
        int edge = 0; /* the arguments give the first row or column, and then the size less 1 */
        for (int side = 0; side < 2; side++) {
            int step = arguments[2 * side + axis] - COORDINATE_BIAS;
            edge += step > 0 ? step : 0;
            *margins[axis][side] = (uint8_t)(edge < last[axis] ? edge : last[axis]);
        }
    }
    grid_move(terminal, terminal->row, terminal->column);
}

static bool perform_edit(terminal_t *terminal, action_t action)
{
    const uint8_t *at = terminal->arguments;
    switch (action) {
    case DO_VIEWPORT:
        set_viewport(terminal, at);
        break;
    case DO_SCREEN_MODE:
    case DO_WHOLE_SCREEN:
        grid_reset_margins(terminal);
        clear(terminal);
        break;
    case DO_SET_DOT:
    case DO_CLEAR_DOT:
        dots_draw_line(terminal, (uint8_t[]){at[0], at[1], at[0], at[1]}, action == DO_SET_DOT);
        break;
    case DO_DRAW_LINE:
    case DO_ERASE_DRAWN_LINE:
        dots_draw_line(terminal, at, action == DO_DRAW_LINE);
        break;
    case DO_ERASE_SCREEN:
        grid_erase_screen(terminal, ERASE_ALL);
        break;
    case DO_ERASE_CHARACTER:
        grid_erase_characters(terminal, 1);
        break;
    case DO_RUB_OUT:
        rub_out(terminal);
        break;
    case DO_CLEAR:
        clear(terminal);
        break;
    case DO_ERASE_SCREEN_END:
        grid_erase_screen(terminal, ERASE_TO_END);
        break;
    case DO_ERASE_SCREEN_START:
        grid_erase_screen(terminal, ERASE_FROM_START);
        break;
    case DO_ERASE_LINE_END:
        grid_erase_line(terminal, ERASE_TO_END);
        break;
    case DO_ERASE_LINE_START:
        grid_erase_line(terminal, ERASE_FROM_START);
        break;
    case DO_ERASE_LINE:
        grid_erase_line(terminal, ERASE_ALL);
        break;
    case DO_INSERT_LINE:
        edit_line(terminal, true);
        break;
    case DO_DELETE_LINE:
        edit_line(terminal, false);
        break;
    case DO_INSERT_CHARACTER:
        grid_insert_characters(terminal, 1);
        break;
    case DO_DELETE_CHARACTER:
        grid_delete_characters(terminal, 1);
        break;
    case DO_RESET:
        grid_reset_modes(terminal);
        clear(terminal);
        break;
    default:
        return false;
    }
    return true;
}

/* Settings and reports */

static void set_kaypro_feature(terminal_t *terminal, uint8_t feature, bool on)
{
    static const uint8_t styles[] = {STYLE_INVERSE, STYLE_DIM, STYLE_BLINK, STYLE_UNDERLINE};
    if (feature >= '0' && feature <= '3') {
        grid_set_style(terminal, styles[feature - '0'], on);
    } else if (feature == '4') {
        grid_set_mode(terminal, MODE_CURSOR_HIDDEN, !on);
    } else if (feature == '5') {
        grid_set_mode(terminal, MODE_DOT_PAIRS, on);
        grid_set_mode(terminal, MODE_HALF_PAIR, false);
    } else if (feature == '6') {
        (on ? grid_save_cursor : grid_restore_cursor)(terminal);
    } else if (feature == '7') {
        grid_set_mode(terminal, MODE_STATUS_LINE, on);
    }
}

void action_set_heath_mode(terminal_t *terminal, uint8_t digit, bool on)
{
    static const uint16_t modes[ASCII_CODES] = {['1'] = MODE_STATUS_LINE,
                                                ['5'] = MODE_CURSOR_HIDDEN,
                                                ['8'] = MODE_AUTO_LINE_FEED,
                                                ['9'] = MODE_AUTO_RETURN};
    grid_set_mode(terminal, modes[digit % ASCII_CODES], on);
}

static void set_style_bits(terminal_t *terminal, uint8_t bits)
{
    const uint8_t *styles = dialect_in_use(terminal)->styles;
    for (int pass = 0; pass < 2; pass++) {
        for (unsigned bit = 0; bit < DIALECT_STYLES; bit++) {
            grid_set_style(terminal, !pass || bits >> bit & 1 ? styles[bit] : 0, pass);
        }
    }
}

static void set_style_digit(terminal_t *terminal, uint8_t digit)
{
    if (digit == '0') {
        set_style_bits(terminal, 0);
    } else if (digit > '0' && digit < '0' + DIALECT_STYLES) {
        grid_set_style(terminal, dialect_in_use(terminal)->styles[digit - '0'], true);
    }
}

/* An Amstrad has two bits each for green, red and blue. Its programs count on a pair of colours, so
 * white ink and black paper are left as the screen's own. */
static uint8_t amstrad_colour(uint8_t argument, unsigned usual)
{
    unsigned bits = (unsigned)(argument - COORDINATE_BIAS);
    unsigned colour = (bits >> 3 & 1) | (bits >> 5 & 1) << 1 | (bits >> 1 & 1) << 2;
    return (uint8_t)(colour == usual ? 0 : COLOUR_CHOSEN + colour);
}

/* ESC q ends a blinking or blank field on a Televideo 912, and starts inserting on an ADM-31. */
static void end_field_or_insert(terminal_t *terminal)
{
    if (terminal->pen.style & (STYLE_BLINK | STYLE_HIDDEN)) {
        grid_set_style(terminal, STYLE_BLINK | STYLE_HIDDEN, false);
    } else {
        grid_set_mode(terminal, MODE_INSERT, true);
    }
}

static void identify(terminal_t *terminal)
{
    if (speaks_ansi(terminal)) {
        ansi_identify(terminal);
    } else {
        grid_reply(terminal, "\033/K");
    }
}

static void report_cursor(terminal_t *terminal)
{
    grid_reply(terminal, dialect_in_use(terminal)->like_heath ? "\033Y%c%c" : "%c%c\r",
               terminal->row + COORDINATE_BIAS, terminal->column + COORDINATE_BIAS);
}

static bool perform_setting(terminal_t *terminal, action_t action)
{
    uint8_t argument = terminal->arguments[0];
    switch (action) {
    case DO_SET_TAB:
        terminal->tab_stops[terminal->column] = true;
        break;
    case DO_CLEAR_TAB:
        terminal->tab_stops[terminal->column] = false;
        break;
    case DO_CLEAR_TABS:
        memset(terminal->tab_stops, 0, sizeof terminal->tab_stops);
        break;
    case DO_END_FIELD_OR_INSERT:
        end_field_or_insert(terminal);
        break;
    case DO_KAYPRO_ON:
        set_kaypro_feature(terminal, argument, true);
        break;
    case DO_KAYPRO_OFF:
        set_kaypro_feature(terminal, argument, false);
        break;
    case DO_STYLE_BITS:
        set_style_bits(terminal, argument);
        break;
    case DO_STYLE_DIGIT:
        set_style_digit(terminal, argument);
        break;
    case DO_INK:
        terminal->pen.ink = amstrad_colour(argument, WHITE);
        break;
    case DO_PAPER:
        terminal->pen.paper = amstrad_colour(argument, BLACK);
        break;
    case DO_TELEVIDEO_CURSOR:
        grid_set_mode(terminal, MODE_CURSOR_HIDDEN, argument == '0');
        break;
    case DO_HEATH_SET:
        action_set_heath_mode(terminal, argument, true);
        break;
    case DO_HEATH_RESET:
        action_set_heath_mode(terminal, argument, false);
        break;
    case DO_CHOOSE_G0:
        grid_set_mode(terminal, MODE_GRAPHICS, argument == '0');
        break;
    case DO_CHOOSE_G1:
        grid_set_mode(terminal, MODE_G1_GRAPHICS, argument == '0');
        break;
    case DO_IDENTIFY:
        identify(terminal);
        break;
    case DO_REPORT_CURSOR:
        report_cursor(terminal);
        break;
    case DO_ESCAPE:
        terminal->state = STATE_ESCAPE;
        break;
    case DO_STRING:
        terminal->state = STATE_STRING;
        break;
    case DO_ANSI_SEQUENCE:
        terminal->state = STATE_ANSI;
        terminal->argument_count = terminal->marker = 0;
        memset(terminal->arguments, 0, sizeof terminal->arguments);
        break;
    default:
        return false;
    }
    return true;
}

static void perform(terminal_t *terminal, action_t action)
{
    if (!perform_move(terminal, action) && !perform_edit(terminal, action) &&
        !perform_setting(terminal, action)) {
        perform_switch(terminal, action);
    }
}

static const uint8_t argument_counts[DO_LAST + 1] = {
    [DO_ROW_COLUMN] = 2,
    [DO_COLUMN_ROW] = 2,
    [DO_PAGE_ROW_COLUMN] = 3,
    [DO_KAYPRO_ON] = 1,
    [DO_KAYPRO_OFF] = 1,
    [DO_STYLE_BITS] = 1,
    [DO_TELEVIDEO_CURSOR] = 1,
    [DO_HEATH_SET] = 1,
    [DO_HEATH_RESET] = 1,
    [DO_CHOOSE_G0] = 1,
    [DO_CHOOSE_G1] = 1,
    [DO_SKIP_1] = 1,
    [DO_SKIP_2] = 2,
    [DO_SKIP_3] = 3,
    [DO_SKIP_4] = 4,
    [DO_SKIP_9] = 9,
    [DO_ADDRESS_FROM_1] = 2,
    [DO_STYLE_DIGIT] = 1,
    [DO_INK] = 1,
    [DO_PAPER] = 1,
    [DO_VIEWPORT] = 4,
    [DO_SCREEN_MODE] = 1,
    [DO_SET_DOT] = 2,
    [DO_CLEAR_DOT] = 2,
    [DO_DRAW_LINE] = 4,
    [DO_ERASE_DRAWN_LINE] = 4,
};

void action_begin(terminal_t *terminal, action_t action)
{
    /* The Osborne ends its graphics with the ESC G that others follow with an argument. */
    if (action == DO_STYLE_BITS && terminal->modes & MODE_GRAPHICS) {
        action = DO_GRAPHICS_OFF;
    }
    if (argument_counts[action] == 0) {
        perform(terminal, action);
        return;
    }
    terminal->state = STATE_ARGUMENTS;
    terminal->action = (uint8_t)action;
    terminal->argument_count = 0;
}

void action_take_argument(terminal_t *terminal, uint8_t byte)
{
    bool of_dots = terminal->action >= DO_SET_DOT && terminal->action <= DO_ERASE_DRAWN_LINE;
    terminal->arguments[terminal->argument_count] = of_dots ? byte : byte % ASCII_CODES;
    if (terminal->argument_count + 1U < argument_counts[terminal->action]) {
        terminal->argument_count++;
        return;
    }
    terminal->state = STATE_TEXT;
    perform(terminal, terminal->action);
}
