/* The debugger's 16-bit expressions, and the names that it gives to addresses. `help numbers`
 * gives the syntax. */
#ifndef COBRA80_TOOLS_DEBUGGER_EXPRESSION_H
#define COBRA80_TOOLS_DEBUGGER_EXPRESSION_H

#include "bios/computer.h"
#include "tools/debugger/symbols.h"

typedef struct {
    const computer_t *computer;
    const symbols_t *symbols;
} scope_t;

/* `problem` may be NULL. */
bool expression_value(const scope_t *scope, const char *text, uint16_t *value, problem_t *problem);

/* The user's symbol for just that address, or CP/M's own name for it; or NULL. */
const char *scope_name(const scope_t *scope, uint16_t address);

/* Appends "0123h", and then " (NAME+3)" if a symbol is near. */
void scope_place_text(const scope_t *scope, uint16_t address, buffer_t *out);

#endif
