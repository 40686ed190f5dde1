#include "tools/debugger/motion.h"

#include "bios/guest.h"

#include <ctype.h>

enum { LONGEST_INLINE_TEXT = 2048, LAST_CHARACTER_BIT = 0x80 };

z80_instruction_t instruction_at(const machine_t *machine, uint16_t address,
                                 const z80_symbols_t *symbols)
{
    uint8_t bytes[Z80_LONGEST_INSTRUCTION];
    machine_peek_bytes(machine, address, bytes, sizeof bytes);
    return z80_disassemble(bytes, address, symbols);
}

/* Many programs put a message right behind the call that prints it, which returns past its end. */
static uint16_t past_inline_text(const machine_t *machine, uint16_t address)
{
    for (unsigned length = 0; length < LONGEST_INLINE_TEXT; length++) {
        uint8_t byte = machine_peek(machine, (uint16_t)(address + length));
        if (byte == 0 || byte == '$' || byte & LAST_CHARACTER_BIT) {
            bool is_text = length > 1 &&
                           isprint(machine_peek(machine, (uint16_t)(address + length - 1)) | ' ');
            return is_text ? (uint16_t)(address + length + 1) : address;
        }
    }
    return address;
}

static void pass(motion_t *motion, break_monitor_t *monitor, uint16_t address,
                 uint16_t other_address)
{
    motion->passing = true;
    monitor->single_steps = false;
    break_monitor_set_waypoints(monitor, (uint16_t[]){address, other_address}, 2);
}

static void plan_step_over(motion_t *motion, break_monitor_t *monitor)
{
    const machine_t *machine = &monitor->session->computer.machine;
    uint16_t pc = machine->cpu.pc;
    z80_instruction_t instruction = instruction_at(machine, pc, NULL);
    uint16_t next = (uint16_t)(pc + instruction.length);
    if (machine_interrupt_due(machine)) {
        motion->counts = false;
        pass(motion, monitor, pc, pc);
    } else if (pc == PAGE_ZERO_BDOS_CALL && instruction.flow == Z80_FLOW_JUMP) {
        /* The BDOS has a stack of its own, and returns by ways of its own. */
        uint16_t back = guest_word(machine, motion->stack);
        motion->stack = (uint16_t)(motion->stack + 2);
        motion->returns = true;
        pass(motion, monitor, back, back);
    } else if (instruction.flow == Z80_FLOW_CALL) {
        bool is_bdos = instruction.address == PAGE_ZERO_BDOS_CALL;
        pass(motion, monitor, next, is_bdos ? next : past_inline_text(machine, next));
    } else if (instruction.flow == Z80_FLOW_REPEAT || instruction.flow == Z80_FLOW_HALT) {
        pass(motion, monitor, next, next);
    } else {
        motion->returns = instruction.flow == Z80_FLOW_RETURN;
    }
}

static void plan_step(motion_t *motion, break_monitor_t *monitor)
{
    const computer_t *computer = &monitor->session->computer;
    bool between = is_between_steps(computer);
    *motion = (motion_t){.kind = motion->kind,
                         .goal = motion->goal,
                         .step_began = between ? computer_now(computer) : MACHINE_NEVER,
                         .stack = computer->machine.cpu.sp,
                         .counts = true};
    monitor->single_steps = true;
    break_monitor_set_waypoints(monitor, NULL, 0);
    if (between && motion->kind != MOTION_STEP) {
        plan_step_over(motion, monitor);
    }
}

static bool goes_by_steps(const motion_t *motion)
{
    return motion->kind >= MOTION_STEP && motion->kind <= MOTION_FINISH;
}

void motion_begin(motion_t *motion, break_monitor_t *monitor, motion_kind_t kind, uint64_t goal)
{
    *motion = (motion_t){
        .kind = kind, .goal = goal, .step_began = computer_now(&monitor->session->computer)};
    if (goes_by_steps(motion)) {
        plan_step(motion, monitor);
    } else if (kind == MOTION_ADDRESS) {
        break_monitor_set_waypoints(monitor, &(uint16_t){(uint16_t)goal}, 1);
    }
}

void motion_end(motion_t *motion, break_monitor_t *monitor)
{
    *motion = (motion_t){.kind = MOTION_FREE};
    monitor->single_steps = false;
    break_monitor_set_waypoints(monitor, NULL, 0);
}

tstates_t motion_limit(const motion_t *motion, const break_monitor_t *monitor)
{
    tstates_t limit = motion->kind == MOTION_TIME ? motion->goal : MACHINE_NEVER;
    bool wants_step_end =
        (goes_by_steps(motion) && !motion->passing) || monitor->pending.breakpoint;
    return wants_step_end ? earlier_time(limit, step_limit(&monitor->session->computer)) : limit;
}

static bool has_passed(const motion_t *motion, const break_monitor_t *monitor)
{
    const z80_t *cpu = &monitor->session->computer.machine.cpu;
    return cpu->sp == motion->stack &&
           (cpu->pc == monitor->waypoints[0] || cpu->pc == monitor->waypoints[1]);
}

bool motion_has_arrived(motion_t *motion, break_monitor_t *monitor)
{
    const computer_t *computer = &monitor->session->computer;
    const z80_t *cpu = &computer->machine.cpu;
    if (motion->kind == MOTION_TIME) {
        return cpu->now >= motion->goal;
    }
    if (!is_between_steps(computer) || cpu->now == motion->step_began) {
        return false;
    }
    if (!goes_by_steps(motion)) {
        return motion->kind == MOTION_ADDRESS && cpu->pc == motion->goal % MACHINE_ADDRESSES &&
               guest_sees_bank(&computer->machine, (unsigned)(motion->goal / MACHINE_ADDRESSES),
                               cpu->pc);
    }
    if (motion->passing && !has_passed(motion, monitor)) {
        return false;
    }
    if (motion->kind == MOTION_FINISH
            ? motion->returns && (motion->passing || cpu->sp != motion->stack)
            : motion->counts && --motion->goal == 0) {
        return true;
    }
    plan_step(motion, monitor);
    return false;
}
