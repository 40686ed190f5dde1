/* Names for addresses, from .SYM files. docs/debugger.md lists the layouts. Start from {0}. */
#ifndef COBRA80_TOOLS_DEBUGGER_SYMBOLS_H
#define COBRA80_TOOLS_DEBUGGER_SYMBOLS_H

#include "core/disassembler.h"
#include "images/buffer.h"
#include "images/problem.h"

typedef struct {
    uint16_t value;
    char name[Z80_LONGEST_SYMBOL + 1];
} symbol_t;

typedef struct {
    buffer_t list; /* of symbol_t; a later one wins */
} symbols_t;

/* Adds the symbols of a file's text, and counts them. A failure adds none, and names the line. */
bool symbols_read(symbols_t *symbols, const char *text, size_t *count, problem_t *problem);
void symbols_free(symbols_t *symbols);

size_t symbols_count(const symbols_t *symbols);
const symbol_t *symbols_at(const symbols_t *symbols, size_t index);

/* In any letter case; an exact match wins. NULL if there is none. */
const symbol_t *symbols_find(const symbols_t *symbols, const char *name);

/* The nearest at or below `value`, and at most `reach` from it; or NULL. */
const symbol_t *symbols_near(const symbols_t *symbols, uint16_t value, unsigned reach);

bool is_symbol_character(char c);

#endif
