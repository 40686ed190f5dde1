#include "images/proof/expand.h"

#include <string.h>

enum { RUN_MARK = 0x90, BYTE_VALUES = 256, NO_CODE = -1, FIRST_WIDTH = 9, MOST_WIDTH = 13 };

static void emit(expansion_t *x, uint8_t byte)
{
    /* The polynomial is x^16 + x^15 + x^2 + 1, so a byte's remainder follows from its parity. */
    unsigned low = (x->crc ^ byte) & UINT8_MAX;
    x->crc = (uint16_t)(x->crc >> 8 ^ low << 6 ^ low << 7 ^ (__builtin_parity(low) ? 0xC001U : 0));
    x->sum = (uint16_t)(x->sum + byte);
    x->last = byte;
    x->allowance -= x->allowance > 0;
}

static void put(expansion_t *x, uint8_t byte)
{
    if (!x->in_run) {
        x->in_run = x->has_runs && byte == RUN_MARK;
        if (!x->in_run) {
            emit(x, byte);
        }
        return;
    }
    x->in_run = false;
    uint8_t repeated = x->last;
    for (unsigned i = 1; i < byte; i++) {
        emit(x, repeated);
    }
    if (byte == 0) {
        emit(x, RUN_MARK);
        x->last = repeated;
    }
}

static int take_low_bits_first(expansion_t *x, unsigned width)
{
    for (; x->bit_count < width; x->bit_count += 8) {
        if (x->next == x->end) {
            return NO_CODE;
        }
        x->bits |= (uint32_t)*x->next++ << x->bit_count;
    }
    int code = (int)(x->bits & ((1U << width) - 1));
    x->bits >>= width;
    x->bit_count -= width;
    return code;
}

static int take_high_bits_first(expansion_t *x, unsigned width)
{
    for (; x->bit_count < width; x->bit_count += 8) {
        if (x->next == x->end) {
            return NO_CODE;
        }
        x->bits = x->bits << 8 | *x->next++;
    }
    x->bit_count -= width;
    return (int)(x->bits >> x->bit_count & ((1U << width) - 1));
}

bool expand_stored(expansion_t *expansion)
{
    while (expansion->next < expansion->end && expansion->allowance > 0) {
        put(expansion, *expansion->next++);
    }
    return expansion->allowance > 0;
}

bool expand_packed(expansion_t *expansion)
{
    expansion->has_runs = true;
    return expand_stored(expansion);
}

/* A node is two words: the number of another node, or the complement of a byte or of the end. */
bool expand_squeezed(expansion_t *expansion)
{
    enum { NODE_SIZE = 4, END = BYTE_VALUES, WORD_BITS = 16, LEAF = 0x8000 };
    int nodes = take_low_bits_first(expansion, WORD_BITS);
    const uint8_t *tree = expansion->next;
    if (nodes <= 0 || nodes > END || nodes * NODE_SIZE > expansion->end - tree) {
        return nodes == 0;
    }
    expansion->next += nodes * NODE_SIZE;
    expansion->has_runs = true;
    for (int node = 0, bit; expansion->allowance > 0 && node < nodes &&
                            (bit = take_low_bits_first(expansion, 1)) != NO_CODE;) {
        const uint8_t *branch = tree + node * NODE_SIZE + 2 * bit;
        node = branch[0] | branch[1] << 8;
        if (node >= LEAF) {
            if (UINT16_MAX - node >= END) {
                return true;
            }
            put(expansion, (uint8_t)(UINT16_MAX - node));
            node = 0;
        }
    }
    return expansion->allowance > 0; /* some writers lose the end's last bits */
}

/* Each code stands for an earlier one and one byte more. */
typedef struct {
    uint16_t prefixes[1 << MOST_WIDTH];
    uint8_t suffixes[1 << MOST_WIDTH];
    int count;
    int previous;  /* the code before this one */
    uint8_t first; /* of the bytes of that code */
} dictionary_t;

/* The code that is about to be defined stands for the previous one and its first byte. */
static bool put_code(expansion_t *x, dictionary_t *dictionary, int code)
{
    uint8_t backwards[1 << MOST_WIDTH];
    size_t length = 0;
    if (code >= dictionary->count) {
        if (code > dictionary->count || dictionary->previous == NO_CODE) {
            return false;
        }
        backwards[length++] = dictionary->first;
        code = dictionary->previous;
    }
    for (; code >= BYTE_VALUES; code = dictionary->prefixes[code]) {
        if (length == sizeof backwards) {
            return false;
        }
        backwards[length++] = dictionary->suffixes[code];
    }
    dictionary->first = (uint8_t)code;
    put(x, dictionary->first);
    while (length > 0) {
        put(x, backwards[--length]);
    }
    return x->allowance > 0;
}

static void define(dictionary_t *dictionary, int code)
{
    dictionary->prefixes[code] = (uint16_t)dictionary->previous;
    dictionary->suffixes[code] = dictionary->first;
}

/* Codes come in groups of eight, and the rest of a group is dropped when the table is cleared. */
static bool expand_arc_lzw(expansion_t *x, unsigned most_width)
{
    enum { CLEAR = BYTE_VALUES, GROUP = 8 };
    dictionary_t dictionary = {.count = CLEAR + 1, .previous = NO_CODE};
    unsigned width = FIRST_WIDTH;
    unsigned taken = 0;
    for (int code; (code = take_low_bits_first(x, width)) != NO_CODE;) {
        taken++;
        if (code == CLEAR) {
            for (; taken % GROUP != 0; taken++) {
                take_low_bits_first(x, width);
            }
            dictionary.count = CLEAR + 1;
            dictionary.previous = NO_CODE;
            width = FIRST_WIDTH;
            continue;
        }
        if (!put_code(x, &dictionary, code)) {
            return false;
        }
        if (dictionary.previous != NO_CODE && dictionary.count < 1 << most_width) {
            define(&dictionary, dictionary.count++);
        }
        dictionary.previous = code;
        width += dictionary.count == 1 << width && width < most_width;
    }
    return true;
}

bool expand_arc_crunched(expansion_t *expansion)
{
    int width = take_low_bits_first(expansion, 8);
    expansion->has_runs = true;
    return width >= FIRST_WIDTH && width <= MOST_WIDTH &&
           expand_arc_lzw(expansion, (unsigned)width);
}

bool expand_arc_squashed(expansion_t *expansion)
{
    return expand_arc_lzw(expansion, MOST_WIDTH);
}

enum { CRUNCH_END = BYTE_VALUES, CRUNCH_RESET, CRUNCH_FIRST_FREE = CRUNCH_END + 4 };
enum { CRUNCH_CODES = 4096, CRUNCH_SLOTS = 5003, CRUNCH_NO_PREFIX = 0xFFF };

/* A full table reuses codes that were never sent. Which one depends on the compressor's hash table,
 * so that must be kept too. */
typedef struct {
    dictionary_t dictionary;
    int16_t slots[CRUNCH_SLOTS];
    bool sent[CRUNCH_CODES];
} crunch_t;

/* The first slot of a chain that is empty or, if `reusing`, has a code that was never sent. */
static int16_t *crunch_slot(crunch_t *crunch, int prefix, int suffix, bool reusing)
{
    int step = ((prefix >> 4 ^ suffix) | (prefix & 0xF) << 8) + 1;
    int at = step;
    while (crunch->slots[at] != NO_CODE && (!reusing || crunch->sent[crunch->slots[at]])) {
        at = (at + step) % CRUNCH_SLOTS;
    }
    return &crunch->slots[at];
}

static void crunch_reset(crunch_t *crunch)
{
    memset(crunch->slots, NO_CODE, sizeof crunch->slots);
    memset(crunch->sent, false, sizeof crunch->sent);
    for (int code = 0; code < CRUNCH_FIRST_FREE; code++) {
        *crunch_slot(crunch, CRUNCH_NO_PREFIX, code < BYTE_VALUES ? code : 0, false) =
            (int16_t)code;
        crunch->sent[code] = true;
    }
    crunch->dictionary.count = CRUNCH_FIRST_FREE;
    crunch->dictionary.previous = NO_CODE;
}

static void crunch_define(crunch_t *crunch)
{
    dictionary_t *dictionary = &crunch->dictionary;
    bool is_full = dictionary->count == CRUNCH_CODES;
    int16_t *slot = crunch_slot(crunch, dictionary->previous, dictionary->first, is_full);
    if (!is_full) {
        *slot = (int16_t)dictionary->count++;
    }
    if (*slot != NO_CODE) {
        define(dictionary, *slot);
    }
}

bool expand_crunched(expansion_t *expansion)
{
    crunch_t crunch = {0};
    dictionary_t *dictionary = &crunch.dictionary;
    crunch_reset(&crunch);
    expansion->has_runs = true;
    for (;;) {
        unsigned width = FIRST_WIDTH;
        while (dictionary->count >= (1 << width) - 1 && 1 << width < CRUNCH_CODES) {
            width++;
        }
        int code = take_high_bits_first(expansion, width);
        if (code == NO_CODE || code == CRUNCH_END) {
            return code == CRUNCH_END;
        }
        if (code == CRUNCH_RESET) {
            crunch_reset(&crunch);
            expansion->allowance -= expansion->allowance > CRUNCH_SLOTS ? CRUNCH_SLOTS : 0;
        } else if (code < CRUNCH_END || code >= CRUNCH_FIRST_FREE) {
            if (!put_code(expansion, dictionary, code)) {
                return false;
            }
            crunch.sent[code] = true;
            if (dictionary->previous != NO_CODE) {
                crunch_define(&crunch);
            }
            dictionary->previous = code;
        }
    }
}
