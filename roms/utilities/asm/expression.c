#include "roms/utilities/asm/expression.h"

#include "roms/utilities/asm/listing.h"
#include "roms/utilities/asm/scanner.h"
#include "roms/utilities/asm/symbols.h"

enum { DEEPEST = 12, WORD_BITS = 16 };

/* An operator that waits for its right operand. */
typedef struct {
    uint8_t kind;
    uint8_t precedence;
    uint16_t left;
} waiting_t;

uint16_t item_location;

static waiting_t stack[DEEPEST + 1]; /* the first is a floor that binds less than any operator */
static waiting_t *top;
static uint16_t value;
static bool have_value;

static void reject(void)
{
    flag_error(BAD_EXPRESSION);
}

static uint16_t shift(uint16_t left)
{
    if (value > WORD_BITS) {
        reject();
    }
    for (uint8_t count = (uint8_t)value; count; count--) {
        left = (uint16_t)(top->kind == SHL ? left << 1 : left >> 1);
    }
    return left;
}

static uint16_t apply(void)
{
    static uint16_t left;
    left = top->left;
    switch (top->kind) {
    case NOT:
        return (uint16_t)~value;
    case MINUS:
        return (uint16_t)(left - value);
    case PLUS:
        return (uint16_t)(left + value);
    case TIMES:
        return (uint16_t)((unsigned)left * value);
    case DIVIDE:
        return value ? left / value : UINT16_MAX;
    case MOD:
        return value ? left % value : left;
    case AND:
        return left & value;
    case OR:
        return left | value;
    case XOR:
        return left ^ value;
    default:
        return shift(left);
    }
}

/* Applies the waiting operators that bind at least so tightly. */
static void reduce(uint8_t precedence)
{
    for (; top->precedence >= precedence; top--) {
        if (!have_value) {
            reject();
        }
        value = apply();
    }
}

static void take_operator(void)
{
    bool is_prefix = token == OPEN || token == NOT;
    if (!have_value) {
        if (token == PLUS) {
            return;
        }
        is_prefix |= token == MINUS;
        value = 0; /* -x is 0-x */
    }
    if (is_prefix == have_value) {
        reject();
    }
    if (token != OPEN) {
        reduce((uint8_t)token_value);
    }
    if (top == stack + DEEPEST) {
        reject();
        return;
    }
    top++;
    top->kind = token;
    top->precedence = (uint8_t)token_value;
    top->left = value;
    have_value = false;
}

static void take_close(void)
{
    reduce(BINDS_AS_OR);
    if (top == stack || !have_value) {
        reject();
    } else {
        top--;
    }
}

static uint16_t operand(void)
{
    if (token == NAME) {
        const symbol_t *symbol = find_symbol();
        if (symbol) {
            return symbol->value;
        }
        flag_error(UNDEFINED);
    } else if (token == DOLLAR) {
        return item_location;
    } else if (token == STRING && token_length == 1) {
        return token_text[0];
    } else if (token == STRING && token_length == 2) {
        return (uint16_t)(token_text[0] | token_text[1] << 8);
    } else if (token != NUMBER && token != REGISTER && token < FIRST_INSTRUCTION) {
        reject();
    }
    return token_value;
}

static void take_operand(void)
{
    value = operand();
    if (have_value) {
        reject();
    }
    have_value = true;
}

uint16_t expression(void)
{
    top = stack;
    have_value = false;
    for (; token != END_OF_STATEMENT && token != COMMA; next_token()) {
        if (token == CLOSE) {
            take_close();
        } else if (token >= FIRST_OPERATOR && token <= LAST_OPERATOR) {
            take_operator();
        } else {
            take_operand();
        }
    }
    reduce(BINDS_AS_OR);
    if (top != stack || !have_value) {
        reject();
    }
    return statement_failed ? 0 : value;
}
