/* A Z80 with 64K of RAM and a bus that records what it sees, on any of the core's paths. */
#ifndef COBRA80_TEST_CORE_RIG_H
#define COBRA80_TEST_CORE_RIG_H

#include "core/z80.h"

typedef enum {
    PATH_FLAT,
    PATH_PAGES,  /* every page has a pointer */
    PATH_CALLS,  /* none has */
    PATH_TRACED, /* pointers, and a trace */
    PATHS,
} rig_path_t;

enum { RIG_MEMORY = 0x10000, RIG_LOG = 2048, RIG_HIGH_BYTE = -1 };
enum { RIG_START = 0x100, RIG_STACK = 0x8000 };

typedef struct {
    z80_cycle_t cycles[RIG_LOG]; /* the first ones */
    size_t count;
} rig_log_t;

typedef struct {
    z80_t cpu;
    z80_bus_t bus;
    uint8_t memory[RIG_MEMORY];
    int port_value; /* what IN reads, or RIG_HIGH_BYTE for that of the port's address */
    uint8_t vector;
    unsigned memory_waits, port_waits; /* for each call of the bus */
    unsigned retis;
    uint64_t port_digest; /* of every port access and its time */
    rig_log_t calls;      /* `start` is the time of the call */
    rig_log_t trace;
} rig_t;

/* All registers and memory are zero. */
void rig_init(rig_t *rig, rig_path_t path);

/* The same, then ready to run these bytes at RIG_START, with interrupts on in mode 1. */
#define RIG_LOAD(rig, path, ...)                                                                   \
    rig_load(rig, path, (uint8_t[]){__VA_ARGS__}, sizeof((uint8_t[]){__VA_ARGS__}))
void rig_load(rig_t *rig, rig_path_t path, const uint8_t *code, size_t size);

/* Runs one instruction or interrupt response, and returns its T-states. */
unsigned rig_step(rig_t *rig);

/* Runs until that time, through anything that ends a run early. */
void rig_run(rig_t *rig, tstates_t until);

uint16_t rig_word(const rig_t *rig, uint16_t address);

void randomize_registers(z80_t *cpu, uint64_t *seed);

/* Every field of a CPU on one line, for comparing and for showing. */
typedef struct {
    char text[240];
} cpu_text_t;

cpu_text_t describe_cpu(const z80_t *cpu);

/* Unlike Check's own assertions, these cost nothing when they pass. */
#define REQUIRE(condition, ...)                                                                    \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            ck_abort_msg(__VA_ARGS__);                                                             \
        }                                                                                          \
    } while (0)

void require_same_cpu(const char *name, const z80_t *found, const z80_t *expected);

#endif
