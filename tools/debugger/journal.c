#include "tools/debugger/journal.h"

static bool is_waiting(const computer_t *computer)
{
    return computer->bios.call.active && computer->bios.call.wait != BIOS_RUNNING;
}

static bool call_is_due(const computer_t *computer)
{
    return computer->bios.call.active && computer->bios.call.resume_at <= computer_now(computer);
}

void change_stamp(change_t *change, const computer_t *computer, tstates_t time)
{
    change->time = time;
    change->in_call = computer->bios.call.active;
    change->waiting = is_waiting(computer);
}

void change_make(const change_t *change, computer_t *computer)
{
    machine_t *machine = &computer->machine;
    switch (change->kind) {
    case CHANGE_INPUT:
        computer_input(computer, change->input);
        break;
    case CHANGE_MEMORY:
        machine_poke_bank(machine, change->bank, change->address, &change->value, 1);
        break;
    case CHANGE_PORT:
        machine_out(machine, change->address, change->value);
        break;
    case CHANGE_REGISTERS:
        machine->cpu = change->registers;
        break;
    }
}

/* A stop at the place that the call returns to ends the run before the CPU has moved. */
void journal_finish_call(computer_t *computer)
{
    if (call_is_due(computer) && computer->bios.call.finished &&
        computer->bios.driver.stage == DRIVER_IDLE) {
        uint16_t place = computer->machine.cpu.pc;
        bool was_set = computer->stops[place] & STOP_OTHER;
        computer_set_stop(computer, place, STOP_OTHER, true);
        computer_run(computer, computer_now(computer) + 1);
        computer_set_stop(computer, place, STOP_OTHER, was_set);
    }
}

void change_repeat(const change_t *change, computer_t *computer)
{
    if (!change->in_call) {
        journal_finish_call(computer);
    } else if (change->waiting && !is_waiting(computer) && call_is_due(computer)) {
        computer_run(computer, computer_now(computer) + 1); /* returns as the wait begins */
    }
    change_make(change, computer);
}
