/* The Z80's registers and flags, by name. */
#ifndef COBRA80_TOOLS_DEBUGGER_REGISTERS_H
#define COBRA80_TOOLS_DEBUGGER_REGISTERS_H

#include "core/z80.h"

typedef struct {
    const char *name;
    unsigned word; /* which of the CPU's 16-bit values holds it */
    unsigned shift;
    uint16_t largest;
} cpu_register_t;

/* It ends with a NULL name. */
extern const cpu_register_t cpu_registers[];

/* In any letter case. NULL if there is none. */
const cpu_register_t *register_find(const char *name);
uint16_t register_get(const cpu_register_t *which, const z80_t *cpu);
void register_set(const cpu_register_t *which, z80_t *cpu, uint16_t value);

/* Appends a line with the main registers, and with `all` another with the rest. */
void registers_text(const z80_t *cpu, bool all, buffer_t *out);

#endif
