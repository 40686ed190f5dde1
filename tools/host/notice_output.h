/* Where notices go: to standard error, after "cobra80: ", unless a front end takes them. */
#ifndef COBRA80_TOOLS_HOST_NOTICE_OUTPUT_H
#define COBRA80_TOOLS_HOST_NOTICE_OUTPUT_H

#include "tools/session/notice.h"

/* Whether routine notices are shown too. */
void notice_set_verbose(bool verbose);

/* For a run, which has disks to save: a notice that cannot be written at once is queued. */
void notice_never_wait(void);

/* Hands each notice's text to `listener` instead, for a front end that owns the screen. NULL ends
 * that. */
typedef void notice_listener_t(void *context, const char *text);
void notice_redirect(notice_listener_t *listener, void *context);

/* Shows a line that the next replaces, and NULL wipes; but only on a terminal that is ours. */
void notice_progress(const char *text);

/* Prints a notice's text even while notices are redirected. */
void notice_print(const char *text);

#endif
