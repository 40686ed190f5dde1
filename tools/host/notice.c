#include "tools/host/notice.h"

#include <stdarg.h>
#include <stdio.h>

static notice_listener_t *current_listener;
static void *listener_context;

static void hide_control_codes(unsigned char *text)
{
    for (; *text; text++) {
        if (text[0] == 0xC2 && text[1] >= 0x80 && text[1] < 0xA0) { /* C1 controls, in UTF-8 */
            text[0] = text[1] = '?';
        } else if (*text < ' ' || *text == 0x7F) {
            *text = '?';
        }
    }
}

void notice(const char *format, ...)
{
    char text[8192];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    hide_control_codes((unsigned char *)text);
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
