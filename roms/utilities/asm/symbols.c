#include "roms/utilities/asm/symbols.h"

#include "roms/utilities/asm/files.h"
#include "roms/utilities/asm/scanner.h"

#include <string.h>

enum { BUCKET_COUNT = 64 };

static symbol_t *buckets[BUCKET_COUNT];
static uint16_t capacity, used;

void start_symbols(void)
{
    capacity = (uint16_t)(claim_memory() - free_memory);
}

static symbol_t **bucket(void)
{
    uint8_t hash = 0;
    for (const char *c = token_text; *c; c++) {
        hash += *c;
    }
    return buckets + hash % BUCKET_COUNT;
}

symbol_t *find_symbol(void)
{
    symbol_t *symbol = *bucket();
    while (symbol && strcmp(symbol->name, token_text) != 0) {
        symbol = symbol->next;
    }
    return symbol;
}

symbol_t *add_symbol(void)
{
    static symbol_t *symbol;
    symbol = (void *)(free_memory + used);
    used += (uint16_t)(sizeof *symbol + token_length + 1);
    if (used > capacity) {
        abandon("SYMBOL TABLE OVERFLOW");
    }
    symbol_t **first = bucket();
    symbol->next = *first;
    *first = symbol;
    symbol->value = 0;
    memcpy(symbol->name, token_text, token_length + 1U);
    return symbol;
}

uint8_t use_factor(void)
{
    return (uint8_t)(used / ((capacity >> 8) + 1U));
}
