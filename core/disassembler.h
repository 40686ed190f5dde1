/* Z80 code as text, in Zilog's syntax, with what a debugger needs to step through it.
 *
 *     DD 7E FB   LD A,(IX-05h)        CD 05 00   CALL 0005h, or CALL BDOS with symbols
 *
 * Undocumented instructions have their usual names: IXH, SLL, IN F,(C), RES 0,(IX+01h),B. An ED
 * opcode that does nothing is a DB of two bytes. A DD or FD that changes nothing is a DB of one,
 * although the CPU runs it and the next instruction in one step. */
#ifndef COBRA80_CORE_DISASSEMBLER_H
#define COBRA80_CORE_DISASSEMBLER_H

#include <stdbool.h>
#include <stdint.h>

enum { Z80_LONGEST_INSTRUCTION = 4, Z80_TEXT_SIZE = 64, Z80_LONGEST_SYMBOL = 40 };

typedef enum {
    Z80_FLOW_NEXT,
    Z80_FLOW_JUMP,     /* JP, JR and DJNZ, to `address` */
    Z80_FLOW_CALL,     /* CALL and RST, to `address` */
    Z80_FLOW_RETURN,   /* RET, RETI and RETN */
    Z80_FLOW_INDIRECT, /* JP (HL), JP (IX) and JP (IY) */
    Z80_FLOW_REPEAT,   /* LDIR and its kind, which run again until they are done */
    Z80_FLOW_HALT,
} z80_flow_t;

typedef struct {
    char text[Z80_TEXT_SIZE];
    unsigned length;
    z80_flow_t flow;
    bool conditional;  /* it may also go on to the next instruction */
    bool undocumented; /* Zilog's manual does not have this encoding */
    bool has_address;  /* a target, or an operand (nn) */
    uint16_t address;
} z80_instruction_t;

/* `name` returns the symbol for a 16-bit value, or NULL. `is_address` is false for the nn of
 * LD rr,nn, which may be a mere number. A symbol is cut at Z80_LONGEST_SYMBOL characters. */
typedef struct {
    const char *(*name)(void *context, uint16_t value, bool is_address);
    void *context;
} z80_symbols_t;

/* `bytes` are those at `address` and after. `symbols` may be NULL. */
z80_instruction_t z80_disassemble(const uint8_t bytes[Z80_LONGEST_INSTRUCTION], uint16_t address,
                                  const z80_symbols_t *symbols);

#endif
