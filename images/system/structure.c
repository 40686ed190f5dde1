#include "images/system/structure.h"

#include "images/uniform.h"

#include <string.h>

enum {
    OPCODE_JUMP = 0xC3,
    OPCODE_CALL = 0xCD,
    OPCODE_RETURN = 0xC9,
    OPCODE_JUMP_RELATIVE = 0x18,
    OPCODE_JUMP_HL = 0xE9,
    OPCODE_LOAD_DE = 0x11,
    OPCODE_LOAD_HL = 0x21,
    CONDITION_MASK = 0xC7,
    OPCODE_JUMP_IF = 0xC2,
    OPCODE_CALL_IF = 0xC4,
    JUMP_SIZE = 3,
    PAGE = 0x100,
    LOWEST_CCP = 0x2000, /* which leaves out MOVCPM's copy, linked at 0 */
    MEMORY_SIZE = 0x10000,
    CCP_SIZE = CCP_PAGES * PAGE,
    BIOS_ENTRIES = 17,
    NEAR = 96,
    LEAST_LANDINGS = 12,
    LEAST_BIOS_CALLS = 4,
    STRETCH = 0x200,
    LEAST_LANDINGS_TO_JUDGE = 6,
    LEAST_TABLE_WORDS = 8,
};

static const struct {
    system_kind_t kind;
    unsigned bdos, bios;
} LAYOUTS[] = {
    {SYSTEM_CPM_2, 0x800, 0x1600},
    {SYSTEM_CPM_1_4, 0x800, 0x1500},
    {SYSTEM_CPM_1_3, 0x900, 0x1500},
};

/* Of the different addresses that are called in a range, how many begin a routine. */
typedef struct {
    unsigned targets, landings;
} calls_t;

static unsigned word_at(const uint8_t *bytes)
{
    return bytes[0] | (unsigned)bytes[1] << 8;
}

static bool is_call(uint8_t opcode)
{
    return opcode == OPCODE_CALL || (opcode & CONDITION_MASK) == OPCODE_CALL_IF;
}

static bool is_jump(uint8_t opcode)
{
    return opcode == OPCODE_JUMP || (opcode & CONDITION_MASK) == OPCODE_JUMP_IF;
}

/* A routine begins where the code before it cannot run on. */
static bool begins_routine(const uint8_t *bytes, unsigned at)
{
    return at >= JUMP_SIZE &&
           (bytes[at - 1] == OPCODE_RETURN || bytes[at - 1] == OPCODE_JUMP_HL ||
            bytes[at - 2] == OPCODE_JUMP_RELATIVE || bytes[at - JUMP_SIZE] == OPCODE_JUMP);
}

unsigned structure_link_addresses(const uint8_t head[CCP_HEAD_SIZE], uint16_t addresses[CCP_PAGES])
{
    if (head[0] != OPCODE_JUMP) {
        return 0;
    }
    unsigned low = head[2];
    unsigned high = low;
    if (head[JUMP_SIZE] == OPCODE_JUMP) {
        low = head[5] < low ? head[5] : low;
        high = head[5] > high ? head[5] : high;
    }
    unsigned count = 0;
    for (unsigned page = high >= CCP_PAGES ? high - CCP_PAGES + 1 : 0; page <= low; page++) {
        if (page * PAGE >= LOWEST_CCP && page * PAGE + SYSTEM_MAX_SIZE < MEMORY_SIZE) {
            addresses[count++] = (uint16_t)(page * PAGE);
        }
    }
    return count;
}

unsigned structure_score(const uint8_t bytes[SYSTEM_MAX_SIZE], uint16_t ccp)
{
    unsigned score = 0;
    for (unsigned at = 0; at + JUMP_SIZE <= SYSTEM_MAX_SIZE; at++) {
        unsigned target = word_at(bytes + at + 1) - ccp;
        if (target < SYSTEM_MAX_SIZE && (is_call(bytes[at]) || is_jump(bytes[at]))) {
            score += begins_routine(bytes, target);
            score += target + NEAR > at && target < at + NEAR;
        }
    }
    return score;
}

static void mark_called(const uint8_t *bytes, unsigned ccp, unsigned from, unsigned to,
                        bool *called)
{
    for (unsigned at = from; at + JUMP_SIZE <= to; at++) {
        unsigned target = word_at(bytes + at + 1) - ccp;
        if (bytes[at] == OPCODE_CALL && target >= from && target < to) {
            called[target] = true;
        }
    }
}

static calls_t count_calls(const uint8_t *bytes, const bool *called, unsigned from, unsigned to)
{
    calls_t calls = {0};
    for (unsigned at = from; at < to; at++) {
        calls.targets += called[at];
        calls.landings += called[at] && begins_routine(bytes, at);
    }
    return calls;
}

static bool is_in_blank_record(const uint8_t *bytes, unsigned at)
{
    const uint8_t *record = bytes + at - at % RECORD_SIZE;
    return record[0] == FORMAT_FILLER && is_uniform(record, RECORD_SIZE);
}

/* A blank record that is called into, or that has routines behind it, stands for a lost one. */
static bool has_blank_code(const uint8_t *bytes, const bool *called, unsigned from, unsigned to)
{
    for (unsigned at = from; at < to; at += RECORD_SIZE) {
        if (is_in_blank_record(bytes, at) &&
            (memchr(called + at, true, RECORD_SIZE) ||
             count_calls(bytes, called, at, to).landings >= LEAST_LANDINGS_TO_JUDGE)) {
            return true;
        }
    }
    return false;
}

/* A BDOS reaches its last routines through its table of functions, not by calls. */
static bool has_blank_function(const uint8_t *bytes, unsigned ccp, unsigned from, unsigned to)
{
    unsigned words[2] = {0};
    bool blank[2] = {false};
    for (unsigned at = from; at + 2 <= to; at++) {
        unsigned target = word_at(bytes + at) - ccp;
        bool inside = target >= from && target < to;
        words[at % 2] = inside ? words[at % 2] + 1 : 0;
        blank[at % 2] = inside && (blank[at % 2] || is_in_blank_record(bytes, target));
        if (blank[at % 2] && words[at % 2] >= LEAST_TABLE_WORDS) {
            return true;
        }
    }
    return false;
}

static bool is_whole_program(const uint8_t *bytes, unsigned ccp, unsigned from, unsigned to)
{
    bool called[SYSTEM_MAX_SIZE] = {0};
    mark_called(bytes, ccp, from, to, called);
    calls_t all = count_calls(bytes, called, from, to);
    if (all.landings < LEAST_LANDINGS || 3 * all.landings < all.targets) {
        return false;
    }
    /* Code that often runs on into its routines has a low rate, and then proves less. */
    double rate = (double)all.landings / all.targets;
    for (unsigned at = from; at + STRETCH <= to; at += RECORD_SIZE) {
        calls_t some = count_calls(bytes, called, at, at + STRETCH);
        double expected = some.targets * rate;
        if (expected >= LEAST_LANDINGS_TO_JUDGE && 3 * some.landings < expected * rate) {
            return false;
        }
    }
    return !has_blank_code(bytes, called, from, to) && !has_blank_function(bytes, ccp, from, to);
}

bool structure_has_ccp(const uint8_t bytes[SYSTEM_MAX_SIZE], uint16_t ccp)
{
    return bytes[JUMP_SIZE] == OPCODE_JUMP && is_whole_program(bytes, ccp, 0, CCP_SIZE);
}

/* How many different entries of a jump table at offset `bios` the BDOS uses. */
static unsigned count_bios_calls(const uint8_t *bytes, unsigned ccp, unsigned bdos, unsigned bios)
{
    unsigned entries = 0;
    for (unsigned at = bdos; at + JUMP_SIZE <= bios; at++) {
        unsigned offset = word_at(bytes + at + 1) - ccp - bios;
        if (offset < BIOS_ENTRIES * JUMP_SIZE && offset % JUMP_SIZE == 0 &&
            (is_call(bytes[at]) || is_jump(bytes[at]))) {
            entries |= 1U << offset / JUMP_SIZE;
        }
    }
    return (unsigned)__builtin_popcount(entries);
}

/* The CCP compares the two numbers, so somewhere it loads their addresses one after the other. */
static uint16_t find_odd_serial(const uint8_t *bytes, const system_t *system)
{
    unsigned bdos = (unsigned)system->bdos - system->ccp;
    for (unsigned at = 0; at + 2 * JUMP_SIZE <= bdos; at++) {
        unsigned own = word_at(bytes + at + 1) - system->ccp;
        if (bytes[at] == OPCODE_LOAD_DE && bytes[at + JUMP_SIZE] == OPCODE_LOAD_HL &&
            word_at(bytes + at + JUMP_SIZE + 1) == system->bdos &&
            own <= bdos - SYSTEM_SERIAL_SIZE) {
            bool same = memcmp(bytes + own, bytes + bdos, SYSTEM_SERIAL_SIZE) == 0;
            return same ? 0 : (uint16_t)(system->ccp + own);
        }
    }
    return 0;
}

bool structure_identify(const uint8_t bytes[SYSTEM_MAX_SIZE], system_t *system)
{
    unsigned ccp = system->ccp;
    for (size_t i = 0; i < sizeof LAYOUTS / sizeof *LAYOUTS; i++) {
        unsigned bdos = LAYOUTS[i].bdos;
        unsigned bios = LAYOUTS[i].bios;
        const uint8_t *entry = bytes + bdos + SYSTEM_SERIAL_SIZE;
        bool has_entry = LAYOUTS[i].kind == SYSTEM_CPM_1_3 ||
                         (entry[0] == OPCODE_JUMP && word_at(entry + 1) - ccp - bdos < bios - bdos);
        if (has_entry && count_bios_calls(bytes, ccp, bdos, bios) >= LEAST_BIOS_CALLS &&
            is_whole_program(bytes, ccp, 0, bdos) && is_whole_program(bytes, ccp, bdos, bios)) {
            system->kind = LAYOUTS[i].kind;
            system->bdos = (uint16_t)(ccp + bdos);
            system->bios = (uint16_t)(ccp + bios);
            system->odd_serial = find_odd_serial(bytes, system);
            return true;
        }
    }
    return false;
}
