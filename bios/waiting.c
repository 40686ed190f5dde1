#include "bios/waiting.h"

#include "bios/guest.h"

#include <stdlib.h>
#include <string.h>

enum {
    FIRST_SAMPLE = 32, /* polls; then each time that their number doubles */
    COUNTER_BYTES = 8,
    TIGHT_POLL_INTERVAL = 1200, /* T-states; one statement of BASIC takes longer */
    TIGHT_POLL_TIME = 2 * MACHINE_HZ,
    SLOW_POLL_TIME = 10 * MACHINE_HZ,
    INTERPRETER_BYTES = 64,
    ANSWER_TIME = MACHINE_HZ / 4,
    NO_KEY = -1,
};

void waiting_reset(waiting_t *waiting)
{
    waiting->sign = WAIT_NONE;
    waiting->in_doubt = waiting->reads_clock = false;
    waiting->polls = waiting->sampled_poll = 0;
}

static bool same_registers(const z80_t *a, const z80_t *b)
{
    return a->a == b->a && a->f == b->f && a->bc == b->bc && a->de == b->de && a->hl == b->hl &&
           a->ix == b->ix && a->iy == b->iy && a->sp == b->sp && a->alt_af == b->alt_af &&
           a->alt_bc == b->alt_bc && a->alt_de == b->alt_de && a->alt_hl == b->alt_hl;
}

static size_t sample_size(const machine_t *machine)
{
    return (size_t)MACHINE_ADDRESSES + machine->common_base;
}

static void peek_place(const machine_t *machine, size_t place, uint8_t *bytes, size_t count)
{
    machine_peek_bank(machine, place < MACHINE_ADDRESSES ? PROGRAM_BANK : SYSTEM_BANK,
                      (uint16_t)place, bytes, count);
}

/* Stops counting soon after `limit`. */
static unsigned changed_bytes(waiting_t *waiting, const machine_t *machine, unsigned limit)
{
    unsigned changed = 0;
    uint8_t piece[256];
    for (size_t at = 0; at + sizeof piece <= sample_size(machine) && changed <= limit;
         at += sizeof piece) {
        peek_place(machine, at, piece, sizeof piece);
        if (memcmp(piece, waiting->sampled_memory + at, sizeof piece) == 0) {
            continue;
        }
        for (size_t i = 0; i < sizeof piece; i++) {
            if (piece[i] != waiting->sampled_memory[at + i]) {
                waiting->witnesses[waiting->next_witness++ % WAITING_WITNESSES] =
                    (uint32_t)(at + i);
                changed++;
            }
        }
    }
    return changed;
}

static bool can_be_interrupted(const machine_t *machine)
{
    return machine_interrupt_due(machine) ||
           (machine->cpu.iff1 && machine_next_event(machine) != MACHINE_NEVER);
}

static bool repeats_sample(waiting_t *waiting, const machine_t *machine)
{
    if (!same_registers(&waiting->sampled_cpu, &machine->cpu)) {
        return false;
    }
    for (unsigned i = 1; i <= WAITING_WITNESSES; i++) {
        uint32_t place = waiting->witnesses[(waiting->next_witness - i) % WAITING_WITNESSES];
        uint8_t byte;
        peek_place(machine, place, &byte, 1);
        if (place < sample_size(machine) && byte != waiting->sampled_memory[place]) {
            return false;
        }
    }
    return changed_bytes(waiting, machine, 0) == 0;
}

static void judge_changes(waiting_t *waiting, const machine_t *machine)
{
    tstates_t quiet = machine->cpu.now - waiting->quiet_since;
    unsigned changed = changed_bytes(waiting, machine, INTERPRETER_BYTES);
    if (quiet >= TIGHT_POLL_TIME && quiet / waiting->polls <= TIGHT_POLL_INTERVAL &&
        changed <= COUNTER_BYTES) {
        waiting->sign = WAIT_POLLS_COUNT;
    } else if (changed > INTERPRETER_BYTES) {
        waiting->sign = WAIT_NONE;
    }
    waiting->in_doubt =
        waiting->sign == WAIT_NONE && quiet >= SLOW_POLL_TIME && changed <= INTERPRETER_BYTES;
}

/* Each poll is compared with the last sample, so a cycle of any length is found in the end. */
static void hear_poll(waiting_t *waiting, const machine_t *machine)
{
    waiting->polled_at = machine->cpu.now;
    if (waiting->polls++ == 0) {
        waiting->quiet_since = machine->cpu.now;
    }
    if (waiting->polls >= FIRST_SAMPLE && waiting->polls >= 2 * waiting->sampled_poll) {
        if (waiting->sampled_poll > 0) {
            judge_changes(waiting, machine);
        }
        waiting->sampled_poll = waiting->polls;
        waiting->sampled_cpu = machine->cpu;
        peek_place(machine, 0, waiting->sampled_memory, MACHINE_ADDRESSES);
        peek_place(machine, MACHINE_ADDRESSES, waiting->sampled_memory + MACHINE_ADDRESSES,
                   machine->common_base);
    } else if (waiting->sampled_poll > 0 && repeats_sample(waiting, machine)) {
        /* A timer, or the time of day, may yet end the loop. */
        waiting->sign = can_be_interrupted(machine) || waiting->reads_clock ? WAIT_POLLS_COUNT
                                                                            : WAIT_POLLS_REPEAT;
    }
}

/* Whether a guest that only waits may make this call between its polls. */
static bool is_idle_call(const event_t *event)
{
    switch (event->value) {
    case BIOS_LISTST:
    case BIOS_EXTENSION:
    case BIOS_CONOST:
    case BIOS_AUXIST:
    case BIOS_AUXOST:
    case BIOS_SELMEM:
    case BIOS_MOVE:
        return true;
    default:
        return false;
    }
}

void waiting_hear(waiting_t *waiting, const machine_t *machine, const event_t *event)
{
    if (event->kind == EVENT_CLOCK_READ && waiting->polls > 0) {
        waiting->reads_clock = true;
    }
    if (event->kind != EVENT_BIOS_CALL || is_idle_call(event)) {
        return;
    }
    if (event->value != BIOS_CONST) {
        waiting_reset(waiting);
    } else if (waiting->sign != WAIT_POLLS_REPEAT) {
        hear_poll(waiting, machine);
    }
}

static void hear_answer(void *context, const event_t *event)
{
    bool *answered = context;
    if (event->kind == EVENT_BIOS_CALL && event->value != BIOS_CONST &&
        event->value != BIOS_CONIN && !is_idle_call(event)) {
        *answered = true;
    }
}

static bool answers(computer_t *computer, const computer_t *before, int key, tstates_t time)
{
    bool answered = false;
    computer->bios.listener = (listener_t){hear_answer, &answered};
    for (unsigned drive = 0; drive < BIOS_DRIVES; drive++) {
        computer->bios.drives[drive].medium.volume = NULL;
        computer_protect(computer, drive, true);
    }
    if (key != NO_KEY) {
        computer_input(computer, (input_t){INPUT_GIVE_KEY, (uint64_t)key});
    }
    tstates_t until = computer_now(computer) + time;
    while (!answered && computer_now(computer) < until && !computer->bios.exited) {
        computer_run(computer, until);
    }
    *computer = *before;
    return answered;
}

void waiting_probe(waiting_t *waiting, computer_t *computer)
{
    computer_t *before = waiting->in_doubt ? malloc(sizeof *before) : NULL;
    waiting->in_doubt = false;
    if (!before) {
        return;
    }
    *before = *computer;
    bool silent_alone = !answers(computer, before, NO_KEY, 2 * (tstates_t)ANSWER_TIME);
    for (const char *key = "\r YN1"; silent_alone && *key && waiting->sign == WAIT_NONE; key++) {
        if (answers(computer, before, *key, ANSWER_TIME)) {
            waiting->sign = WAIT_POLLS_ANSWER;
        }
    }
    free(before);
}

wait_reason_t waiting_reason(const waiting_t *waiting, const computer_t *computer)
{
    if (computer_waits_for_key(computer)) {
        return WAIT_IN_CONIN;
    }
    if (computer_waits_for_device(computer)) {
        return computer->bios.call.wait == BIOS_WAITS_FOR_READER ? WAIT_FOR_READER
                                                                 : WAIT_FOR_SERIAL;
    }
    if (computer->machine.cpu.halted && !can_be_interrupted(&computer->machine)) {
        return WAIT_HALTED;
    }
    return waiting->sign;
}

bool waiting_wants_key(const waiting_t *waiting, const computer_t *computer)
{
    return (computer_waits_for_key(computer) || waiting->sign != WAIT_NONE) &&
           !keyboard_is_typing(&computer->machine.keyboard) &&
           !console_has_key(&computer->bios.console);
}

wait_verdict_t waiting_verdict(const waiting_t *waiting, const computer_t *computer)
{
    tstates_t patience = (tstates_t)WAITING_PATIENCE_MINUTES * 60 * MACHINE_HZ;
    wait_reason_t reason = waiting_reason(waiting, computer);
    if (reason == WAIT_IN_CONIN || reason == WAIT_POLLS_REPEAT) {
        return VERDICT_STARVED;
    }
    if (waiting->sign == WAIT_NONE || waiting->polled_at < waiting->quiet_since + patience) {
        return VERDICT_GO_ON;
    }
    return reason == WAIT_POLLS_ANSWER ? VERDICT_STARVED : VERDICT_CUT_OFF;
}

void waiting_archive(waiting_t *waiting, archive_t *archive)
{
    archive_begin(archive, "POLL", 2);
    ARCHIVE(archive, waiting->sign, archive->version < 2 ? 1 : WAIT_POLLS_ANSWER);
    /* Version 1 says only that the guest waits. */
    if (archive->version < 2 && waiting->sign != WAIT_NONE) {
        waiting->sign = WAIT_POLLS_COUNT;
    }
    ARCHIVE(archive, waiting->in_doubt, true);
    ARCHIVE_SINCE(archive, 2, waiting->reads_clock, true);
    ARCHIVE(archive, waiting->polls, MACHINE_LATEST);
    if (waiting->polls > 0) {
        ARCHIVE(archive, waiting->quiet_since, MACHINE_LATEST);
        ARCHIVE_SINCE(archive, 2, waiting->polled_at, MACHINE_LATEST);
    }
    ARCHIVE(archive, waiting->sampled_poll, waiting->polls);
    if (waiting->sampled_poll > 0) {
        if (archive->version < 2) {
            archive_number(archive, 0, UINT16_MAX); /* a count of comparisons */
        }
        z80_archive(&waiting->sampled_cpu, archive);
        archive_array(archive, waiting->sampled_memory, sizeof waiting->sampled_memory,
                      MACHINE_ADDRESSES);
    }
    archive_end(archive);
}

const char *waiting_text(wait_reason_t reason)
{
    static const char *const texts[] = {
        [WAIT_NONE] = "it is not waiting",
        [WAIT_IN_CONIN] = "it is inside CONIN",
        [WAIT_POLLS_REPEAT] = "it polls the console in a loop that only a key can end",
        [WAIT_POLLS_COUNT] = "it polls the console and does little else",
        [WAIT_POLLS_ANSWER] = "it polls the console, and would answer a key",
        [WAIT_FOR_READER] = "it waits for the reader",
        [WAIT_FOR_SERIAL] = "it waits for the serial line",
        [WAIT_HALTED] = "the Z80 has halted, and nothing can wake it",
    };
    return texts[reason];
}
