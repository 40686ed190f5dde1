/* The "advanced" compression of Teledisk 1, after Mark Ogden's notes: blocks of 12-bit LZW codes,
 * low bits first, each block with its length in half bytes and a dictionary of its own. */
#include "images/containers/reader.h"

enum { LITERALS = 256, CODES = 4096, CODE_NIBBLES = 3 };

/* A phrase is some earlier output. */
typedef struct {
    size_t start, length;
} phrase_t;

static unsigned code_at(const uint8_t *block, size_t nibble)
{
    return (word_at(block + nibble / 2) >> (nibble % 2 * 4)) % CODES;
}

/* A byte at a time, as the newest phrase ends with the first byte of its own copy. */
static void copy_phrase(buffer_t *out, phrase_t phrase)
{
    size_t at = out->size;
    if (buffer_fill(out, 0, phrase.length)) {
        for (size_t i = 0; i < phrase.length; i++) {
            out->bytes[at + i] = out->bytes[phrase.start + i];
        }
    }
}

/* False at a code that is not in the dictionary, or past the limit. */
static bool unpack_block(const uint8_t *block, size_t nibbles, size_t limit, buffer_t *out)
{
    phrase_t phrases[CODES - LITERALS];
    unsigned known = LITERALS;
    for (size_t at = 0; at + CODE_NIBBLES <= nibbles; at += CODE_NIBBLES) {
        unsigned code = code_at(block, at);
        size_t start = out->size;
        if (code >= known || start > limit || out->failed) {
            return false;
        }
        if (code < LITERALS) {
            buffer_append_byte(out, (uint8_t)code);
        } else {
            copy_phrase(out, phrases[code - LITERALS]);
        }
        if (known < CODES) {
            phrases[known++ - LITERALS] = (phrase_t){start, out->size - start + 1};
        }
    }
    return true;
}

bool lzw_unpack(const uint8_t *bytes, size_t size, size_t limit, buffer_t *out)
{
    reader_t input = {.bytes = bytes, .size = size};
    for (const uint8_t *length; (length = reader_take(&input, 2)) != NULL;) {
        size_t present = 2 * reader_left(&input);
        size_t nibbles = word_at(length) < present ? word_at(length) : present;
        if (!unpack_block(reader_take(&input, (nibbles + 1) / 2), nibbles, limit, out)) {
            break;
        }
    }
    return out->size <= limit && !out->failed;
}
