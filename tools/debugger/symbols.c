#include "tools/debugger/symbols.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_WORDS = 64, WORD_SIZE = 256, END_OF_FILE = 0x1A };

typedef struct {
    char text[MAX_WORDS][WORD_SIZE];
    unsigned count;
} words_t;

bool is_symbol_character(char c)
{
    return isalnum((unsigned char)c) || (c && strchr("_?@$.", c));
}

size_t symbols_count(const symbols_t *symbols)
{
    return symbols->list.size / sizeof(symbol_t);
}

const symbol_t *symbols_at(const symbols_t *symbols, size_t index)
{
    return (const symbol_t *)(const void *)symbols->list.bytes + index;
}

/* M80 marks a relocatable or external value with a character behind it. */
static bool read_value(const char *word, uint16_t *value)
{
    word += *word == '$' || *word == '#';
    char *end;
    unsigned long number = strtoul(word, &end, 16);
    *value = (uint16_t)number;
    return isxdigit((unsigned char)*word) && number <= UINT16_MAX &&
           strspn(end, "hH'\"*!") == strlen(end);
}

static bool add(symbols_t *symbols, const char *name, const char *value)
{
    symbol_t symbol = {0};
    size_t length = 0;
    while (is_symbol_character(name[length])) {
        length++;
    }
    if (length == 0 || name[length] || !read_value(value, &symbol.value)) {
        return false;
    }
    snprintf(symbol.name, sizeof symbol.name, "%s", name);
    buffer_append(&symbols->list, &symbol, sizeof symbol);
    return true;
}

static void split(const char *line, size_t length, words_t *words)
{
    static const char gaps[] = " \t\f\r:";
    words->count = 0;
    for (size_t at = strspn(line, gaps); at < length && words->count < MAX_WORDS;) {
        size_t size = strcspn(line + at, " \t\f\r:;\n\x1A");
        if (size == 0) {
            return;
        }
        snprintf(words->text[words->count++], WORD_SIZE, "%.*s", (int)size, line + at);
        at += size + strspn(line + at + size, gaps);
    }
}

static bool add_pairs(symbols_t *symbols, const words_t *words, unsigned name_place)
{
    size_t size = symbols->list.size;
    bool good = words->count % 2 == 0;
    for (unsigned i = 0; good && i < words->count; i += 2) {
        good = add(symbols, words->text[i + name_place], words->text[i + 1 - name_place]);
    }
    if (!good) {
        buffer_truncate(&symbols->list, size);
    }
    return good;
}

static bool add_line(symbols_t *symbols, const words_t *words)
{
    if (words->count == 3) {
        const char *sign = words->text[1] + (words->text[1][0] == '.');
        return (strcasecmp(sign, "equ") == 0 || strcasecmp(sign, "defl") == 0 ||
                strcmp(sign, "=") == 0) &&
               add(symbols, words->text[0], words->text[2]);
    }
    return add_pairs(symbols, words, 1) || add_pairs(symbols, words, 0);
}

bool symbols_read(symbols_t *symbols, const char *text, size_t *count, problem_t *problem)
{
    size_t before = symbols_count(symbols);
    words_t words;
    text += strncmp(text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    for (unsigned line = 1; *text && *text != END_OF_FILE; line++) {
        size_t length = strcspn(text, "\n\x1A");
        split(text, length, &words);
        if (!add_line(symbols, &words)) {
            buffer_truncate(&symbols->list, before * sizeof(symbol_t));
            return FAIL(problem, "line %u is neither '0100 NAME ...' nor 'NAME EQU 0100H'", line);
        }
        text += length + (text[length] == '\n');
    }
    *count = symbols_count(symbols) - before;
    return *count > 0 || FAIL(problem, "it has no symbols");
}

void symbols_free(symbols_t *symbols)
{
    buffer_free(&symbols->list);
}

const symbol_t *symbols_find(const symbols_t *symbols, const char *name)
{
    const symbol_t *found = NULL;
    for (size_t i = symbols_count(symbols); i > 0; i--) {
        const symbol_t *symbol = symbols_at(symbols, i - 1);
        if (strcmp(symbol->name, name) == 0) {
            return symbol;
        }
        found = !found && strcasecmp(symbol->name, name) == 0 ? symbol : found;
    }
    return found;
}

const symbol_t *symbols_near(const symbols_t *symbols, uint16_t value, unsigned reach)
{
    const symbol_t *found = NULL;
    for (size_t i = 0; i < symbols_count(symbols); i++) {
        const symbol_t *symbol = symbols_at(symbols, i);
        if (symbol->value <= value && (unsigned)(value - symbol->value) <= reach &&
            (!found || symbol->value >= found->value)) {
            found = symbol;
        }
    }
    return found;
}
