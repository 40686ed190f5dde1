/* Our own ANSI terminal stands in for the host's. */
#include "test/support/support.h"
#include "tools/terminal/keys.h"
#include "tools/terminal/mirror.h"

#include <string.h>

static terminal_t guest, host;
static mirror_t mirror;
static char history[200][TERMINAL_COLUMNS + 1];
static unsigned history_count;

static void start(terminal_kind_t kind)
{
    terminal_init(&guest, kind);
    terminal_init(&host, TERMINAL_ANSI);
    host.modes |= MODE_AUTO_RETURN;
    mirror_init(&mirror, false);
}

static void feed_host(const char *bytes)
{
    for (; *bytes; bytes++) {
        if (terminal_write(&host, (uint8_t)*bytes) & TERMINAL_SCROLLED_UP && history_count < 200) {
            for (unsigned column = 0; column < TERMINAL_COLUMNS; column++) {
                history[history_count][column] = (char)host.departed[column].glyph;
            }
            history_count++;
        }
    }
}

static void deliver(void)
{
    feed_host(buffer_text(&mirror.out));
    buffer_free(&mirror.out);
}

static void write_byte(uint8_t byte)
{
    terminal_write(&guest, byte);
    mirror_follow(&mirror, &guest);
}

static void print(const char *bytes)
{
    for (; *bytes; bytes++) {
        write_byte((uint8_t)*bytes);
    }
    mirror_draw(&mirror, &guest);
}

static bool rows_in_reach_agree(void)
{
    int offset = host.row - guest.row;
    for (unsigned row = mirror.first; row < mirror.end; row++) {
        for (unsigned column = 0; column < mirror.width; column++) {
            terminal_cell_t cell = guest.cells[row][column];
            cell.glyph = (uint8_t)glyph_to_ascii(cell.glyph);
            cell.dots = 0;
            if (memcmp(&cell, &host.cells[(int)row + offset][column], sizeof cell) != 0) {
                return false;
            }
        }
    }
    return guest.row >= mirror.first && guest.row < mirror.end &&
           (guest.column >= mirror.width || host.column == guest.column);
}

START_TEST(the_host_shows_whatever_the_guest_does)
{
    static const char likely[] = "\033\033\033[[;0123457mHY=\r\n\n\n";
    uint64_t seed = 3;
    bool small = _i >= TERMINAL_KINDS;
    start((terminal_kind_t)(_i % TERMINAL_KINDS));
    mirror_resize(&mirror, small ? 50 : 132, small ? 10 : 50);
    feed_host("$ ls\nfiles\n$ cobra80\n");
    for (int round = 0; round < 400; round++) {
        for (uint32_t count = random_below(&seed, 80); count > 0; count--) {
            uint32_t pick = random_below(&seed, 3 * sizeof likely);
            write_byte(pick < sizeof likely ? (uint8_t)likely[pick] : random_below(&seed, 256));
        }
        if (round % 10 == 0) {
            mirror_release(&mirror, &guest, round % 20);
            deliver();
            feed_host("a notice\n");
        }
        mirror_draw(&mirror, &guest);
        deliver();
        ck_assert_msg(rows_in_reach_agree(), "round %d", round);
    }
}
END_TEST

START_TEST(every_line_reaches_the_scrollback_once)
{
    start(TERMINAL_COBRA);
    for (int line = 0; line < 120; line += 40) {
        for (int i = line; i < line + 40; i++) {
            for (const char *byte = text("line %03d\r\n", i); *byte; byte++) {
                write_byte((uint8_t)*byte);
            }
        }
        print("");
    }
    ck_assert_lacks(buffer_text(&mirror.out), "\033");
    deliver();
    ck_assert_uint_eq(history_count, 120 - 23);
    for (unsigned i = 0; i < history_count; i++) {
        ck_assert_contains(history[i], text("line %03u  ", i));
    }
}
END_TEST

START_TEST(no_byte_of_the_guest_is_a_code_for_the_host)
{
    start((terminal_kind_t)_i);
    print("\033]52;c;data\a\033[21t\033P$q\033\\\x9B"
          "6n\005\016\033[6n\033c\x90\033\\ some text");
    const char *out = buffer_text(&mirror.out);
    ck_assert_uint_gt(mirror.out.size, 0);
    ck_assert_uint_eq(strlen(out), mirror.out.size);
    for (const char *at = out; *at; at++) {
        if (*at == '\033') {
            ck_assert(at[1] == '[' && strchr("mACJK", at[2 + strspn(at + 2, "0123456789;")]));
        } else {
            ck_assert((*at >= ' ' && *at <= '~') || strchr("\a\b\r\n", *at));
        }
    }
    deliver();
}
END_TEST

START_TEST(the_hosts_key_sequences_are_read)
{
    static const struct {
        const char *bytes;
        size_t taken;
        int key;
    } cases[] = {
        {"\003", 1, 3},
        {"\033", 0, '\033'},
        {"\033[", 0, '\033'},
        {"\033x", 1, '\033'},
        {"\033[\r", 1, '\033'},
        {"\033[Ax", 3, HOST_KEY_MAPPED + KEYMAP_UP},
        {"\033OD", 3, HOST_KEY_MAPPED + KEYMAP_LEFT},
        {"\033[1;5C", 6, HOST_KEY_MAPPED + KEYMAP_RIGHT},
        {"\033[7~", 4, HOST_KEY_MAPPED + KEYMAP_HOME},
        {"\033[3~", 4, HOST_KEY_MAPPED + KEYMAP_DELETE},
        {"\033[6~", 4, HOST_KEY_MAPPED + KEYMAP_PAGE_DOWN},
        {"\033[15~", 5, HOST_KEY_NONE},
        {"é", 1, HOST_KEY_NONE},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        int key = 0;
        ck_assert_uint_eq(
            host_keys_decode((const uint8_t *)cases[i].bytes, strlen(cases[i].bytes), &key),
            cases[i].taken);
        ck_assert_int_eq(key, cases[i].key);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_host_shows_whatever_the_guest_does, 0, 2 * TERMINAL_KINDS);
    tcase_add_test(tests, every_line_reaches_the_scrollback_once);
    tcase_add_loop_test(tests, no_byte_of_the_guest_is_a_code_for_the_host, 0, TERMINAL_KINDS);
    tcase_add_test(tests, the_hosts_key_sequences_are_read);
}
