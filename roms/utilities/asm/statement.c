#include "roms/utilities/asm/statement.h"

#include "roms/utilities/asm/code.h"
#include "roms/utilities/asm/expression.h"
#include "roms/utilities/asm/instruction.h"
#include "roms/utilities/asm/listing.h"
#include "roms/utilities/asm/scanner.h"
#include "roms/utilities/asm/symbols.h"

static symbol_t *label;
static bool skipping; /* in a false IF, which the next ENDIF ends: they do not nest */
static bool ended;
static uint16_t entry_point;

/* A second definition shows as a phase error at the first. */
static void define_label(uint16_t value)
{
    if (!label) {
        return;
    }
    if (!final_pass) {
        label->value = value;
    } else if (label->value != value) {
        flag_error(PHASE_ERROR);
    }
}

/* A number after a label is ignored, like a line number. */
static void take_label(void)
{
    label = NULL;
    for (;;) {
        if (accept(NUMBER)) {
            continue;
        }
        if (token != NAME) {
            return;
        }
        if (label) {
            flag_error(BAD_LABEL);
            define_label(location);
        }
        label = find_symbol();
        if (!label) {
            label = add_symbol();
        }
        next_token();
        accept(COLON);
    }
}

static void define_string(void)
{
    for (uint8_t i = 0; i != token_length; i++) {
        emit_byte(token_text[i]);
    }
    next_token();
    if (token != COMMA && token != END_OF_STATEMENT) {
        flag_error(BAD_DATA);
    }
}

static void define_byte(void)
{
    if (token == STRING && token_length != 1) {
        define_string();
        return;
    }
    uint16_t value = expression();
    if (value > UINT8_MAX) {
        flag_error(BAD_DATA);
    }
    emit_byte((uint8_t)value);
}

static void define_data(uint8_t directive)
{
    do {
        item_location = location;
        if (directive == DB) {
            define_byte();
        } else {
            emit_word(expression());
        }
    } while (accept(COMMA));
}

static void equate(uint8_t directive)
{
    if (!label) {
        flag_error(BAD_SYNTAX);
        return;
    }
    uint16_t value = expression();
    if (directive == SET) {
        label->value = value;
    } else {
        define_label(value);
        list_equate(value);
    }
}

static void set_origin(void)
{
    uint16_t origin = expression();
    if (!statement_failed) {
        location = origin;
        define_label(origin);
        list_address(origin);
    }
}

static void end_program(void)
{
    list_address(location);
    if (!statement_failed) {
        entry_point = expression();
        forgive_error(); /* the operand may be left out */
    }
    ended = true;
}

static void obey_directive(uint8_t directive)
{
    switch (directive) {
    case DB:
    case DW:
        define_data(directive);
        break;
    case DS:
        list_address(location);
        location += expression();
        break;
    case ORG:
        set_origin();
        break;
    case EQU:
    case SET:
        equate(directive);
        break;
    case IF:
        skipping = !(expression() & 1) && !statement_failed;
        break;
    case END:
        end_program();
        break;
    case MAC_ONLY:
        flag_error(NOT_IMPLEMENTED);
        break;
    default:
        break;
    }
}

static void assemble_statement(void)
{
    item_location = location;
    take_label();
    uint8_t kind = token;
    if (kind >= FIRST_INSTRUCTION) {
        assemble_instruction();
        define_label(item_location);
        return;
    }
    if (kind != ORG && kind != EQU && kind != SET) {
        define_label(location);
    }
    if (kind >= FIRST_DIRECTIVE) {
        next_token();
        obey_directive(kind);
    }
}

static void look_for_endif(void)
{
    for (; skipping && token != END_OF_STATEMENT; next_token()) {
        skipping = token != ENDIF;
    }
}

uint16_t assemble_pass(void)
{
    location = entry_point = 0;
    skipping = ended = false;
    start_source();
    while (!ended && start_line()) {
        while (start_statement()) {
            if (skipping) {
                look_for_endif();
            } else {
                assemble_statement();
            }
            finish_statement();
        }
        finish_listing_line();
    }
    return entry_point;
}
