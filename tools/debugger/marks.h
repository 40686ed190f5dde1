/* Copies of the computer and its disks, in order of time. They are history.c's. */
#ifndef COBRA80_TOOLS_DEBUGGER_MARKS_H
#define COBRA80_TOOLS_DEBUGGER_MARKS_H

#include "tools/debugger/stand_in.h"

enum { MAX_MARKS = 512 };

typedef struct {
    computer_t computer;
    disk_version_t *disks[MACHINE_DRIVES];
    size_t changes; /* how many of the journal's it has had */
} mark_t;

typedef struct {
    mark_t *list[MAX_MARKS];
    size_t count;
    stand_in_t stand_ins[MACHINE_DRIVES];
    size_t used; /* bytes, in all marks and versions of disks */
} marks_t;

/* The computer's media are the real ones. */
void marks_init(marks_t *marks, const computer_t *computer);
void marks_free(marks_t *marks);

/* A mark that is not in the list. NULL when memory runs out. */
mark_t *mark_take(marks_t *marks, const computer_t *computer, size_t changes);
void mark_free(marks_t *marks, mark_t *mark);

static inline tstates_t mark_time(const mark_t *mark)
{
    return computer_now(&mark->computer);
}

bool marks_add(marks_t *marks, const computer_t *computer, size_t changes);
void marks_remove(marks_t *marks, size_t index);

/* Removes the mark that is least missed from `now`; never the first or the last. */
bool marks_thin(marks_t *marks, tstates_t now);

/* The last at or before `time`, or else the first. There must be one. */
const mark_t *marks_find(const marks_t *marks, tstates_t time);

/* These keep the host's hooks on the computer as they are. In the past it has stand-ins for media;
 * after a failure, it must be restored to the present. */
bool marks_restore_past(marks_t *marks, const mark_t *mark, computer_t *computer);
void marks_restore_present(marks_t *marks, const mark_t *present, computer_t *computer);

/* Makes the stand-ins real, and drops the later marks. Returns a bit for each changed drive. */
unsigned marks_commit(marks_t *marks, const mark_t *present, computer_t *computer);

#endif
