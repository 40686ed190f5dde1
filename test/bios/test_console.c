#include "bios/console.h"
#include "test/support/support.h"
#include "video/cell.h"

#include <string.h>

static machine_t machine;
static console_t console;

static void start(terminal_kind_t kind, uint16_t font_address)
{
    machine_init(&machine, &(machine_config_t){.board = BOARD_PLAIN});
    console = (console_t){0};
    console_start(&console, &machine, kind, font_address);
}

static void print(const char *bytes)
{
    for (; *bytes; bytes++) {
        console_write(&console, &machine, (uint8_t)*bytes, 0);
    }
}

static bool serve_once(void)
{
    tstates_t next = console_next_service(&console, &machine);
    if (next == MACHINE_NEVER) {
        return false;
    }
    machine_idle(&machine, later_time(next, machine.cpu.now));
    console_service(&console, &machine);
    return true;
}

static void press(unsigned key)
{
    keyboard_type(&machine.keyboard, key, machine.cpu.now);
    while (serve_once()) {
    }
}

static uint8_t *dots(unsigned y, unsigned column)
{
    return machine_edit_screen(&machine) + screen_bitmap_offset(y) + column;
}

static uint8_t *attribute(unsigned row, unsigned column)
{
    return machine_edit_screen(&machine) + screen_attribute_offset(row * GLYPH_HEIGHT) + column;
}

static bool shows(unsigned row, unsigned column, terminal_cell_t cell)
{
    uint8_t lines[GLYPH_HEIGHT];
    cell_lines(cell, glyph_font() + cell_font_offset(cell, GLYPH_HEIGHT), GLYPH_HEIGHT, lines);
    for (unsigned line = 0; line < GLYPH_HEIGHT; line++) {
        if (*dots(row * GLYPH_HEIGHT + line, column) != lines[line]) {
            return false;
        }
    }
    return true;
}

static bool shows_letter(unsigned row, unsigned column, char letter)
{
    return shows(row, column, (terminal_cell_t){.glyph = (uint8_t)letter});
}

static bool video_agrees_with_the_text(void)
{
    const terminal_t *terminal = &console.terminal;
    for (unsigned row = 0; row < TERMINAL_ROWS; row++) {
        for (unsigned x = 0; x < CONSOLE_WINDOW_COLUMNS; x++) {
            unsigned column = x + console.screen.first_column;
            terminal_cell_t cell = terminal->cells[row][column];
            if (row == terminal->row && column == terminal->column &&
                terminal_shows_cursor(terminal)) {
                cell.style ^= STYLE_INVERSE;
            }
            if (!shows(row, x, cell) ||
                *attribute(row, x) != cell_attribute(cell, console.screen.attribute)) {
                return false;
            }
        }
    }
    return true;
}

START_TEST(the_fonts_have_no_two_characters_alike)
{
    size_t height = _i ? GLYPH_TALL_HEIGHT : GLYPH_HEIGHT;
    const uint8_t *font = _i ? glyph_tall_font() : glyph_font();
    unsigned alike = 0;
    for (size_t a = 0; a < GLYPH_QUADRANTS - GLYPH_FIRST; a++) {
        for (size_t b = 0; b < a; b++) {
            alike += memcmp(font + a * height, font + b * height, height) == 0;
        }
    }
    ck_assert_uint_eq(alike, 0);
}
END_TEST

START_TEST(video_ram_follows_any_stream_of_codes)
{
    static const char likely[] = "\033\033\033[[;0123457mHY\r\n\n\n";
    uint64_t seed = 80;
    start((terminal_kind_t)_i, 0);
    for (int round = 0; round < 300; round++) {
        for (int i = 0; i < 60; i++) {
            uint32_t pick = random_below(&seed, 4 * sizeof likely);
            uint32_t byte = pick < sizeof likely ? (uint8_t)likely[pick]
                            : pick % 16          ? ' ' + random_below(&seed, 95)
                                                 : random_below(&seed, 256);
            console_write(&console, &machine, (uint8_t)byte, CONSOLE_DEFAULT_ATTRIBUTE);
        }
        press(round % 7 ? KEY_RIGHT : KEY_LEFT + random_below(&seed, 5));
        ck_assert_msg(video_agrees_with_the_text(), "round %d", round);
    }
}
END_TEST

START_TEST(the_window_keys_move_over_80_columns)
{
    start(TERMINAL_COBRA, 0);
    print(text("ab%77sz", ""));
    press(KEY_LEFT);
    ck_assert(shows_letter(0, 0, 'a'));
    press(KEY_RIGHT);
    ck_assert(shows_letter(0, 0, 'b'));
    for (int i = 0; i < 60; i++) {
        press(KEY_RIGHT);
    }
    ck_assert(shows_letter(0, 31, 'z'));
    press(KEY_GRAPHICS);
    ck_assert(shows_letter(0, 0, 'a'));
    ck_assert(!console_has_key(&console));
}
END_TEST

START_TEST(a_programs_drawing_stays_and_scrolls_with_the_text)
{
    start(TERMINAL_COBRA, 0);
    *dots(100, 20) = 0x5A;
    *dots(0, 0) = 0x3C; /* under the cursor */
    *attribute(1, 0) = 0x42;
    print("\r\nA>");
    ck_assert(*dots(100, 20) == 0x5A && *dots(0, 0) == 0x3C && *dots(1, 0) == 0);
    ck_assert_uint_eq(*attribute(1, 0), 0x42);
    print("\033Y7 \n");
    ck_assert(*dots(92, 20) == 0x5A && *attribute(0, 0) == 0x42);
    print("\030");
    ck_assert(video_agrees_with_the_text());
}
END_TEST

START_TEST(scrolling_goes_by_1_2_4_or_8_lines)
{
    start(TERMINAL_COBRA, 0);
    for (int i = 0; i < 5; i++) {
        press(KEY_DOWN);
    }
    for (int i = 0; i < _i; i++) {
        press(KEY_UP);
    }
    unsigned step = _i < 3 ? 1U << _i : 8;
    *dots(100, 20) = 0x5A;
    print("\033Y7 \n");
    for (unsigned moved = step; moved < 8; moved += step) {
        ck_assert_uint_eq(*dots(100 - moved, 20), 0x5A);
        ck_assert(!console_can_write(&console));
        ck_assert(serve_once());
    }
    ck_assert_uint_eq(*dots(92, 20), 0x5A);
    ck_assert(console_can_write(&console));
    ck_assert(!serve_once());
}
END_TEST

START_TEST(no_scroll_holds_output_until_pressed_again)
{
    start(TERMINAL_COBRA, 0);
    press(KEY_NO_SCROLL);
    ck_assert(!console_can_write(&console));
    for (int i = 0; i < 2 * CONSOLE_QUEUE_SIZE; i++) {
        press('x');
    }
    press(KEY_NO_SCROLL);
    ck_assert(console_can_write(&console));
}
END_TEST

START_TEST(three_codes_take_their_argument_from_a)
{
    start(TERMINAL_COBRA, 0);
    console_write(&console, &machine, 0x02, 0xFD);
    console_write(&console, &machine, 0x03, 0x4E);
    console_write(&console, &machine, 0x04, 0x15);
    ck_assert_uint_eq(machine_border(&machine), 5);
    ck_assert(*attribute(0, 0) == 0x4E && *attribute(23, 31) == 0x4E);
    ck_assert_uint_eq(console.serial_settings, 0x15);
}
END_TEST

START_TEST(every_character_comes_through_the_matrix_and_none_is_dropped)
{
    enum { KEYS = 200 };
    start(TERMINAL_COBRA, 0);
    for (unsigned i = 0; i < KEYS; i++) {
        ck_assert(keyboard_type(&machine.keyboard, i % 128, 0));
    }
    for (unsigned i = 0; i < KEYS; i++) {
        while (serve_once()) {
        }
        ck_assert(console_has_key(&console));
        ck_assert_uint_eq(console_take_key(&console), i % 128);
    }
    ck_assert(!console_has_key(&console));
}
END_TEST

START_TEST(caps_lock_raises_letters)
{
    start(TERMINAL_COBRA, 0);
    press(KEY_CAPS_LOCK);
    press('a');
    press('1');
    ck_assert_uint_eq(console_take_key(&console), 'A');
    ck_assert_uint_eq(console_take_key(&console), '1');
}
END_TEST

START_TEST(a_font_in_ram_can_be_changed)
{
    start(TERMINAL_COBRA, 0xA800);
    machine_poke(&machine, 0xA800 + ('A' - ' ') * 8 + 3, 0x99);
    print("A");
    ck_assert_uint_eq(*dots(3, 0), 0x99);
}
END_TEST

START_TEST(the_bell_sounds)
{
    int16_t samples[400] = {0};
    static const int16_t silence[400];
    start(TERMINAL_COBRA, 0);
    machine_listen(&machine, 8000);
    print("\a");
    machine_idle(&machine, MACHINE_HZ / 20);
    machine_take_samples(&machine, samples, 400);
    ck_assert_mem_ne(samples, silence, sizeof silence);
}
END_TEST

START_TEST(answers_arrive_as_keys)
{
    start(TERMINAL_VT52, 0);
    print("\033Z");
    for (const char *byte = "\033/K"; *byte; byte++) {
        ck_assert_uint_eq(console_take_key(&console), *byte);
    }
}
END_TEST

START_TEST(an_archive_restores_it_in_mid_scroll)
{
    buffer_t saved = {0};
    archive_t archive = archive_for_saving(&saved);
    start(TERMINAL_COBRA, 0);
    press(KEY_DOWN);
    press('k');
    print("\033Y7 x\n");
    console_archive(&console, &archive);
    console = (console_t){0};
    archive = archive_for_loading(saved.bytes, saved.size);
    console_archive(&console, &archive);
    ck_assert(!archive.failed && !console_can_write(&console) && serve_once());
    print("y");
    ck_assert(video_agrees_with_the_text() && shows_letter(22, 0, 'x'));
    ck_assert_uint_eq(console_take_key(&console), 'k');
    buffer_free(&saved);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_fonts_have_no_two_characters_alike, 0, 2);
    tcase_add_loop_test(tests, video_ram_follows_any_stream_of_codes, 0, TERMINAL_KINDS);
    tcase_add_test(tests, the_window_keys_move_over_80_columns);
    tcase_add_test(tests, a_programs_drawing_stays_and_scrolls_with_the_text);
    tcase_add_loop_test(tests, scrolling_goes_by_1_2_4_or_8_lines, 0, 5);
    tcase_add_test(tests, no_scroll_holds_output_until_pressed_again);
    tcase_add_test(tests, three_codes_take_their_argument_from_a);
    tcase_add_test(tests, every_character_comes_through_the_matrix_and_none_is_dropped);
    tcase_add_test(tests, caps_lock_raises_letters);
    tcase_add_test(tests, a_font_in_ram_can_be_changed);
    tcase_add_test(tests, the_bell_sounds);
    tcase_add_test(tests, answers_arrive_as_keys);
    tcase_add_test(tests, an_archive_restores_it_in_mid_scroll);
}
