#include "tools/debugger/registers.h"

#include <strings.h>

enum { AF, IR, INTERRUPTS, BC, DE, HL, IX, IY, SP, PC, ALT_AF, ALT_BC, ALT_DE, ALT_HL };
enum { BYTE = UINT8_MAX, WORD = UINT16_MAX };

const cpu_register_t cpu_registers[] = {
    {"a", AF, 8, BYTE},         {"f", AF, 0, BYTE},       {"b", BC, 8, BYTE},
    {"c", BC, 0, BYTE},         {"d", DE, 8, BYTE},       {"e", DE, 0, BYTE},
    {"h", HL, 8, BYTE},         {"l", HL, 0, BYTE},       {"i", IR, 8, BYTE},
    {"r", IR, 0, BYTE},         {"ixh", IX, 8, BYTE},     {"ixl", IX, 0, BYTE},
    {"iyh", IY, 8, BYTE},       {"iyl", IY, 0, BYTE},     {"af", AF, 0, WORD},
    {"bc", BC, 0, WORD},        {"de", DE, 0, WORD},      {"hl", HL, 0, WORD},
    {"ix", IX, 0, WORD},        {"iy", IY, 0, WORD},      {"sp", SP, 0, WORD},
    {"pc", PC, 0, WORD},        {"af'", ALT_AF, 0, WORD}, {"bc'", ALT_BC, 0, WORD},
    {"de'", ALT_DE, 0, WORD},   {"hl'", ALT_HL, 0, WORD}, {"sign", AF, 7, 1},
    {"zero", AF, 6, 1},         {"half", AF, 4, 1},       {"parity", AF, 2, 1},
    {"subtract", AF, 1, 1},     {"carry", AF, 0, 1},      {"iff1", INTERRUPTS, 0, 1},
    {"iff2", INTERRUPTS, 1, 1}, {"im", INTERRUPTS, 2, 2}, {NULL, 0, 0, 0},
};

const cpu_register_t *register_find(const char *name)
{
    const cpu_register_t *which = cpu_registers;
    while (which->name && strcasecmp(which->name, name) != 0) {
        which++;
    }
    return which->name ? which : NULL;
}

static uint16_t *pair(z80_t *cpu, unsigned word)
{
    uint16_t *const pairs[] = {&cpu->bc,     &cpu->de,     &cpu->hl,    &cpu->ix,
                               &cpu->iy,     &cpu->sp,     &cpu->pc,    &cpu->alt_af,
                               &cpu->alt_bc, &cpu->alt_de, &cpu->alt_hl};
    return pairs[word - BC];
}

static unsigned get_word(z80_t cpu, unsigned word)
{
    switch (word) {
    case AF:
        return (unsigned)cpu.a << 8 | cpu.f;
    case IR:
        return (unsigned)cpu.i << 8 | cpu.r;
    case INTERRUPTS:
        return (unsigned)cpu.im << 2 | (unsigned)cpu.iff2 << 1 | cpu.iff1;
    default:
        return *pair(&cpu, word);
    }
}

static unsigned mask(const cpu_register_t *which)
{
    return which->largest | 1U;
}

uint16_t register_get(const cpu_register_t *which, const z80_t *cpu)
{
    return (uint16_t)(get_word(*cpu, which->word) >> which->shift & mask(which));
}

void register_set(const cpu_register_t *which, z80_t *cpu, uint16_t value)
{
    unsigned word = (get_word(*cpu, which->word) & ~(mask(which) << which->shift)) |
                    (unsigned)value << which->shift;
    if (which->word == AF || which->word == IR) {
        *(which->word == AF ? &cpu->a : &cpu->i) = (uint8_t)(word >> 8);
        *(which->word == AF ? &cpu->f : &cpu->r) = (uint8_t)word;
    } else if (which->word == INTERRUPTS) {
        cpu->iff1 = word & 1;
        cpu->iff2 = word & 2;
        cpu->im = (uint8_t)(word >> 2);
    } else {
        *pair(cpu, which->word) = (uint16_t)word;
    }
    if (which->word == PC) {
        cpu->halted = false;
        cpu->latched = 0;
    }
}

void registers_text(const z80_t *cpu, bool all, buffer_t *out)
{
    char flags[] = "SZ5H3PNC";
    for (unsigned bit = 0; bit < 8; bit++) {
        if (!(cpu->f & 0x80U >> bit)) {
            flags[bit] = '-';
        }
    }
    buffer_printf(out, "AF=%02X%02X BC=%04X DE=%04X HL=%04X IX=%04X IY=%04X SP=%04X PC=%04X %s\n",
                  cpu->a, cpu->f, cpu->bc, cpu->de, cpu->hl, cpu->ix, cpu->iy, cpu->sp, cpu->pc,
                  flags);
    if (all) {
        buffer_printf(out,
                      "AF'=%04X BC'=%04X DE'=%04X HL'=%04X I=%02X R=%02X IM=%u IFF1=%d IFF2=%d\n",
                      cpu->alt_af, cpu->alt_bc, cpu->alt_de, cpu->alt_hl, cpu->i, cpu->r, cpu->im,
                      cpu->iff1, cpu->iff2);
    }
}
