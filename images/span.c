#include "images/span.h"

#include <ctype.h>
#include <stdint.h>
#include <string.h>
#include <strings.h>

static void advance(span_t *text, size_t count)
{
    text->start += count;
    text->length -= count;
}

span_t span_cut(span_t *rest, const char *separators)
{
    span_t front = {rest->start, 0};
    while (front.length < rest->length &&
           (rest->start[front.length] == 0 || !strchr(separators, rest->start[front.length]))) {
        front.length++;
    }
    advance(rest, front.length < rest->length ? front.length + 1 : front.length);
    return front;
}

span_t span_line(span_t *rest)
{
    span_t line = span_cut(rest, "\r\n");
    if (rest->length > 0 && line.start[line.length] == '\r') {
        span_skip(rest, "\n");
    }
    return line;
}

span_t span_trim(span_t text)
{
    while (text.length > 0 && isspace((unsigned char)text.start[0])) {
        advance(&text, 1);
    }
    while (text.length > 0 && isspace((unsigned char)text.start[text.length - 1])) {
        text.length--;
    }
    return text;
}

span_t span_word(span_t *rest)
{
    *rest = span_trim(*rest);
    span_t word = span_cut(rest, " \t");
    *rest = span_trim(*rest);
    return word;
}

bool span_skip(span_t *rest, const char *prefix)
{
    size_t length = strlen(prefix);
    if (length > rest->length || strncasecmp(rest->start, prefix, length) != 0) {
        return false;
    }
    advance(rest, length);
    return true;
}

bool span_is(span_t text, const char *word)
{
    return span_skip(&text, word) && text.length == 0;
}

static unsigned digit_value(char digit)
{
    if (isdigit((unsigned char)digit)) {
        return (unsigned)(digit - '0');
    }
    return isxdigit((unsigned char)digit) ? (unsigned)(tolower(digit) - 'a' + 10) : UINT8_MAX;
}

bool span_number(span_t *rest, unsigned *value)
{
    unsigned base = span_skip(rest, "0x") ? 16 : 10;
    uint64_t number = 0;
    size_t digits = 0;
    for (; digits < rest->length && digit_value(rest->start[digits]) < base; digits++) {
        number = number * base + digit_value(rest->start[digits]);
        if (number > INT32_MAX) {
            return false;
        }
    }
    advance(rest, digits);
    *value = (unsigned)number;
    return digits > 0;
}

void span_copy(span_t text, char *out, size_t size)
{
    size_t length = text.length < size ? text.length : size - 1;
    for (size_t i = 0; i < length; i++) {
        out[i] = text.start[i];
        if (out[i] < ' ' || out[i] > '~') {
            out[i] = '?';
        }
    }
    out[length] = 0;
}
