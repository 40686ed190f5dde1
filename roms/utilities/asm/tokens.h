/* The kinds of token, and the reserved words. */
#ifndef COBRA80_ROMS_UTILITIES_ASM_TOKENS_H
#define COBRA80_ROMS_UTILITIES_ASM_TOKENS_H

#include "roms/utilities/runtime/cpm.h"

enum {
    END_OF_STATEMENT, /* ! or the end of the line */
    COMMA,
    COLON,
    CLOSE,
    NAME,
    NUMBER,
    STRING,
    DOLLAR,
    REGISTER,
    STRAY, /* any other character */

    /* Operators. The token's value is the precedence. */
    OPEN,
    NOT,
    MINUS,
    PLUS,
    TIMES,
    DIVIDE,
    MOD,
    SHL,
    SHR,
    AND,
    OR,
    XOR,

    /* Directives. */
    DB,
    DW,
    DS,
    ORG,
    EQU,
    SET,
    IF,
    ENDIF,
    END,
    MAC_ONLY, /* reserved for the macro assembler */

    /* Instructions, by what they take. The token's value is the operation code. */
    TAKES_NOTHING,
    TAKES_BYTE,
    TAKES_WORD,
    TAKES_SOURCE,
    TAKES_TARGET, /* a register, or RST's number, in bits 3 to 5 */
    TAKES_TARGET_SOURCE,
    TAKES_TARGET_BYTE,
    TAKES_PAIR,
    TAKES_PAIR_WORD,
    TAKES_STACK_PAIR,
    TAKES_B_OR_D,

    FIRST_OPERATOR = OPEN,
    LAST_OPERATOR = XOR,
    FIRST_DIRECTIVE = DB,
    FIRST_INSTRUCTION = TAKES_NOTHING,
};

enum { BINDS_AS_OR = 1, BINDS_AS_AND, BINDS_AS_NOT, BINDS_AS_PLUS, BINDS_AS_TIMES };

enum { LONGEST_KEYWORD = 5 };

typedef struct {
    char name[LONGEST_KEYWORD + 1];
    uint8_t kind;
    uint8_t value;
} keyword_t;

/* A reserved word or a punctuation mark, or NULL. */
const keyword_t *find_keyword(const char *name);

#endif
