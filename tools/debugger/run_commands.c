/* The commands that move through time. */
#include "bios/guest.h"
#include "tools/debugger/commands.h"

#include <inttypes.h>
#include <string.h>

static bool take_count(request_t *request, uint64_t *count)
{
    *count = 1;
    return (!request_has_more(request) ||
            take_decimal(request, "the count", 1, UINT32_MAX, count)) &&
           request_end(request);
}

static bool go(request_t *request, motion_kind_t kind, uint64_t goal)
{
    if (!request_end(request)) {
        return false;
    }
    control_go(request->debugger, kind, goal);
    return true;
}

bool command_step(request_t *request)
{
    uint64_t count;
    return take_count(request, &count) && go(request, MOTION_STEP, count);
}

bool command_next(request_t *request)
{
    uint64_t count;
    return take_count(request, &count) && go(request, MOTION_NEXT, count);
}

bool command_finish(request_t *request)
{
    return go(request, MOTION_FINISH, 0);
}

bool command_until(request_t *request)
{
    uint16_t address;
    if (take_keyword(request, "key")) {
        return go(request, MOTION_KEY, 0);
    }
    int bank = PROGRAM_BANK;
    return take_place(request, &bank, &address) &&
           go(request, MOTION_ADDRESS, (uint64_t)bank * MACHINE_ADDRESSES + address);
}

bool command_continue(request_t *request)
{
    return go(request, MOTION_FREE, 0);
}

static void say_why_short(debugger_t *debugger, const rewind_t *rewind)
{
    SAY(debugger, "%s\n",
        rewind->gives_up(rewind->context) ? "Interrupted." : "The history starts here.");
}

bool command_back(request_t *request)
{
    rewind_t rewind = control_rewind(request->debugger);
    uint64_t count;
    if (!take_count(request, &count)) {
        return false;
    }
    if (rewind_steps(&rewind, count) < count) {
        say_why_short(request->debugger, &rewind);
    }
    show_position(request->debugger);
    return true;
}

bool command_rcontinue(request_t *request)
{
    debugger_t *debugger = request->debugger;
    if (!request_end(request)) {
        return false;
    }
    rewind_t rewind = control_rewind(debugger);
    tstates_t now = computer_now(debugged(debugger));
    size_t count;
    const breakpoint_t *list = breakpoint_list(debugger, &count);
    hit_t hit = count > 0 ? rewind_find(&rewind, list, count, false) : (hit_t){0};
    history_seek(debugger->history, rewind.gives_up(rewind.context) ? now : hit.time);
    if (hit.breakpoint) {
        show_hit(debugger, &hit);
    } else {
        say_why_short(debugger, &rewind);
    }
    show_position(debugger);
    return true;
}

bool command_goto(request_t *request)
{
    debugger_t *debugger = request->debugger;
    request->rest += strspn(request->rest, " \t");
    int sign = (*request->rest == '+') - (*request->rest == '-');
    request->rest += sign != 0;
    tstates_t time;
    if (!take_decimal(request, "the time", 0, MACHINE_LATEST, &time) || !request_end(request)) {
        return false;
    }
    tstates_t now = computer_now(debugged(debugger));
    time = sign > 0 ? now + time : sign < 0 ? now - earlier_time(now, time) : time;
    break_monitor_arm(&debugger->monitor, NULL, 0);
    history_seek(debugger->history, time);
    if (time > history_present(debugger->history)) {
        return go(request, MOTION_TIME, time);
    }
    if (time < history_start(debugger->history)) {
        SAY(debugger, "The history starts here.\n");
    }
    show_position(debugger);
    return true;
}

bool command_present(request_t *request)
{
    if (!request_end(request)) {
        return false;
    }
    history_return(request->debugger->history);
    show_position(request->debugger);
    return true;
}

bool command_history(request_t *request)
{
    debugger_t *debugger = request->debugger;
    const history_t *history = debugger->history;
    if (!request_end(request)) {
        return false;
    }
    tstates_t start = history_start(history);
    tstates_t present = history_present(history);
    SAY(debugger,
        "The history runs from T=%" PRIu64 " to T=%" PRIu64 " (%.3f s), in %.1f of %d MB.\n"
        "The machine is at T=%" PRIu64 ", in the %s.\n",
        start, present, (double)(present - start) / MACHINE_HZ,
        (double)history_size(history) / (1 << 20), HISTORY_MEGABYTES,
        computer_now(debugged(debugger)), history_in_past(history) ? "past" : "present");
    return true;
}
