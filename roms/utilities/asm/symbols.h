/* The symbol table, which grows through all free memory. */
#ifndef COBRA80_ROMS_UTILITIES_ASM_SYMBOLS_H
#define COBRA80_ROMS_UTILITIES_ASM_SYMBOLS_H

#include "roms/utilities/runtime/cpm.h"

typedef struct symbol {
    struct symbol *next; /* with the same hash */
    uint16_t value;
    char name[];
} symbol_t;

void start_symbols(void);

/* The symbol that the current token names, or NULL. */
symbol_t *find_symbol(void);

/* Enters the current token, with the value 0. */
symbol_t *add_symbol(void);

/* How much of the table is in use, in 256ths. */
uint8_t use_factor(void);

#endif
