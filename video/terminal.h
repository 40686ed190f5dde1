/* A terminal: control codes in, an 80x24 grid of characters out. Bit 7 of a byte is ignored. */
#ifndef COBRA80_VIDEO_TERMINAL_H
#define COBRA80_VIDEO_TERMINAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { TERMINAL_COLUMNS = 80, TERMINAL_ROWS = 24 };

typedef enum {
    TERMINAL_COBRA,
    TERMINAL_ADM3A,
    TERMINAL_TELEVIDEO,
    TERMINAL_VT52,
    TERMINAL_ANSI,
    TERMINAL_KINDS,
} terminal_kind_t;

typedef struct {
    terminal_kind_t kind;
    uint8_t row, column;
} terminal_t;

/* Names and their aliases, in any letter case. */
bool terminal_kind_from_name(const char *name, terminal_kind_t *kind);
const char *terminal_kind_name(terminal_kind_t kind);

void terminal_init(terminal_t *terminal, terminal_kind_t kind);
void terminal_set_kind(terminal_t *terminal, terminal_kind_t kind);
void terminal_write(terminal_t *terminal, uint8_t byte);

#endif
