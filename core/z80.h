/* The Z80. Every instruction, flag and bus access is as on the NMOS chip, at its own T-state.
 *
 * One source is compiled twice. The plain path runs on a flat 64K with no calls but for ports. The
 * watched path goes through a page table, adds the wait states of shared memory, and calls the bus
 * wherever a page has no pointer: that gives any other wait states, bus traces and watchpoints. */
#ifndef COBRA80_CORE_Z80_H
#define COBRA80_CORE_Z80_H

#include "images/archive.h"

#include <stdbool.h>
#include <stdint.h>

typedef uint64_t tstates_t;

enum { Z80_PAGE_SHIFT = 13, Z80_PAGE_SIZE = 1 << Z80_PAGE_SHIFT, Z80_PAGES = 8 };

typedef struct {
    uint8_t a, f;
    uint16_t bc, de, hl, ix, iy, sp, pc, wz;
    uint16_t alt_af, alt_bc, alt_de, alt_hl;
    uint8_t i, r, q, im;
    bool iff1, iff2;
    bool after_ei;    /* the last instruction was EI */
    bool after_ld_ir; /* it was LD A,I or LD A,R */
    bool after_retn;  /* it was a RETN or RETI that changed IFF1, which defers INT as EI does */
    uint8_t latched;  /* in a chain of prefixes, the one just fetched; otherwise 0 */
    bool halted;      /* PC is past the HALT */
    bool int_line;    /* the level of INT: true asks for an interrupt */
    bool nmi_pending; /* set it for an edge on NMI; the CPU clears it */
    tstates_t now;
} z80_t;

typedef enum { Z80_FETCH, Z80_READ } z80_read_t;

typedef enum {
    Z80_CYCLE_FETCH,       /* T1 and T2 of an opcode fetch; a refresh follows */
    Z80_CYCLE_ACKNOWLEDGE, /* the same for an interrupt, with its two automatic waits */
    Z80_CYCLE_REFRESH,     /* the address is I and R */
    Z80_CYCLE_READ,
    Z80_CYCLE_WRITE,
    Z80_CYCLE_IN,
    Z80_CYCLE_OUT,
    Z80_CYCLE_INTERNAL, /* no transfer; the last address stays on the bus */
} z80_cycle_kind_t;

/* A finished machine cycle. Each starts where the one before it ended. */
typedef struct {
    z80_cycle_kind_t kind;
    tstates_t start;
    unsigned length; /* with wait states */
    uint16_t address;
    uint8_t data;
} z80_cycle_t;

/* Memory that the CPU shares with a display, and can reach only in one T-state of every four. An
 * access waits for such a slot, and then `least_wait` more. These pages are tried before the bus is
 * called. */
typedef struct {
    const uint8_t *read_page[Z80_PAGES];
    uint8_t *write_page[Z80_PAGES];
    unsigned slot_phase, least_wait;
} z80_shared_t;

enum { Z80_SLOT_PERIOD = 4 };

static inline unsigned z80_slot_wait(const z80_shared_t *shared, tstates_t strobe)
{
    return shared->least_wait + (shared->slot_phase - (unsigned)strobe) % Z80_SLOT_PERIOD;
}

/* While the bus is called, cpu->now is the T-state of the access's strobe, and the bus adds wait
 * states to it; the other registers are not up to date. A call may change the page table, which
 * holds from the next access. A port access, an acknowledge, RETI and LD R,A end the run after
 * their instruction, so that the caller can look at its devices and at INT again.
 * `acknowledge` and `reti` may be NULL. With `stops` or `trace`, `flat` takes the watched path too.
 * Each run begins by clearing `stop_requested`. */
typedef struct {
    uint8_t *flat;                       /* 64K for the plain path; NULL takes the watched path */
    const uint8_t *read_page[Z80_PAGES]; /* NULL calls `read` */
    uint8_t *write_page[Z80_PAGES];      /* NULL calls `write` */
    const uint8_t *stops; /* watched path: NULL, or 64K in which non-zero marks a breakpoint */
    bool stop_requested;  /* watched path: `read` or `write` sets it to end the run likewise */
    void *context;
    uint8_t (*read)(void *context, uint16_t address, z80_read_t kind);
    void (*write)(void *context, uint16_t address, uint8_t value);
    uint8_t (*in)(void *context, uint16_t port);
    void (*out)(void *context, uint16_t port, uint8_t value);
    uint8_t (*acknowledge)(void *context); /* the byte on the data bus for an interrupt */
    void (*reti)(void *context);
    void (*trace)(void *context, const z80_cycle_t *cycle); /* NULL, or told of every T-state */
    z80_shared_t shared;
    /* If this is set, and `trace` is not, OUT (trap_port),A calls it after the instruction, in
     * place of `out`. The registers are up to date, and it may change them and the time. It returns
     * true to go on with the run, which is to end at `until`. */
    bool (*trap)(void *context, tstates_t until);
    uint8_t trap_port;
    bool nothing_changed; /* `in` may set it, and the run then goes on */
    /* A JP nn to `landing`, with `landing_c` or more in C, sets `landed` and ends the run. That
     * lets an operating system's calls be heard with no trace in memory or in time. 0 is no
     * address. */
    uint16_t landing;
    uint8_t landing_c;
    bool landed;
} z80_bus_t;

/* Neither changes `now` or `int_line`. A reset clears only PC, I, R and the interrupt state. */
void z80_power_on(z80_t *cpu);
void z80_reset(z80_t *cpu);

/* Whether the next thing that the CPU does is to answer NMI or INT. */
bool z80_interrupt_due(const z80_t *cpu);

void z80_archive(z80_t *cpu, archive_t *archive);

/* Runs whole instructions until cpu->now reaches `until`, or something above ends the run; so
 * now + 1 is a single step. A halted CPU skips ahead. The run also ends on arriving at an address
 * in `stops`, before that instruction, and only then is the result true; a run that starts at such
 * an address leaves it. How a span of time is cut into runs changes nothing. */
bool z80_run(z80_t *cpu, z80_bus_t *bus, tstates_t until);

#endif
