/* Telling a program's terminal by its codes. A sequence that may be another terminal's is held back
 * until it is known, so that none of it shows as text. */
#include "video/dialect.h"
#include "video/grid.h"

#include <string.h>

enum { ADM_CLEAR = 0x1A, LONGEST_SIGNATURE = 24 };

#define FROM(kind) (1U << TERMINAL_##kind)
#define FROM_ADM (FROM(ADM3A) | FROM(KAYPRO) | FROM(TELEVIDEO))
#define FROM_ANY (FROM(COBRA) | FROM_ADM | FROM(H19) | FROM(ANSI))

/* What follows ESC: one of `letters`, and then r a row, c a column, d a digit, or # the rest of an
 * ANSI sequence. Each counts only on the terminals where it would mean little or nothing. */
static const struct {
    const char *letters, *rest;
    unsigned from;
    terminal_kind_t kind;
} signatures[] = {
    {"[", "#", FROM_ANY, TERMINAL_ANSI},
    {"=", "rc", FROM_ANY & ~FROM_ADM, TERMINAL_ADM3A},
    {"BC", "d", FROM_ADM, TERMINAL_KAYPRO},
    {"G", "d", FROM(COBRA) | FROM_ADM, TERMINAL_TELEVIDEO},
    {"*+:;", "", FROM(COBRA) | FROM(ADM3A), TERMINAL_TELEVIDEO},
    {"jlty", "", FROM(ADM3A), TERMINAL_TELEVIDEO},
    {"pxy", "", FROM(COBRA), TERMINAL_H19},
    {"Y", "rc", FROM(ANSI), TERMINAL_H19},
};

typedef enum { MATCH_NONE, MATCH_SO_FAR, MATCH_WHOLE } match_t;

static bool is_one_of(uint8_t byte, const char *set)
{
    return byte && strchr(set, byte);
}

static bool fits(char wanted, uint8_t byte)
{
    int limit = wanted == 'r' ? TERMINAL_ROWS : TERMINAL_COLUMNS;
    return wanted == 'd' ? is_one_of(byte, "01234567")
                         : byte >= COORDINATE_BIAS && byte < COORDINATE_BIAS + limit;
}

static match_t match(const char *rest, const uint8_t *bytes, unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        uint8_t byte = bytes[i] % ASCII_CODES;
        if (*rest != '#') {
            if (!*rest || !fits(*rest++, byte)) {
                return MATCH_NONE;
            }
        } else if (!is_one_of(byte, "0123456789;?")) {
            return is_one_of(byte, "HfJKmhlrn") ? MATCH_WHOLE : MATCH_NONE;
        }
    }
    return *rest ? MATCH_SO_FAR : MATCH_WHOLE;
}

static match_t identify(const terminal_t *terminal, terminal_kind_t *kind)
{
    const uint8_t *held = terminal->recent + terminal->recent_count - terminal->held;
    if (terminal->held == 1) {
        return MATCH_SO_FAR;
    }
    for (size_t i = 0; i < sizeof signatures / sizeof *signatures; i++) {
        *kind = signatures[i].kind;
        if (*kind != terminal->kind && signatures[i].from >> terminal->kind & 1 &&
            is_one_of(held[1] % ASCII_CODES, signatures[i].letters)) {
            return match(signatures[i].rest, held + 2, terminal->held - 2U);
        }
    }
    return MATCH_NONE;
}

/* Obeys the last bytes. Several may scroll and write in any order, so then all is drawn afresh. */
static void replay(terminal_t *terminal, unsigned end, unsigned count)
{
    terminal->held = 0;
    for (unsigned i = end - count; i < end; i++) {
        terminal_obey(terminal, terminal->recent[i]);
    }
    if (count > 2) {
        terminal->effects &=
            ~(unsigned)(TERMINAL_SCROLLED_UP | TERMINAL_SCROLLED_DOWN | TERMINAL_CLEARED);
        terminal->damage = (terminal_span_t){0, GRID_CELLS};
    }
}

/* An ADM's program starts with ^Z, which means something else to the others. So what follows one is
 * kept for a while, to be obeyed again. */
static void change_kind(terminal_t *terminal, terminal_kind_t kind)
{
    unsigned end = terminal->recent_count;
    bool missed_clear = dialects[kind].controls[ADM_CLEAR] == DO_CLEAR &&
                        dialects[terminal->kind].controls[ADM_CLEAR] != DO_CLEAR;
    unsigned count = missed_clear ? end : terminal->held;
    terminal_set_kind(terminal, kind);
    replay(terminal, end, count);
    terminal->effects |= TERMINAL_RECOGNISED;
}

void terminal_end_program(terminal_t *terminal)
{
    if (terminal->recognising && terminal->kind != TERMINAL_COBRA) {
        terminal_set_kind(terminal, TERMINAL_COBRA);
    }
}

void recognise_take(terminal_t *terminal, uint8_t byte)
{
    bool between_sequences = !terminal->held && terminal->state == STATE_TEXT;
    bool keeping = terminal->recent[0] == ADM_CLEAR &&
                   terminal->recent_count < TERMINAL_RECENT_SIZE - LONGEST_SIGNATURE - 1;
    if (!terminal->held && (!keeping || (between_sequences && byte == ADM_CLEAR))) {
        terminal->recent_count = 0;
    }
    terminal->recent[terminal->recent_count++] = byte;
    if (!terminal->held && !(between_sequences && byte % ASCII_CODES == ASCII_ESCAPE)) {
        terminal_obey(terminal, byte);
        return;
    }
    terminal->held++;
    terminal_kind_t kind = terminal->kind;
    match_t found = identify(terminal, &kind);
    if (found == MATCH_WHOLE) {
        change_kind(terminal, kind);
    } else if (found == MATCH_NONE || terminal->held >= LONGEST_SIGNATURE ||
               terminal->recent_count == TERMINAL_RECENT_SIZE) {
        replay(terminal, terminal->recent_count, terminal->held);
    }
}
