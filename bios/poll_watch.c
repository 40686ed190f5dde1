/* A guest that comes back to the same registers and memory can do nothing until a key comes. One
 * that counts while it waits gives itself away by polling fast and changing only its counter. */
#include "bios/poll_watch.h"

#include <string.h>

enum {
    FIRST_SAMPLE = 32, /* polls; then each time that their number doubles */
    COMPARISONS_PER_SAMPLE = 16,
    COUNTER_BYTES = 8,
    TIGHT_POLL_INTERVAL = 1200, /* T-states; one statement of BASIC takes longer */
    TIGHT_POLL_TIME = 2 * MACHINE_HZ,
    SLOW_POLL_TIME = 10 * MACHINE_HZ,
    INTERPRETER_BYTES = 64,
};

void poll_watch_reset(poll_watch_t *watch)
{
    watch->waiting = watch->in_doubt = false;
    watch->polls = watch->sampled_poll = 0;
}

static bool same_registers(const z80_t *a, const z80_t *b)
{
    return a->a == b->a && a->f == b->f && a->bc == b->bc && a->de == b->de && a->hl == b->hl &&
           a->ix == b->ix && a->iy == b->iy && a->sp == b->sp && a->alt_af == b->alt_af &&
           a->alt_bc == b->alt_bc && a->alt_de == b->alt_de && a->alt_hl == b->alt_hl;
}

/* Stops counting soon after `limit`. */
static unsigned changed_bytes(const poll_watch_t *watch, const machine_t *machine, unsigned limit)
{
    unsigned changed = 0;
    uint8_t piece[1024];
    for (size_t at = 0; at < sizeof watch->sampled_memory && changed <= limit; at += sizeof piece) {
        machine_peek_bytes(machine, (uint16_t)at, piece, sizeof piece);
        if (memcmp(piece, watch->sampled_memory + at, sizeof piece) != 0) {
            for (size_t i = 0; i < sizeof piece; i++) {
                changed += piece[i] != watch->sampled_memory[at + i];
            }
        }
    }
    return changed;
}

static bool only_counts(const poll_watch_t *watch, const machine_t *machine)
{
    tstates_t quiet = machine->cpu.now - watch->quiet_since;
    return quiet >= TIGHT_POLL_TIME && quiet / watch->polls <= TIGHT_POLL_INTERVAL &&
           changed_bytes(watch, machine, COUNTER_BYTES) <= COUNTER_BYTES;
}

static bool changes_little(const poll_watch_t *watch, const machine_t *machine)
{
    return machine->cpu.now - watch->quiet_since >= SLOW_POLL_TIME &&
           changed_bytes(watch, machine, INTERPRETER_BYTES) <= INTERPRETER_BYTES;
}

static bool poll_shows_waiting(poll_watch_t *watch, const machine_t *machine)
{
    if (watch->polls++ == 0) {
        watch->quiet_since = machine->cpu.now;
    }
    if (watch->polls >= FIRST_SAMPLE && watch->polls >= 2 * watch->sampled_poll) {
        if (watch->sampled_poll > 0 && only_counts(watch, machine)) {
            return true;
        }
        watch->in_doubt = watch->sampled_poll > 0 && changes_little(watch, machine);
        watch->sampled_poll = watch->polls;
        watch->comparisons = 0;
        watch->sampled_cpu = machine->cpu;
        machine_peek_bytes(machine, 0, watch->sampled_memory, sizeof watch->sampled_memory);
        return false;
    }
    if (watch->sampled_poll == 0 || watch->comparisons == COMPARISONS_PER_SAMPLE ||
        !same_registers(&watch->sampled_cpu, &machine->cpu)) {
        return false;
    }
    watch->comparisons++;
    return changed_bytes(watch, machine, 0) == 0;
}

void poll_watch_hear(poll_watch_t *watch, const machine_t *machine, const event_t *event)
{
    if (event->kind != EVENT_BIOS_CALL || event->value == BIOS_LISTST ||
        event->value == BIOS_EXTENSION) {
        return;
    }
    if (event->value != BIOS_CONST) {
        poll_watch_reset(watch);
    } else if (!watch->waiting) {
        watch->waiting = poll_shows_waiting(watch, machine);
    }
}
