#include "core/disassembler.h"
#include "test/core/rig.h"
#include "test/support/support.h"

#include <stdio.h>
#include <string.h>

enum { ORIGIN = 0x1000, OPCODES = 7 * 256, DOCUMENTED = 696 };

static const struct {
    const char *text;
    uint8_t bytes[Z80_LONGEST_INSTRUCTION];
    unsigned length;
    z80_flow_t flow;
    bool conditional, undocumented;
} examples[] = {
    {"LD A,0FFh", {0x3E, 0xFF}, .length = 2},
    {"LD HL,0A000h", {0x21, 0x00, 0xA0}, .length = 3},
    {"LD A,(IX-05h)", {0xDD, 0x7E, 0xFB}, .length = 3},
    {"LD (IY-80h),12h", {0xFD, 0x36, 0x80, 0x12}, .length = 4},
    {"LD H,(IX+7Fh)", {0xDD, 0x66, 0x7F}, .length = 3},
    {"LD IYH,IYL", {0xFD, 0x65}, .length = 2, .undocumented = true},
    {"RES 0,(IX+01h),H", {0xDD, 0xCB, 0x01, 0x84}, .length = 4, .undocumented = true},
    {"BIT 7,(IX+01h)", {0xDD, 0xCB, 0x01, 0x78}, .length = 4, .undocumented = true},
    {"SLL A", {0xCB, 0x37}, .length = 2, .undocumented = true},
    {"IN F,(C)", {0xED, 0x70}, .length = 2, .undocumented = true},
    {"OUT (C),0", {0xED, 0x71}, .length = 2, .undocumented = true},
    {"DB 0EDh,77h", {0xED, 0x77}, .length = 2, .undocumented = true},
    {"DB 0DDh", {0xDD, 0xEB}, .length = 1, .undocumented = true},
    {"DB 0FDh", {0xFD, 0xC3}, .length = 1, .undocumented = true},
    {"DB 0DDh", {0xDD, 0xED, 0x6A}, .length = 1, .undocumented = true},
    {"DJNZ 1000h", {0x10, 0xFE}, .length = 2, Z80_FLOW_JUMP, .conditional = true},
    {"JR 1081h", {0x18, 0x7F}, .length = 2, Z80_FLOW_JUMP},
    {"CALL PE,0005h", {0xEC, 0x05, 0x00}, .length = 3, Z80_FLOW_CALL, .conditional = true},
    {"RST 38h", {0xFF}, .length = 1, Z80_FLOW_CALL},
    {"RET C", {0xD8}, .length = 1, Z80_FLOW_RETURN, .conditional = true},
    {"RETI", {0xED, 0x4D}, .length = 2, Z80_FLOW_RETURN},
    {"JP (IY)", {0xFD, 0xE9}, .length = 2, Z80_FLOW_INDIRECT},
    {"LDDR", {0xED, 0xB8}, .length = 2, Z80_FLOW_REPEAT, .conditional = true},
    {"HALT", {0x76}, .length = 1, Z80_FLOW_HALT},
};

START_TEST(examples_read_as_expected)
{
    for (size_t i = 0; i < sizeof examples / sizeof *examples; i++) {
        z80_instruction_t found = z80_disassemble(examples[i].bytes, ORIGIN, NULL);
        ck_assert_str_eq(found.text, examples[i].text);
        ck_assert_msg(found.length == examples[i].length && found.flow == examples[i].flow &&
                          found.conditional == examples[i].conditional &&
                          found.undocumented == examples[i].undocumented,
                      "%s", found.text);
    }
}
END_TEST

/* Every opcode of every page. False where the byte only leads to another page. */
static bool encode(unsigned number, uint8_t bytes[Z80_LONGEST_INSTRUCTION])
{
    static const uint8_t prefixes[] = {0xCB, 0xDD, 0xED, 0xFD};
    uint8_t opcode = (uint8_t)number;
    const uint8_t pages[][Z80_LONGEST_INSTRUCTION] = {
        {opcode, 0xF0, 0xC1},       {0xDD, opcode, 0xF0, 0x21},
        {0xFD, opcode, 0x12, 0xC1}, {0xCB, opcode},
        {0xED, opcode, 0x34, 0x92}, {0xDD, 0xCB, 0x05, opcode},
        {0xFD, 0xCB, 0x85, opcode},
    };
    memcpy(bytes, pages[number / 256], Z80_LONGEST_INSTRUCTION);
    return number / 256 > 2 || !memchr(prefixes, opcode, sizeof prefixes);
}

START_TEST(an_assembler_gives_the_same_bytes_back)
{
    static char source[OPCODES * Z80_TEXT_SIZE];
    static uint8_t code[OPCODES * Z80_LONGEST_INSTRUCTION];
    size_t used = 0;
    size_t size = 0;
    unsigned documented = 0;
    for (unsigned number = 0; number < OPCODES; number++) {
        bool whole = encode(number, code + size);
        z80_instruction_t found = z80_disassemble(code + size, (uint16_t)(ORIGIN + size), NULL);
        bool halves = number < 3 * 256; /* pasmo knows IXH and its kind */
        if (whole && (!found.undocumented || halves)) {
            used += (size_t)snprintf(source + used, sizeof source - used, " %s\n", found.text);
            size += found.length;
            documented += !found.undocumented;
        }
    }
    buffer_t assembled = assemble(text(" org %d\n%s", ORIGIN, source), "all.bin");
    ck_assert_uint_eq(documented, DOCUMENTED);
    ck_assert_uint_eq(assembled.size, size);
    ck_assert_mem_eq(assembled.bytes, code, size);
}
END_TEST

static bool went_as_described(const rig_t *rig, const z80_t *before, const z80_instruction_t *found)
{
    uint16_t next = (uint16_t)(ORIGIN + found->length);
    uint16_t pc = rig->cpu.pc;
    if (found->conditional && pc == next) {
        return true;
    }
    switch (found->flow) {
    case Z80_FLOW_JUMP:
        return found->has_address && pc == found->address;
    case Z80_FLOW_CALL:
        return found->has_address && pc == found->address && rig_word(rig, rig->cpu.sp) == next;
    case Z80_FLOW_RETURN:
        return pc == rig_word(rig, before->sp);
    case Z80_FLOW_INDIRECT:
        return pc == before->hl || pc == before->ix || pc == before->iy;
    case Z80_FLOW_REPEAT:
        return pc == ORIGIN;
    default:
        return pc == next && rig->cpu.halted == (found->flow == Z80_FLOW_HALT);
    }
}

START_TEST(the_cpu_goes_where_the_flow_says)
{
    static rig_t rig;
    uint64_t seed = 1;
    rig_init(&rig, PATH_FLAT);
    for (unsigned trial = 0; trial < 8 * OPCODES; trial++) {
        encode(trial % OPCODES, &rig.memory[ORIGIN]);
        z80_instruction_t found = z80_disassemble(&rig.memory[ORIGIN], ORIGIN, NULL);
        if (found.length == 1 && found.undocumented) {
            continue; /* an idle prefix is not a step of its own */
        }
        randomize_registers(&rig.cpu, &seed);
        rig.cpu.pc = ORIGIN;
        z80_t before = rig.cpu;
        rig_step(&rig);
        REQUIRE(went_as_described(&rig, &before, &found), "%s went to %04x", found.text,
                rig.cpu.pc);
    }
}
END_TEST

static const char *name_five(void *context, uint16_t value, bool is_address)
{
    return value == 5 && is_address ? context : NULL;
}

START_TEST(symbols_replace_addresses)
{
    char name[200] = "BDOS";
    z80_symbols_t symbols = {name_five, name};
    const uint8_t store[] = {0xED, 0x73, 5, 0};
    ck_assert_str_eq(z80_disassemble((uint8_t[4]){0xCD, 5}, 0, &symbols).text, "CALL BDOS");
    ck_assert_str_eq(z80_disassemble((uint8_t[4]){0x18, 4}, 0xFFFF, &symbols).text, "JR BDOS");
    ck_assert_str_eq(z80_disassemble((uint8_t[4]){0x01, 5}, 0, &symbols).text, "LD BC,0005h");
    ck_assert_str_eq(z80_disassemble(store, 0, &symbols).text, "LD (BDOS),SP");
    memset(name, 'N', sizeof name - 1);
    ck_assert_str_eq(z80_disassemble(store, 0, &symbols).text,
                     text("LD (%.*s),SP", Z80_LONGEST_SYMBOL, name));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, examples_read_as_expected);
    tcase_add_test(tests, an_assembler_gives_the_same_bytes_back);
    tcase_add_test(tests, the_cpu_goes_where_the_flow_says);
    tcase_add_test(tests, symbols_replace_addresses);
}
