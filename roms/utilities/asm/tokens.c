#include "roms/utilities/asm/tokens.h"

#include <string.h>

/* In ASCII order, for a binary search. */
static const keyword_t KEYWORDS[] = {
    {"$", DOLLAR, 0},
    {"(", OPEN, 0},
    {")", CLOSE, 0},
    {"*", TIMES, BINDS_AS_TIMES},
    {"+", PLUS, BINDS_AS_PLUS},
    {",", COMMA, 0},
    {"-", MINUS, BINDS_AS_PLUS},
    {"/", DIVIDE, BINDS_AS_TIMES},
    {":", COLON, 0},
    {"A", REGISTER, 7},
    {"ACI", TAKES_BYTE, 0xCE},
    {"ADC", TAKES_SOURCE, 0x88},
    {"ADD", TAKES_SOURCE, 0x80},
    {"ADI", TAKES_BYTE, 0xC6},
    {"ANA", TAKES_SOURCE, 0xA0},
    {"AND", AND, BINDS_AS_AND},
    {"ANI", TAKES_BYTE, 0xE6},
    {"B", REGISTER, 0},
    {"C", REGISTER, 1},
    {"CALL", TAKES_WORD, 0xCD},
    {"CC", TAKES_WORD, 0xDC},
    {"CM", TAKES_WORD, 0xFC},
    {"CMA", TAKES_NOTHING, 0x2F},
    {"CMC", TAKES_NOTHING, 0x3F},
    {"CMP", TAKES_SOURCE, 0xB8},
    {"CNC", TAKES_WORD, 0xD4},
    {"CNZ", TAKES_WORD, 0xC4},
    {"CP", TAKES_WORD, 0xF4},
    {"CPE", TAKES_WORD, 0xEC},
    {"CPI", TAKES_BYTE, 0xFE},
    {"CPO", TAKES_WORD, 0xE4},
    {"CZ", TAKES_WORD, 0xCC},
    {"D", REGISTER, 2},
    {"DAA", TAKES_NOTHING, 0x27},
    {"DAD", TAKES_PAIR, 0x09},
    {"DB", DB, 0},
    {"DCR", TAKES_TARGET, 0x05},
    {"DCX", TAKES_PAIR, 0x0B},
    {"DI", TAKES_NOTHING, 0xF3},
    {"DS", DS, 0},
    {"DW", DW, 0},
    {"E", REGISTER, 3},
    {"EI", TAKES_NOTHING, 0xFB},
    {"END", END, 0},
    {"ENDIF", ENDIF, 0},
    {"ENDM", MAC_ONLY, 0},
    {"EQU", EQU, 0},
    {"H", REGISTER, 4},
    {"HLT", TAKES_NOTHING, 0x76},
    {"IF", IF, 0},
    {"IN", TAKES_BYTE, 0xDB},
    {"INR", TAKES_TARGET, 0x04},
    {"INX", TAKES_PAIR, 0x03},
    {"JC", TAKES_WORD, 0xDA},
    {"JM", TAKES_WORD, 0xFA},
    {"JMP", TAKES_WORD, 0xC3},
    {"JNC", TAKES_WORD, 0xD2},
    {"JNZ", TAKES_WORD, 0xC2},
    {"JP", TAKES_WORD, 0xF2},
    {"JPE", TAKES_WORD, 0xEA},
    {"JPO", TAKES_WORD, 0xE2},
    {"JZ", TAKES_WORD, 0xCA},
    {"L", REGISTER, 5},
    {"LDA", TAKES_WORD, 0x3A},
    {"LDAX", TAKES_B_OR_D, 0x0A},
    {"LHLD", TAKES_WORD, 0x2A},
    {"LXI", TAKES_PAIR_WORD, 0x01},
    {"M", REGISTER, 6},
    {"MACRO", MAC_ONLY, 0},
    {"MOD", MOD, BINDS_AS_TIMES},
    {"MOV", TAKES_TARGET_SOURCE, 0x40},
    {"MVI", TAKES_TARGET_BYTE, 0x06},
    {"NOP", TAKES_NOTHING, 0x00},
    {"NOT", NOT, BINDS_AS_NOT},
    {"OR", OR, BINDS_AS_OR},
    {"ORA", TAKES_SOURCE, 0xB0},
    {"ORG", ORG, 0},
    {"ORI", TAKES_BYTE, 0xF6},
    {"OUT", TAKES_BYTE, 0xD3},
    {"PCHL", TAKES_NOTHING, 0xE9},
    {"POP", TAKES_STACK_PAIR, 0xC1},
    {"PSW", REGISTER, 6},
    {"PUSH", TAKES_STACK_PAIR, 0xC5},
    {"RAL", TAKES_NOTHING, 0x17},
    {"RAR", TAKES_NOTHING, 0x1F},
    {"RC", TAKES_NOTHING, 0xD8},
    {"RET", TAKES_NOTHING, 0xC9},
    {"RLC", TAKES_NOTHING, 0x07},
    {"RM", TAKES_NOTHING, 0xF8},
    {"RNC", TAKES_NOTHING, 0xD0},
    {"RNZ", TAKES_NOTHING, 0xC0},
    {"RP", TAKES_NOTHING, 0xF0},
    {"RPE", TAKES_NOTHING, 0xE8},
    {"RPO", TAKES_NOTHING, 0xE0},
    {"RRC", TAKES_NOTHING, 0x0F},
    {"RST", TAKES_TARGET, 0xC7},
    {"RZ", TAKES_NOTHING, 0xC8},
    {"SBB", TAKES_SOURCE, 0x98},
    {"SBI", TAKES_BYTE, 0xDE},
    {"SET", SET, 0},
    {"SHL", SHL, BINDS_AS_TIMES},
    {"SHLD", TAKES_WORD, 0x22},
    {"SHR", SHR, BINDS_AS_TIMES},
    {"SP", REGISTER, 6},
    {"SPHL", TAKES_NOTHING, 0xF9},
    {"STA", TAKES_WORD, 0x32},
    {"STAX", TAKES_B_OR_D, 0x02},
    {"STC", TAKES_NOTHING, 0x37},
    {"SUB", TAKES_SOURCE, 0x90},
    {"SUI", TAKES_BYTE, 0xD6},
    {"TITLE", MAC_ONLY, 0},
    {"XCHG", TAKES_NOTHING, 0xEB},
    {"XOR", XOR, BINDS_AS_OR},
    {"XRA", TAKES_SOURCE, 0xA8},
    {"XRI", TAKES_BYTE, 0xEE},
    {"XTHL", TAKES_NOTHING, 0xE3},
};

const keyword_t *find_keyword(const char *name)
{
    static uint8_t low, high, middle;
    static const keyword_t *candidate;
    low = 0;
    high = sizeof KEYWORDS / sizeof *KEYWORDS;
    while (low != high) {
        middle = (uint8_t)(low + high) >> 1;
        candidate = KEYWORDS + middle;
        int order = strcmp(name, candidate->name);
        if (!order) {
            return candidate;
        }
        if (order < 0) {
            high = middle;
        } else {
            low = (uint8_t)(middle + 1);
        }
    }
    return NULL;
}
