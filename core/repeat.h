/* Private to core/: FOR_256(each, 0) is each(0) each(1) ... each(255), for tables and cases. */
#ifndef COBRA80_CORE_REPEAT_H
#define COBRA80_CORE_REPEAT_H

/* clang-format off */
#define FOR_4(f, n)   f(n)         f((n) + 1)          f((n) + 2)           f((n) + 3)
#define FOR_16(f, n)  FOR_4(f, n)  FOR_4(f, (n) + 4)   FOR_4(f, (n) + 8)    FOR_4(f, (n) + 12)
#define FOR_64(f, n)  FOR_16(f, n) FOR_16(f, (n) + 16) FOR_16(f, (n) + 32)  FOR_16(f, (n) + 48)
#define FOR_256(f, n) FOR_64(f, n) FOR_64(f, (n) + 64) FOR_64(f, (n) + 128) FOR_64(f, (n) + 192)
/* clang-format on */

#endif
