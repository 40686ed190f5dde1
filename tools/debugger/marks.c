#include "tools/debugger/marks.h"

#include <stdlib.h>
#include <string.h>

void marks_init(marks_t *marks, const computer_t *computer)
{
    for (unsigned drive = 0; drive < MACHINE_DRIVES; drive++) {
        stand_in_init(&marks->stand_ins[drive], &computer->bios.drives[drive].medium);
    }
}

void marks_free(marks_t *marks)
{
    while (marks->count > 0) {
        marks_remove(marks, marks->count - 1);
    }
    for (unsigned drive = 0; drive < MACHINE_DRIVES; drive++) {
        stand_in_free(&marks->stand_ins[drive], &marks->used);
    }
}

mark_t *mark_take(marks_t *marks, const computer_t *computer, size_t changes)
{
    mark_t *mark = malloc(sizeof *mark);
    if (!mark) {
        return NULL;
    }
    marks->used += sizeof *mark;
    mark->computer = *computer;
    mark->changes = changes;
    bool whole = true;
    for (unsigned drive = 0; drive < MACHINE_DRIVES; drive++) {
        const disk_t *disk = computer->bios.drives[drive].medium.disk;
        mark->disks[drive] =
            disk ? stand_in_keep(&marks->stand_ins[drive], disk, &marks->used) : NULL;
        whole = whole && (!disk || mark->disks[drive]);
    }
    if (!whole) {
        mark_free(marks, mark);
        return NULL;
    }
    return mark;
}

void mark_free(marks_t *marks, mark_t *mark)
{
    for (unsigned drive = 0; drive < MACHINE_DRIVES; drive++) {
        disk_version_release(mark->disks[drive], &marks->used);
    }
    marks->used -= sizeof *mark;
    free(mark);
}

static size_t count_up_to(const marks_t *marks, tstates_t time)
{
    size_t count = marks->count;
    while (count > 0 && mark_time(marks->list[count - 1]) > time) {
        count--;
    }
    return count;
}

bool marks_add(marks_t *marks, const computer_t *computer, size_t changes)
{
    mark_t *mark = marks->count < MAX_MARKS ? mark_take(marks, computer, changes) : NULL;
    if (!mark) {
        return false;
    }
    size_t index = count_up_to(marks, mark_time(mark));
    memmove(marks->list + index + 1, marks->list + index,
            (marks->count - index) * sizeof(mark_t *));
    marks->list[index] = mark;
    marks->count++;
    return true;
}

void marks_remove(marks_t *marks, size_t index)
{
    mark_free(marks, marks->list[index]);
    marks->count--;
    memmove(marks->list + index, marks->list + index + 1,
            (marks->count - index) * sizeof(mark_t *));
}

/* The gap that a mark would leave, against its distance: so gaps grow with distance. */
static double worth(const marks_t *marks, size_t index, tstates_t now)
{
    tstates_t time = mark_time(marks->list[index]);
    tstates_t gap = mark_time(marks->list[index + 1]) - mark_time(marks->list[index - 1]);
    return (double)gap / (double)(later_time(time, now) - earlier_time(time, now) + 1);
}

bool marks_thin(marks_t *marks, tstates_t now)
{
    size_t least = 0;
    for (size_t i = 1; i + 1 < marks->count; i++) {
        least = least == 0 || worth(marks, i, now) < worth(marks, least, now) ? i : least;
    }
    if (least > 0) {
        marks_remove(marks, least);
    }
    return least > 0;
}

const mark_t *marks_find(const marks_t *marks, tstates_t time)
{
    size_t count = count_up_to(marks, time);
    return marks->list[count > 0 ? count - 1 : 0];
}

/* Only the stops that watch a guest's own BIOS belong to the moment. */
static void restore_stops(computer_t *computer, const computer_t *from)
{
    for (size_t address = 0; address < sizeof computer->stops; address++) {
        if ((computer->stops[address] ^ from->stops[address]) & STOP_NATIVE) {
            computer_set_stop(computer, (uint16_t)address, STOP_NATIVE,
                              from->stops[address] & STOP_NATIVE);
        }
    }
}

static void restore(computer_t *computer, const computer_t *from)
{
    machine_t *machine = &computer->machine;
    machine_watch_t *watch = machine->watch;
    void *watch_context = machine->watch_context;
    fdc_observer_t *observers = machine->fdc.observers;
    unsigned sample_rate = machine->speaker.rate;

    *machine = from->machine;
    computer->bios = from->bios;
    computer->native = from->native;
    restore_stops(computer, from);

    machine->fdc.observers = observers;
    machine_set_stops(machine, computer->stop_count > 0 ? computer->stops : NULL);
    machine_set_watch(machine, watch, watch_context);
    machine_follow_beam(machine, false);
    machine_listen(machine, sample_rate);
}

bool marks_restore_past(marks_t *marks, const mark_t *mark, computer_t *computer)
{
    restore(computer, &mark->computer);
    for (unsigned drive = 0; drive < MACHINE_DRIVES; drive++) {
        if (!stand_in_reset(&marks->stand_ins[drive], mark->disks[drive], &marks->used)) {
            return false;
        }
        stand_in_connect(&marks->stand_ins[drive], computer, drive);
    }
    return true;
}

void marks_restore_present(marks_t *marks, const mark_t *present, computer_t *computer)
{
    restore(computer, &present->computer);
    for (unsigned drive = 0; drive < MACHINE_DRIVES; drive++) {
        stand_in_withdraw(&marks->stand_ins[drive], present->disks[drive], &marks->used);
    }
}

unsigned marks_commit(marks_t *marks, const mark_t *present, computer_t *computer)
{
    unsigned changed = 0;
    for (unsigned drive = 0; drive < MACHINE_DRIVES; drive++) {
        stand_in_t *stand_in = &marks->stand_ins[drive];
        disk_version_t *version = present->disks[drive];
        bool is_present = version && disk_version_matches(version, stand_in->disk);
        changed |= stand_in_commit(stand_in, computer, drive, is_present) ? 1U << drive : 0;
        stand_in_withdraw(stand_in, is_present ? version : NULL, &marks->used);
    }
    while (mark_time(marks->list[marks->count - 1]) > computer_now(computer)) {
        marks_remove(marks, marks->count - 1);
    }
    return changed;
}
