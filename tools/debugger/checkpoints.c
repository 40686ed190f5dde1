#include "tools/debugger/checkpoints.h"

#include <stdlib.h>
#include <string.h>

void checkpoints_init(checkpoints_t *checkpoints, const computer_t *computer)
{
    for (unsigned drive = 0; drive < BIOS_DRIVES; drive++) {
        overlay_init(&checkpoints->overlays[drive], &computer->bios.drives[drive].medium);
    }
}

void checkpoints_free(checkpoints_t *checkpoints)
{
    while (checkpoints->count > 0) {
        checkpoints_remove(checkpoints, checkpoints->count - 1);
    }
    for (unsigned drive = 0; drive < BIOS_DRIVES; drive++) {
        overlay_free(&checkpoints->overlays[drive], &checkpoints->used);
    }
}

checkpoint_t *checkpoint_take(checkpoints_t *checkpoints, const computer_t *computer,
                              size_t changes)
{
    checkpoint_t *checkpoint = malloc(sizeof *checkpoint);
    if (!checkpoint) {
        return NULL;
    }
    checkpoints->used += sizeof *checkpoint;
    checkpoint->computer = *computer;
    checkpoint->changes = changes;
    bool whole = true;
    for (unsigned drive = 0; drive < BIOS_DRIVES; drive++) {
        const disk_t *disk = computer->bios.drives[drive].medium.disk;
        checkpoint->disks[drive] =
            disk ? overlay_keep(&checkpoints->overlays[drive], disk, &checkpoints->used) : NULL;
        whole = whole && (!disk || checkpoint->disks[drive]);
    }
    if (!whole) {
        checkpoint_free(checkpoints, checkpoint);
        return NULL;
    }
    return checkpoint;
}

void checkpoint_free(checkpoints_t *checkpoints, checkpoint_t *checkpoint)
{
    for (unsigned drive = 0; drive < BIOS_DRIVES; drive++) {
        disk_version_release(checkpoint->disks[drive], &checkpoints->used);
    }
    checkpoints->used -= sizeof *checkpoint;
    free(checkpoint);
}

static size_t count_up_to(const checkpoints_t *checkpoints, tstates_t time)
{
    size_t count = checkpoints->count;
    while (count > 0 && checkpoint_time(checkpoints->list[count - 1]) > time) {
        count--;
    }
    return count;
}

bool checkpoints_add(checkpoints_t *checkpoints, const computer_t *computer, size_t changes)
{
    checkpoint_t *checkpoint = checkpoints->count < MAX_CHECKPOINTS
                                   ? checkpoint_take(checkpoints, computer, changes)
                                   : NULL;
    if (!checkpoint) {
        return false;
    }
    size_t index = count_up_to(checkpoints, checkpoint_time(checkpoint));
    memmove(checkpoints->list + index + 1, checkpoints->list + index,
            (checkpoints->count - index) * sizeof(checkpoint_t *));
    checkpoints->list[index] = checkpoint;
    checkpoints->count++;
    return true;
}

void checkpoints_remove(checkpoints_t *checkpoints, size_t index)
{
    checkpoint_free(checkpoints, checkpoints->list[index]);
    checkpoints->count--;
    memmove(checkpoints->list + index, checkpoints->list + index + 1,
            (checkpoints->count - index) * sizeof(checkpoint_t *));
}

/* The gap that a checkpoint would leave, against its distance: so gaps grow with distance. */
static double worth(const checkpoints_t *checkpoints, size_t index, tstates_t now)
{
    tstates_t time = checkpoint_time(checkpoints->list[index]);
    tstates_t gap = checkpoint_time(checkpoints->list[index + 1]) -
                    checkpoint_time(checkpoints->list[index - 1]);
    return (double)gap / (double)(later_time(time, now) - earlier_time(time, now) + 1);
}

bool checkpoints_thin(checkpoints_t *checkpoints, tstates_t now)
{
    size_t least = 0;
    for (size_t i = 1; i + 1 < checkpoints->count; i++) {
        least =
            least == 0 || worth(checkpoints, i, now) < worth(checkpoints, least, now) ? i : least;
    }
    if (least > 0) {
        checkpoints_remove(checkpoints, least);
    }
    return least > 0;
}

const checkpoint_t *checkpoints_find(const checkpoints_t *checkpoints, tstates_t time)
{
    size_t count = count_up_to(checkpoints, time);
    return checkpoints->list[count > 0 ? count - 1 : 0];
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

bool checkpoints_restore_past(checkpoints_t *checkpoints, const checkpoint_t *checkpoint,
                              computer_t *computer)
{
    restore(computer, &checkpoint->computer);
    for (unsigned drive = 0; drive < BIOS_DRIVES; drive++) {
        if (!overlay_reset(&checkpoints->overlays[drive], checkpoint->disks[drive],
                           &checkpoints->used)) {
            return false;
        }
        overlay_connect(&checkpoints->overlays[drive], computer, drive);
    }
    return true;
}

void checkpoints_restore_present(checkpoints_t *checkpoints, const checkpoint_t *present,
                                 computer_t *computer)
{
    restore(computer, &present->computer);
    for (unsigned drive = 0; drive < BIOS_DRIVES; drive++) {
        overlay_withdraw(&checkpoints->overlays[drive], present->disks[drive], &checkpoints->used);
    }
}

unsigned checkpoints_commit(checkpoints_t *checkpoints, const checkpoint_t *present,
                            computer_t *computer)
{
    unsigned changed = 0;
    for (unsigned drive = 0; drive < BIOS_DRIVES; drive++) {
        overlay_t *overlay = &checkpoints->overlays[drive];
        disk_version_t *version = present->disks[drive];
        bool is_present = version && disk_version_matches(version, overlay->disk);
        changed |= overlay_commit(overlay, computer, drive, is_present) ? 1U << drive : 0;
        overlay_withdraw(overlay, is_present ? version : NULL, &checkpoints->used);
    }
    while (checkpoint_time(checkpoints->list[checkpoints->count - 1]) > computer_now(computer)) {
        checkpoints_remove(checkpoints, checkpoints->count - 1);
    }
    return changed;
}
