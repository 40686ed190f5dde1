#include "roms/utilities/runtime/stream.h"

enum { LF_ALONE, CR_GIVEN, HAS_CR };

void stream_start_text(stream_t *stream)
{
    const uint8_t *first = stream->next;
    stream->line_ends = LF_ALONE;
    for (const uint8_t *c = first; c != stream->limit && *c != END_OF_TEXT; c++) {
        if (*c == '\r') {
            stream->line_ends = HAS_CR;
            break;
        }
    }
    if (first != stream->limit && first[0] == 0xEF && first[1] == 0xBB && first[2] == 0xBF) {
        stream->next += 3;
    }
}

bool stream_open_text(stream_t *stream, uint8_t *buffer, uint16_t size)
{
    if (!stream_open(stream, buffer, size)) {
        return false;
    }
    stream_fill(stream);
    stream_start_text(stream);
    return true;
}

char stream_peek_text(stream_t *stream)
{
    char c = (char)*stream->next;
    if (c == '\n' && stream->line_ends == LF_ALONE) {
        c = '\r';
    }
    return c;
}

char stream_take_text(stream_t *stream)
{
    char c = stream_peek_text(stream);
    if (c != (char)*stream->next) {
        stream->line_ends = CR_GIVEN;
        return c;
    }
    stream->next++;
    if (c == '\r') {
        stream->line_ends = HAS_CR;
    } else if (stream->line_ends == CR_GIVEN) {
        stream->line_ends = LF_ALONE;
    }
    return c;
}

char stream_get_text(stream_t *stream)
{
    if (stream->next == stream->limit && !stream_fill(stream)) {
        return END_OF_TEXT;
    }
    return stream_take_text(stream);
}
