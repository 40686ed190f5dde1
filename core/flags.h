/* The bits of F, and tables of the flags that follow from a result. */
#ifndef COBRA80_CORE_FLAGS_H
#define COBRA80_CORE_FLAGS_H

#include <stdint.h>

enum {
    FLAG_C = 0x01,
    FLAG_N = 0x02,
    FLAG_PV = 0x04,
    FLAG_X = 0x08, /* undocumented: as a rule, bit 3 of the result */
    FLAG_H = 0x10,
    FLAG_Y = 0x20, /* and bit 5 */
    FLAG_Z = 0x40,
    FLAG_S = 0x80,
    FLAGS_XY = FLAG_X | FLAG_Y,
    FLAGS_SZP = FLAG_S | FLAG_Z | FLAG_PV,
};

typedef struct {
    uint8_t result[256];    /* S, Z, Y and X */
    uint8_t logic[256];     /* those and parity */
    uint8_t increment[256]; /* all but C, by the result of INC */
    uint8_t decrement[256]; /* and of DEC */
    uint8_t carries[512];   /* H, V and C, by the carries into bits 0-8: a ^ b ^ (a + b) */
} z80_flag_tables_t;

extern const z80_flag_tables_t z80_flags;

#endif
