#include "tools/host/notice_output.h"

#include <stdio.h>

static bool shows_routine;
static notice_listener_t *current_listener;
static void *listener_context;

void notice_set_verbose(bool verbose)
{
    shows_routine = verbose;
}

void host_notice(notice_level_t level, const char *text)
{
    if (level == NOTICE_ROUTINE && !shows_routine) {
        return;
    }
    if (current_listener) {
        current_listener(listener_context, text);
    } else {
        notice_print(text);
    }
}

void notice_redirect(notice_listener_t *listener, void *context)
{
    current_listener = listener;
    listener_context = context;
}

void notice_print(const char *text)
{
    fprintf(stderr, "cobra80: %s\n", text);
}
