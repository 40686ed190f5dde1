/* Seeded console calls and keys under the original BDOS and ours. */
#include "test/cpm/twins.h"

#include <string.h>

enum { LINE = 0x200, STEPS = 2500, MAX_KEYS = 24, CTRL_E = 5 };

static twins_t twins;

static unsigned pick(unsigned limit)
{
    return twins_random(&twins, limit);
}

static char pick_character(void)
{
    static const char special[] = "\b\b\b\x7F\x7F\t\t\x05\x10\x12\x15\x18\x03\x13\x01\x1B ";
    switch (pick(8)) {
    case 0:
        return (char)(1 + pick(255));
    case 1:
    case 2:
    case 3:
        return special[pick(sizeof special - 1)];
    default:
        return (char)('a' + pick(26));
    }
}

static char *pick_text(unsigned limit, const char *ending)
{
    static char texts[2][MAX_KEYS + 8];
    static unsigned turn;
    char *chosen = texts[turn++ % 2];
    unsigned length = pick(limit);
    for (unsigned i = 0; i < length; i++) {
        chosen[i] = pick_character();
    }
    memcpy(chosen + length, ending, strlen(ending) + 1);
    return chosen;
}

static void write_string(void)
{
    const char *string = pick_text(12, pick(3) ? "$" : "\r\n$");
    memcpy(&twins.original->memory[LINE], string, strlen(string));
    twins_call(&twins, F_WRITE_STRING, LINE, pick_text(3, ""));
}

/* A difference kept on purpose: there the original blanks up to 255 columns. */
static void avoid_backspace_across_rows(char *keys)
{
    bool continued = false;
    for (char *key = keys; *key; key++) {
        if ((*key & 0x7F) == '\b' && continued && key[-1] != CTRL_E) {
            *key = 'h';
        }
        continued = continued || (*key & 0x7F) == CTRL_E;
    }
}

static void read_line(void)
{
    twins.original->memory[LINE] = pick(3) ? 255 : pick(12);
    char *keys = pick_text(MAX_KEYS, pick(4) ? "\r" : "\n");
    avoid_backspace_across_rows(keys);
    twins_call(&twins, F_READ_LINE, LINE, keys);
    if (pick(4)) {
        twins_call(&twins, F_WRITE, '\n', "");
    }
}

static void call_for_one_character(void)
{
    static const unsigned functions[] = {F_READ_KEY,   F_WRITE,      F_READER,    F_PUNCH,
                                         F_LIST,       F_DIRECT,     F_DIRECT,    F_GET_IOBYTE,
                                         F_SET_IOBYTE, F_KEY_STATUS, F_KEY_STATUS};
    unsigned function = functions[pick(sizeof functions / sizeof *functions)];
    unsigned argument =
        function == F_DIRECT && pick(2) ? 0xFD + pick(3) : (uint8_t)pick_character();
    twins.original->reader = twins.ours->reader = pick(256);
    twins_call(&twins, function, argument | pick(256) << 8, pick_text(3, pick(4) ? "k" : ""));
}

START_TEST(console_calls_match_the_original)
{
    twins = twins_new(&rig_ibm_3740, 2000 + _i);
    for (unsigned step = 0; step < STEPS; step++) {
        twins.original->keys_show = twins.ours->keys_show = _i % 2 && pick(2);
        void (*const actions[])(void) = {write_string, read_line, call_for_one_character};
        actions[pick(3)]();
    }
    ck_assert_uint_ge(twins.step_count, STEPS);
}
END_TEST

START_TEST(unknown_functions_match_the_original)
{
    twins = twins_new(&rig_ibm_3740, 0);
    for (unsigned function = F_RESET_DRIVES + 1; function < 256; function++) {
        if (function != F_WRITE_ZERO_FILLED) {
            ck_assert_uint_eq(twins_call(&twins, function, 0xFF00 + function, ""), 0);
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, console_calls_match_the_original, 0, 4);
    tcase_add_test(tests, unknown_functions_match_the_original);
}
