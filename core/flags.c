#include "core/flags.h"

#include "core/repeat.h"

#define SZYX(n) (((n) & (FLAG_S | FLAGS_XY)) | ((n) == 0 ? FLAG_Z : 0))
#define ODD(n) (0x6996 >> (((n) ^ (n) >> 4) & 0xF) & 1) /* 6996h lists the parities of 0-15 */

/* An entry of each table. */
#define RESULT(n) SZYX(n),
#define LOGIC(n) (SZYX(n) | (ODD(n) ? 0 : FLAG_PV)),
#define INCREMENT(n) (SZYX(n) | ((n) % 16 == 0 ? FLAG_H : 0) | ((n) == 0x80 ? FLAG_PV : 0)),
#define DECREMENT(n)                                                                               \
    (SZYX(n) | FLAG_N | ((n) % 16 == 15 ? FLAG_H : 0) | ((n) == 0x7F ? FLAG_PV : 0)),
#define CARRIES(n) ((FLAG_H & (n)) | (((n) >> 7 ^ (n) >> 8) & 1 ? FLAG_PV : 0) | (n) >> 8),

const z80_flag_tables_t z80_flags = {
    .result = {FOR_256(RESULT, 0)},
    .logic = {FOR_256(LOGIC, 0)},
    .increment = {FOR_256(INCREMENT, 0)},
    .decrement = {FOR_256(DECREMENT, 0)},
    .carries = {FOR_256(CARRIES, 0) FOR_256(CARRIES, 256)},
};
