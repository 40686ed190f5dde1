#include "core/flags.h"

#define RESULT(n) (((n) & (FLAG_S | FLAGS_XY)) | ((n) == 0 ? FLAG_Z : 0))
#define ODD(n) (0x6996 >> (((n) ^ (n) >> 4) & 0xF) & 1) /* 6996h lists the parities of 0-15 */
#define LOGIC(n) (RESULT(n) | (ODD(n) ? 0 : FLAG_PV))
#define INCREMENT(n) (RESULT(n) | ((n) % 16 == 0 ? FLAG_H : 0) | ((n) == 0x80 ? FLAG_PV : 0))
#define DECREMENT(n)                                                                               \
    (RESULT(n) | FLAG_N | ((n) % 16 == 15 ? FLAG_H : 0) | ((n) == 0x7F ? FLAG_PV : 0))
#define CARRIES(n) ((FLAG_H & (n)) | (((n) >> 7 ^ (n) >> 8) & 1 ? FLAG_PV : 0) | (n) >> 8)

/* The values of a formula for that many numbers from n. */
#define FOR_4(formula, n) formula(n), formula((n) + 1), formula((n) + 2), formula((n) + 3)
#define FOR_16(f, n) FOR_4(f, n), FOR_4(f, (n) + 4), FOR_4(f, (n) + 8), FOR_4(f, (n) + 12)
#define FOR_64(f, n) FOR_16(f, n), FOR_16(f, (n) + 16), FOR_16(f, (n) + 32), FOR_16(f, (n) + 48)
#define FOR_256(f, n) FOR_64(f, n), FOR_64(f, (n) + 64), FOR_64(f, (n) + 128), FOR_64(f, (n) + 192)

const z80_flag_tables_t z80_flags = {
    .result = {FOR_256(RESULT, 0)},
    .logic = {FOR_256(LOGIC, 0)},
    .increment = {FOR_256(INCREMENT, 0)},
    .decrement = {FOR_256(DECREMENT, 0)},
    .carries = {FOR_256(CARRIES, 0), FOR_256(CARRIES, 256)},
};
