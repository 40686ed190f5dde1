/* Our own words to the user, which go to standard error. */
#ifndef COBRA80_TOOLS_HOST_NOTICE_H
#define COBRA80_TOOLS_HOST_NOTICE_H

enum { STATUS_SUCCESS = 0, STATUS_FAILURE = 1, STATUS_USAGE = 2 };

/* Prints "cobra80: ", the text and a newline. Control codes, which may come from a disk or a file
 * name, are shown as '?'. */
void notice(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Hands each notice's text to `listener` instead, for a front end that owns the screen. NULL ends
 * that. */
typedef void notice_listener_t(void *context, const char *text);
void notice_redirect(notice_listener_t *listener, void *context);

/* Prints a notice's text even while notices are redirected. */
void notice_print(const char *text);

#endif
