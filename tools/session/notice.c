#include "tools/session/notice.h"

#include "tools/session/utf8.h"

#include <stdarg.h>
#include <stdio.h>

void notice_at(notice_level_t level, const char *format, ...)
{
    char text[8192];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    utf8_copy_printable(text, sizeof text, text);
    host_notice(level, text);
}
