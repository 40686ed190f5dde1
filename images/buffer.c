#include "images/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint8_t *extend(buffer_t *buffer, size_t count)
{
    if (buffer->failed || count > SIZE_MAX / 4 - buffer->size) {
        buffer->failed = true;
        return NULL;
    }
    size_t needed = buffer->size + count + 1;
    if (needed > buffer->capacity || !buffer->bytes) {
        size_t capacity = needed > 2 * buffer->capacity ? needed + 63 : 2 * buffer->capacity;
        uint8_t *bytes = realloc(buffer->bytes, capacity);
        if (!bytes) {
            buffer->failed = true;
            return NULL;
        }
        buffer->bytes = bytes;
        buffer->capacity = capacity;
    }
    uint8_t *added = buffer->bytes + buffer->size;
    buffer->size += count;
    added[count] = 0;
    return added;
}

uint8_t *buffer_fill(buffer_t *buffer, uint8_t value, size_t count)
{
    uint8_t *added = extend(buffer, count);
    if (added) {
        memset(added, value, count);
    }
    return added;
}

void buffer_append(buffer_t *buffer, const void *bytes, size_t count)
{
    uint8_t *added = extend(buffer, count);
    if (added && count > 0) {
        memcpy(added, bytes, count);
    }
}

void buffer_append_byte(buffer_t *buffer, uint8_t value)
{
    if (buffer->size + 1 < buffer->capacity && !buffer->failed) {
        uint8_t *added = buffer->bytes + buffer->size++;
        added[0] = value;
        added[1] = 0;
    } else {
        buffer_append(buffer, &value, 1);
    }
}

void buffer_printf(buffer_t *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    uint8_t *added = length < 0 ? NULL : extend(buffer, (size_t)length);
    if (added) {
        va_start(arguments, format);
        vsnprintf((char *)added, (size_t)length + 1, format, arguments);
        va_end(arguments);
    }
}

const char *buffer_text(const buffer_t *buffer)
{
    return buffer->bytes ? (const char *)buffer->bytes : "";
}

void buffer_truncate(buffer_t *buffer, size_t size)
{
    if (size < buffer->size) {
        buffer->size = size;
        buffer->bytes[size] = 0;
    }
}

void buffer_free(buffer_t *buffer)
{
    free(buffer->bytes);
    *buffer = (buffer_t){0};
}
