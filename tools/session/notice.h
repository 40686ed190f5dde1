/* Our own words to the user, one line at a time. Control codes, which may come from a disk or a
 * file's name, are shown as '?'. */
#ifndef COBRA80_TOOLS_SESSION_NOTICE_H
#define COBRA80_TOOLS_SESSION_NOTICE_H

#include "tools/session/host.h"

enum { STATUS_SUCCESS = 0, STATUS_FAILURE = 1, STATUS_USAGE = 2 };

void notice_at(notice_level_t level, const char *format, ...) __attribute__((format(printf, 2, 3)));

#define notice(...) notice_at(NOTICE_PLAIN, __VA_ARGS__)

/* For what would be the same on every run, and asks nothing of the user. --verbose shows it. */
#define notice_routine(...) notice_at(NOTICE_ROUTINE, __VA_ARGS__)

#endif
