#include "tools/debugger/expression.h"

#include "bios/guest.h"
#include "tools/debugger/registers.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { SYMBOL_REACH = 0x100, MAX_DEPTH = 16 };

static const symbol_t page_zero[] = {{PAGE_ZERO_BDOS_CALL, "BDOS"},
                                     {PAGE_ZERO_FCB, "FCB"},
                                     {DEFAULT_DMA, "TAIL"},
                                     {TPA_START, "TPA"}};

/* What is open while the text inside a bracket is read, or the whole text. */
typedef struct {
    char closer; /* ']' gives the byte there and '}' the word */
    uint16_t sum, left;
    char sign;
    const char *relation;
} level_t;

/* BIOS_ENTRIES if there is none. */
static bios_entry_t find_entry(const char *name)
{
    bios_entry_t entry = 0;
    while (entry < BIOS_ENTRIES && strcasecmp(name, bios_entry_name(entry)) != 0) {
        entry++;
    }
    return entry;
}

/* Of its jump; 0 if the system that is running has none. */
static uint16_t entry_address(const computer_t *computer, bios_entry_t entry)
{
    const system_t *layout = &computer->bios.system.layout;
    bool is_plus = guest_scb(&computer->bios) != 0;
    bool is_banked = computer->machine.common_base != 0;
    uint16_t table = is_plus || is_banked ? layout->bios : native_find_table(&computer->machine);
    int jump = guest_jump_number(is_plus ? SYSTEM_CPM_3 : SYSTEM_CPM_2, entry);
    bool is_standard = jump >= 0 && entry != BIOS_UNUSED && entry != BIOS_EXTENSION;
    return table && is_standard ? (uint16_t)(table + jump * JUMP_SIZE) : 0;
}

static bool find_system_name(const scope_t *scope, const char *name, uint16_t *value)
{
    for (size_t i = 0; i < sizeof page_zero / sizeof *page_zero; i++) {
        if (strcasecmp(name, page_zero[i].name) == 0) {
            *value = page_zero[i].value;
            return true;
        }
    }
    *value = strcasecmp(name, "SCB") == 0 ? guest_scb(&scope->computer->bios)
                                          : entry_address(scope->computer, find_entry(name));
    return *value != 0;
}

const char *scope_name(const scope_t *scope, uint16_t address)
{
    const symbol_t *symbol = symbols_near(scope->symbols, address, 0);
    if (symbol || !entry_address(scope->computer, BIOS_BOOT)) {
        return symbol ? symbol->name : NULL;
    }
    for (bios_entry_t entry = 0; entry < BIOS_ENTRIES && address != 0; entry++) {
        if (entry_address(scope->computer, entry) == address) {
            return bios_entry_name(entry);
        }
    }
    return address == PAGE_ZERO_BDOS_CALL ? "BDOS" : NULL;
}

void scope_place_text(const scope_t *scope, uint16_t address, buffer_t *out)
{
    const char *name = scope_name(scope, address);
    const symbol_t *symbol = symbols_near(scope->symbols, address, SYMBOL_REACH);
    buffer_printf(out, "%04Xh", address);
    if (name) {
        buffer_printf(out, " (%s)", name);
    } else if (symbol && symbol->value >= TPA_START) {
        buffer_printf(out, " (%s+%Xh)", symbol->name, (unsigned)(address - symbol->value));
    }
}

static bool read_number(const char *word, unsigned long *number)
{
    bool decimal = *word == '#';
    word += decimal || *word == '$';
    char *end;
    *number = strtoul(word, &end, decimal ? 10 : 16);
    return isxdigit((unsigned char)*word) && end > word &&
           (!*end || (!decimal && strcasecmp(end, "h") == 0));
}

static bool look_up(const scope_t *scope, const char *word, uint16_t *value, problem_t *problem)
{
    const cpu_register_t *which = register_find(word);
    const symbol_t *symbol = symbols_find(scope->symbols, word);
    if (!symbol && word[0] == '.') {
        symbol = symbols_find(scope->symbols, word + 1);
    }
    unsigned long number;
    if (which || symbol) {
        *value = which ? register_get(which, &scope->computer->machine.cpu) : symbol->value;
        return true;
    }
    if (find_system_name(scope, word, value)) {
        return true;
    }
    if (guest_jump_number(SYSTEM_CPM_3, find_entry(word)) >= BIOS_UNUSED ||
        strcasecmp(word, "SCB") == 0) {
        return FAIL(problem, "%s has an address only under CP/M 3", word);
    }
    if (find_entry(word) <= BIOS_SECTRAN) {
        return FAIL(problem, "%s has no address until the system has booted", word);
    }
    if (!read_number(word, &number)) {
        return FAIL(problem, "'%s' is no number, register or symbol", word);
    }
    *value = (uint16_t)number;
    return number <= UINT16_MAX || FAIL(problem, "'%s' is more than FFFFh", word);
}

static bool read_term(const scope_t *scope, const char **text, uint16_t *value, problem_t *problem)
{
    const char *at = *text;
    if (at[0] == '\'' && at[1] && at[2] == '\'') {
        *value = (uint8_t)at[1];
        *text += 3;
        return true;
    }
    size_t length = *at == '#';
    while (is_symbol_character(at[length]) || (length > 0 && at[length] == '\'')) {
        length++;
    }
    if (length == 0) {
        return *at ? FAIL(problem, "a value is missing before '%s'", at)
                   : FAIL(problem, "a value is missing");
    }
    char word[Z80_LONGEST_SYMBOL + 2];
    snprintf(word, sizeof word, "%.*s", (int)length, at);
    *text += length;
    return look_up(scope, word, value, problem);
}

static void add_term(level_t *level, uint16_t term)
{
    unsigned sum = level->sum;
    level->sum = (uint16_t)(level->sign == '-'   ? sum - term
                            : level->sign == '&' ? sum & term
                                                 : sum + term);
}

static uint16_t level_value(const level_t *level, const machine_t *machine)
{
    uint16_t value = level->sum;
    if (level->relation) {
        int order = level->left < value ? '<' : level->left > value ? '>' : '=';
        value = level->relation[0] == '!' ? order != '=' : strchr(level->relation, order) != NULL;
    }
    return level->closer == ']'   ? machine_peek(machine, value)
           : level->closer == '}' ? guest_word(machine, value)
                                  : value;
}

static bool read_operator(const char **text, level_t *level)
{
    static const char *const relations[] = {"==", "!=", "<=", ">=", "<>", "<", ">", "="};
    if (**text && strchr("+-&", **text)) {
        level->sign = *(*text)++;
        return true;
    }
    for (size_t i = 0; !level->relation && i < sizeof relations / sizeof *relations; i++) {
        if (strncmp(*text, relations[i], strlen(relations[i])) == 0) {
            *level = (level_t){level->closer, .left = level->sum, .relation = relations[i]};
            *text += strlen(relations[i]);
            return true;
        }
    }
    return false;
}

static const char *skip_blanks(const char *text)
{
    return text + strspn(text, " \t");
}

bool expression_value(const scope_t *scope, const char *text, uint16_t *value, problem_t *problem)
{
    static const char openers[] = "([{", closers[] = ")]}";
    const machine_t *machine = &scope->computer->machine;
    level_t levels[MAX_DEPTH] = {{0}};
    level_t *level = levels;
    do {
        uint16_t term = 0;
        for (text = skip_blanks(text); *text && strchr(openers, *text); text = skip_blanks(text)) {
            if (++level == levels + MAX_DEPTH) {
                return FAIL(problem, "there are too many brackets");
            }
            *level = (level_t){.closer = closers[strchr(openers, *text++) - openers]};
        }
        bool is_negation = *text == '-' && !level->sign;
        if (!is_negation && !read_term(scope, &text, &term, problem)) {
            return false;
        }
        add_term(level, term);
        for (text = skip_blanks(text); level > levels && *text == level->closer; level--) {
            add_term(level - 1, level_value(level, machine));
            text = skip_blanks(text + 1);
        }
    } while (read_operator(&text, level));
    if (*text) {
        return FAIL(problem, "'%s' cannot follow a value", text);
    }
    *value = level_value(level, machine);
    return level == levels || FAIL(problem, "a '%c' is missing", level->closer);
}
