/* An opcode is xxyyyzzz. Those fields choose a pattern, whose small letters stand for operands:
 *
 *   r, s  the register in y, in z       n  a byte            c  the condition in y
 *   p, q  the pair in y, with SP, AF    w  a word            k  the same, for JR
 *   h     HL, IX or IY                  a  an address        b  the bit in y
 *   t     the address of RST            e  a relative address */
#include "core/disassembler.h"

#include <stdio.h>
#include <string.h>

enum { PREFIX_BITS = 0xCB, PREFIX_IX = 0xDD, PREFIX_EXTENDED = 0xED, PREFIX_IY = 0xFD };
enum { REGISTER_H = 4, REGISTER_L = 5, AT_HL = 6, PAIR_HL = 2, SHIFT_SLL = 6, OPCODE_HALT = 0x76 };

typedef struct {
    const uint8_t *bytes;
    uint16_t address;
    const z80_symbols_t *symbols;
    const char *index; /* "IX", "IY" or NULL */
    bool index_used;
    bool has_memory_operand; /* beside (IX+d), H and L are themselves */
    unsigned x, y, z;
    z80_instruction_t out;
} decoder_t;

static const char *const registers[] = {"B", "C", "D", "E", "H", "L", "(HL)", "A"};
static const char *const pairs[] = {"BC", "DE"};
static const char *const conditions[] = {"NZ", "Z", "NC", "C", "PO", "PE", "P", "M"};
static const char *const arithmetic[] = {"ADD A,", "ADC A,", "SUB ", "SBC A,",
                                         "AND ",   "XOR ",   "OR ",  "CP "};
static const char *const shifts[] = {"RLC s", "RRC s", "RL s",  "RR s",
                                     "SLA s", "SRA s", "SLL s", "SRL s"};
static const char *const bit_operations[] = {NULL, "BIT b,s", "RES b,s", "SET b,s"};

/* By z, then y. A short row repeats. */
typedef const char *const patterns_t[8][8];

static patterns_t first_quarter = {
    {"NOP", "EX AF,AF'", "DJNZ e", "JR e", "JR k,e", "JR k,e", "JR k,e", "JR k,e"},
    {"LD p,w", "ADD h,p"},
    {"LD (BC),A", "LD A,(BC)", "LD (DE),A", "LD A,(DE)", "LD (a),h", "LD h,(a)", "LD (a),A",
     "LD A,(a)"},
    {"INC p", "DEC p"},
    {"INC r"},
    {"DEC r"},
    {"LD r,n"},
    {"RLCA", "RRCA", "RLA", "RRA", "DAA", "CPL", "SCF", "CCF"},
};

static patterns_t last_quarter = {
    {"RET c"},    {"POP q", "RET", "POP q", "EXX", "POP q", "JP (h)", "POP q", "LD SP,h"},
    {"JP c,a"},   {"JP a", "", "OUT (n),A", "IN A,(n)", "EX (SP),h", "EX DE,HL", "DI", "EI"},
    {"CALL c,a"}, {"PUSH q", "CALL a", "PUSH q", "", "PUSH q", "", "PUSH q", ""},
    {"n"}, /* after the name of the arithmetic */
    {"RST t"},
};

/* A star marks an undocumented encoding. */
static patterns_t extended = {
    {"IN r,(C)", "IN r,(C)", "IN r,(C)", "IN r,(C)", "IN r,(C)", "IN r,(C)", "*IN F,(C)",
     "IN r,(C)"},
    {"OUT (C),r", "OUT (C),r", "OUT (C),r", "OUT (C),r", "OUT (C),r", "OUT (C),r", "*OUT (C),0",
     "OUT (C),r"},
    {"SBC HL,p", "ADC HL,p"},
    {"LD (a),p", "LD p,(a)", "LD (a),p", "LD p,(a)", "*LD (a),p", "*LD p,(a)", "LD (a),p",
     "LD p,(a)"},
    {"NEG", "*NEG", "*NEG", "*NEG", "*NEG", "*NEG", "*NEG", "*NEG"},
    {"RETN", "RETI", "*RETN", "*RETN", "*RETN", "*RETN", "*RETN", "*RETN"},
    {"IM 0", "*IM 0", "IM 1", "IM 2", "*IM 0", "*IM 0", "*IM 1", "*IM 2"},
    {"LD I,A", "LD R,A", "LD A,I", "LD A,R", "RRD", "RLD", "", ""},
};

static const char *const blocks[4][4] = {
    {"LDI", "CPI", "INI", "OUTI"},
    {"LDD", "CPD", "IND", "OUTD"},
    {"LDIR", "CPIR", "INIR", "OTIR"},
    {"LDDR", "CPDR", "INDR", "OTDR"},
};

/* The first of these that starts a pattern gives its flow. */
static const struct {
    const char *start;
    z80_flow_t flow;
} flows[] = {
    {"JP (", Z80_FLOW_INDIRECT}, {"J", Z80_FLOW_JUMP},   {"DJNZ", Z80_FLOW_JUMP},
    {"CALL", Z80_FLOW_CALL},     {"RST", Z80_FLOW_CALL}, {"RET", Z80_FLOW_RETURN},
    {"HALT", Z80_FLOW_HALT},
};

static uint8_t next_byte(decoder_t *decoder)
{
    return decoder->bytes[decoder->out.length++];
}

static uint16_t next_word(decoder_t *decoder)
{
    uint8_t low = next_byte(decoder);
    return (uint16_t)(next_byte(decoder) << 8 | low);
}

static void split(decoder_t *decoder, unsigned opcode)
{
    decoder->x = opcode >> 6;
    decoder->y = opcode >> 3 & 7;
    decoder->z = opcode & 7;
}

static void put(decoder_t *decoder, const char *text)
{
    size_t used = strlen(decoder->out.text);
    snprintf(decoder->out.text + used, Z80_TEXT_SIZE - used, "%.*s", Z80_LONGEST_SYMBOL, text);
}

static void put_character(decoder_t *decoder, int character)
{
    put(decoder, (const char[]){(char)character, '\0'});
}

/* An assembler needs a number to start with a digit. */
static void put_hex(decoder_t *decoder, unsigned value, int digits)
{
    char text[sizeof "0FFFFh"];
    bool starts_with_letter = value >> (4 * (digits - 1)) > 9;
    snprintf(text, sizeof text, "%0*Xh", digits + starts_with_letter, value);
    put(decoder, text);
}

static void put_word(decoder_t *decoder, uint16_t value, bool is_address, int digits)
{
    const z80_symbols_t *symbols = decoder->symbols;
    const char *name = symbols ? symbols->name(symbols->context, value, is_address) : NULL;
    if (name) {
        put(decoder, name);
    } else {
        put_hex(decoder, value, digits);
    }
    decoder->out.has_address = is_address;
    decoder->out.address = is_address ? value : 0;
}

static void put_hl(decoder_t *decoder)
{
    decoder->index_used = true;
    put(decoder, decoder->index ? decoder->index : "HL");
}

static void put_pair(decoder_t *decoder, const char *last)
{
    unsigned pair = decoder->y / 2;
    if (pair == PAIR_HL) {
        put_hl(decoder);
    } else {
        put(decoder, pair < PAIR_HL ? pairs[pair] : last);
    }
}

static void put_register(decoder_t *decoder, unsigned number)
{
    bool is_half = number == REGISTER_H || number == REGISTER_L;
    if (decoder->index && number == AT_HL) {
        uint8_t displacement = next_byte(decoder);
        bool negative = displacement >= 0x80;
        put(decoder, "(");
        put_hl(decoder);
        put(decoder, negative ? "-" : "+");
        put_hex(decoder, negative ? 0x100U - displacement : displacement, 2);
        put(decoder, ")");
        return;
    }
    if (decoder->index && is_half && !decoder->has_memory_operand) {
        decoder->out.undocumented = true;
        put_hl(decoder);
    }
    put(decoder, registers[number]);
}

static void put_relative(decoder_t *decoder)
{
    uint8_t displacement = next_byte(decoder);
    int next = decoder->address + (int)decoder->out.length;
    put_word(decoder, (uint16_t)(next + (int8_t)displacement), true, 4);
    decoder->out.conditional |= decoder->y == 2; /* DJNZ */
}

static void put_operand(decoder_t *decoder, char letter)
{
    switch (letter) {
    case 'r':
    case 's':
        put_register(decoder, letter == 'r' ? decoder->y : decoder->z);
        break;
    case 'p':
    case 'q':
        put_pair(decoder, letter == 'p' ? "SP" : "AF");
        break;
    case 'h':
        put_hl(decoder);
        break;
    case 'n':
        put_hex(decoder, next_byte(decoder), 2);
        break;
    case 'w':
    case 'a':
        put_word(decoder, next_word(decoder), letter == 'a', 4);
        break;
    case 'e':
        put_relative(decoder);
        break;
    case 't':
        put_word(decoder, (uint16_t)(decoder->y * 8), true, 2);
        break;
    case 'c':
    case 'k':
        decoder->out.conditional = true;
        put(decoder, conditions[letter == 'c' ? decoder->y : decoder->y % 4]);
        break;
    case 'b':
        put_character(decoder, '0' + (int)decoder->y);
        break;
    default:
        put_character(decoder, letter);
    }
}

static void put_pattern(decoder_t *decoder, const char *pattern)
{
    if (*pattern == '*') {
        decoder->out.undocumented = true;
        pattern++;
    }
    for (size_t i = 0; i < sizeof flows / sizeof *flows; i++) {
        if (strncmp(pattern, flows[i].start, strlen(flows[i].start)) == 0) {
            decoder->out.flow = flows[i].flow;
            break;
        }
    }
    for (; *pattern; pattern++) {
        put_operand(decoder, *pattern);
    }
}

static const char *look_up(const decoder_t *decoder, patterns_t patterns)
{
    const char *const *row = patterns[decoder->z];
    if (row[decoder->y]) {
        return row[decoder->y];
    }
    return row[1] ? row[decoder->y % 2] : row[0];
}

static void put_data(decoder_t *decoder, unsigned length)
{
    decoder->out = (z80_instruction_t){.undocumented = true};
    put_pattern(decoder, length == 1 ? "DB n" : "DB n,n");
}

static void decode_bits(decoder_t *decoder)
{
    split(decoder, decoder->bytes[decoder->index ? 3 : 1]);
    unsigned copy = decoder->z;
    if (decoder->index) {
        decoder->z = AT_HL;
    }
    put_pattern(decoder, decoder->x == 0 ? shifts[decoder->y] : bit_operations[decoder->x]);
    decoder->out.length++;
    decoder->out.undocumented = copy != decoder->z || (decoder->x == 0 && decoder->y == SHIFT_SLL);
    if (copy != decoder->z && decoder->x != 1) {
        put(decoder, ",");
        put(decoder, registers[copy]);
    }
}

static void decode_extended(decoder_t *decoder)
{
    split(decoder, next_byte(decoder));
    if (decoder->x == 1 && *look_up(decoder, extended)) {
        put_pattern(decoder, look_up(decoder, extended));
    } else if (decoder->x == 2 && decoder->y >= 4 && decoder->z < 4) {
        put(decoder, blocks[decoder->y - 4][decoder->z]);
        decoder->out.conditional = decoder->y >= 6;
        decoder->out.flow = decoder->out.conditional ? Z80_FLOW_REPEAT : Z80_FLOW_NEXT;
    } else {
        put_data(decoder, 2);
    }
}

static void decode_main(decoder_t *decoder, uint8_t opcode)
{
    split(decoder, opcode);
    if (decoder->x == 2 || (decoder->x == 3 && decoder->z == 6)) {
        put(decoder, arithmetic[decoder->y]);
    }
    if (decoder->x == 1) {
        decoder->has_memory_operand = decoder->y == AT_HL || decoder->z == AT_HL;
        put_pattern(decoder, opcode == OPCODE_HALT ? "HALT" : "LD r,s");
    } else if (decoder->x == 2) {
        put_pattern(decoder, "s");
    } else {
        put_pattern(decoder, look_up(decoder, decoder->x == 0 ? first_quarter : last_quarter));
    }
}

z80_instruction_t z80_disassemble(const uint8_t bytes[Z80_LONGEST_INSTRUCTION], uint16_t address,
                                  const z80_symbols_t *symbols)
{
    decoder_t decoder = {.bytes = bytes, .address = address, .symbols = symbols};
    uint8_t opcode = next_byte(&decoder);
    if (opcode == PREFIX_IX || opcode == PREFIX_IY) {
        decoder.index = opcode == PREFIX_IX ? "IX" : "IY";
        opcode = next_byte(&decoder);
    }
    if (opcode == PREFIX_BITS) {
        decode_bits(&decoder);
    } else if (opcode == PREFIX_EXTENDED && !decoder.index) {
        decode_extended(&decoder);
    } else {
        decode_main(&decoder, opcode);
    }
    if (decoder.index && !decoder.index_used) {
        put_data(&decoder, 1);
    }
    return decoder.out;
}
