#include "roms/utilities/asm/scanner.h"

#include "roms/utilities/asm/files.h"
#include "roms/utilities/asm/listing.h"
#include "roms/utilities/runtime/parse.h"

enum { END_OF_LINE = '\n', SEPARATOR = '!', QUOTE = '\'' };

uint8_t token;
uint16_t token_value;
char token_text[LONGEST_TOKEN + 1];
uint8_t token_length;

static char ahead;    /* the first character that is not yet part of a token */
static char line_end; /* what ended the last line */
static bool line_is_done;

static char read_source(void)
{
    if (source_file.next == source_file.limit && !stream_fill(&source_file)) {
        return END_OF_TEXT;
    }
    return *source_file.next++;
}

static void look_at(char c)
{
    if (c == '\r' || c == '\n' || c == END_OF_TEXT) {
        line_end = c;
        ahead = END_OF_LINE;
    } else {
        ahead = c;
        list_source(c);
    }
}

static void advance(void)
{
    look_at(read_source());
}

void start_source(void)
{
    rewind_source();
    line_end = '\n';
}

bool start_line(void)
{
    if (line_end == END_OF_TEXT) {
        return false;
    }
    char c = read_source();
    if (c == '\n' && line_end == '\r') {
        c = read_source();
    }
    start_listing_line();
    look_at(c);
    line_is_done = false;
    return c != END_OF_TEXT;
}

static void keep(char c)
{
    if (token_length == LONGEST_TOKEN) {
        flag_error(TOO_LONG);
        token_length = 0;
    }
    token_text[token_length] = c;
    token_length++;
}

/* Keeps digits, and the letters up to `last_letter`. */
static void keep_word(char last_letter)
{
    for (;; advance()) {
        char c = to_upper(ahead);
        if ((c >= 'A' && c <= last_letter) || is_digit(c)) {
            keep(c);
        } else if (c != '$') {
            return;
        }
    }
}

static void classify(uint8_t otherwise)
{
    token = otherwise;
    token_text[token_length] = 0;
    if (token_length <= LONGEST_KEYWORD) {
        const keyword_t *keyword = find_keyword(token_text);
        if (keyword) {
            token = keyword->kind;
            token_value = keyword->value;
        }
    }
}

static uint8_t scan_radix(void)
{
    char c = to_upper(ahead);
    if (c == 'H' || c == 'O' || c == 'Q') {
        advance();
        return c == 'H' ? 16 : 8;
    }
    c = token_text[(uint8_t)(token_length - 1)]; /* B and D were taken for digits */
    if (c == 'B' || c == 'D') {
        token_length--;
    }
    return c == 'B' ? 2 : 10;
}

static void scan_number(void)
{
    keep_word('F');
    uint8_t radix = scan_radix();
    token = NUMBER;
    token_value = 0;
    for (uint8_t i = 0; i != token_length; i++) {
        uint8_t digit = hex_value(token_text[i]);
        if (digit >= radix) {
            flag_error(BAD_VALUE);
        }
        token_value = (uint16_t)(token_value * radix + digit);
    }
}

static void scan_string(void)
{
    token = STRING;
    for (advance(); ahead != END_OF_LINE; advance()) {
        if (ahead == QUOTE) {
            advance();
            if (ahead != QUOTE) {
                return;
            }
        }
        keep(ahead);
    }
    flag_error(TOO_LONG);
}

static void skip_blanks(void)
{
    while (ahead == ' ' || ahead == '\t' || !ahead) {
        advance();
    }
}

static bool at_statement_end(void)
{
    return ahead == END_OF_LINE || ahead == SEPARATOR;
}

/* As in the original, even a comment ends at an exclamation mark. */
static void skip_comment(char mark)
{
    if (ahead == mark) {
        while (!at_statement_end()) {
            advance();
        }
    }
}

void next_token(void)
{
    skip_blanks();
    skip_comment(';');
    token_length = 0;
    char c = to_upper(ahead);
    if (at_statement_end()) {
        token = END_OF_STATEMENT;
    } else if (c >= 'A' && c <= 'Z') {
        keep_word('Z');
        classify(NAME);
    } else if (is_digit(c)) {
        scan_number();
    } else if (c == QUOTE) {
        scan_string();
    } else {
        keep(c);
        advance();
        classify(STRAY);
    }
}

bool start_statement(void)
{
    if (line_is_done) {
        return false;
    }
    statement_failed = false;
    do {
        skip_blanks();
        skip_comment('*');
        next_token();
    } while (token == NUMBER);
    return true;
}

bool accept(uint8_t kind)
{
    if (token != kind) {
        return false;
    }
    next_token();
    return true;
}

void finish_statement(void)
{
    if (token != END_OF_STATEMENT) {
        flag_error(BAD_SYNTAX);
    }
    while (token != END_OF_STATEMENT) {
        next_token();
    }
    if (ahead == SEPARATOR) {
        advance();
    } else {
        line_is_done = true;
    }
}
