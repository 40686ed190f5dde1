#include "tools/web/reply.h"

#include "images/buffer.h"
#include "tools/session/utf8.h"

#include <string.h>

enum { MAX_DEPTH = 8, DELETE = 0x7F };

static buffer_t reply;
static char closers[MAX_DEPTH];
static unsigned depth;

static void begin_value(const char *name)
{
    if (reply.size > 0 && !strchr("{[", reply.bytes[reply.size - 1])) {
        buffer_append_byte(&reply, ',');
    }
    if (name) {
        buffer_printf(&reply, "\"%s\":", name);
    }
}

void reply_open(const char *name, char bracket)
{
    if (depth == 0) {
        buffer_free(&reply);
    }
    begin_value(name);
    buffer_append_byte(&reply, (uint8_t)bracket);
    closers[depth++] = bracket == '{' ? '}' : ']';
}

const char *reply_close(void)
{
    buffer_append_byte(&reply, (uint8_t)closers[--depth]);
    return buffer_text(&reply);
}

void reply_text(const char *name, const char *text)
{
    begin_value(name);
    buffer_append_byte(&reply, '"');
    while (*text) {
        const char *start = text;
        uint32_t code = utf8_take(&text);
        if (code < ' ' || code == '"' || code == '\\' || code == DELETE || code == UTF8_INVALID) {
            buffer_printf(&reply, "\\u%04x", (unsigned)code);
        } else {
            buffer_append(&reply, start, (size_t)(text - start));
        }
    }
    buffer_append_byte(&reply, '"');
}

void reply_number(const char *name, double number)
{
    begin_value(name);
    buffer_printf(&reply, "%.16g", number);
}

void reply_flag(const char *name, bool flag)
{
    begin_value(name);
    buffer_printf(&reply, "%s", flag ? "true" : "false");
}
