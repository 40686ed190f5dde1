/* Saving and loading with one key. */
#include "tools/session/files.h"
#include "tools/session/notice.h"
#include "tools/session/snapshot/snapshot.h"

enum { LAST_NUMBER = 999 };

static void numbered_name(unsigned number, char path[PATH_MAX])
{
    snprintf(path, PATH_MAX, "cobra80-%03u.snap", number);
}

/* 0 if there is none. */
static unsigned highest_number(void)
{
    char path[PATH_MAX];
    for (unsigned number = LAST_NUMBER; number > 0; number--) {
        numbered_name(number, path);
        if (host_file_exists(path)) {
            return number;
        }
    }
    return 0;
}

void snapshot_quick_save(session_t *session)
{
    char path[PATH_MAX];
    problem_t problem;
    unsigned number = highest_number();
    numbered_name(number == LAST_NUMBER ? number : number + 1, path);
    if (number == LAST_NUMBER) {
        notice("%s: no higher number is left; move the snapshots away", path);
    } else if (snapshot_save(session, path, &problem)) {
        notice("the machine is saved as %s", path);
    } else {
        notice("%s", problem.text);
    }
}

void snapshot_quick_load(session_t *session)
{
    char path[PATH_MAX];
    problem_t problem;
    snprintf(path, sizeof path, "%s", session->last_snapshot);
    unsigned number = path[0] ? 0 : highest_number();
    if (number > 0) {
        numbered_name(number, path);
    }
    if (!path[0]) {
        notice("there is no snapshot to go back to");
    } else if (snapshot_load(session, path, &problem)) {
        notice("%s is loaded", path);
    } else {
        notice("%s", problem.text);
    }
}
