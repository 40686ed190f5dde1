#include "roms/utilities/runtime/stream.h"

#include <string.h>

bool stream_create(stream_t *stream, uint8_t *buffer, uint16_t size)
{
    stream->next = stream->start = buffer;
    stream->limit = buffer + size;
    rewind_fcb(&stream->fcb);
    bdos_at(BDOS_DELETE, &stream->fcb);
    return bdos_at(BDOS_MAKE, &stream->fcb) != BDOS_FAILED;
}

bool stream_flush(stream_t *stream)
{
    uint8_t *record = stream->start;
    uint16_t left = (uint16_t)(stream->next - record);
    for (; left >= RECORD_SIZE; left -= RECORD_SIZE) {
        bdos_at(BDOS_SET_DMA, record);
        if (bdos_at(BDOS_WRITE, &stream->fcb)) {
            break;
        }
        record += RECORD_SIZE;
    }
    bdos_at(BDOS_SET_DMA, default_buffer);
    memmove(stream->start, record, left);
    stream->next = stream->start + left;
    return left < RECORD_SIZE;
}

bool stream_put(stream_t *stream, uint8_t byte)
{
    if (stream->next == stream->limit && !stream_flush(stream)) {
        return false;
    }
    *stream->next++ = byte;
    return true;
}

bool stream_close(stream_t *stream)
{
    while ((uint8_t)(stream->next - stream->start) % RECORD_SIZE) {
        *stream->next++ = END_OF_TEXT;
    }
    return stream_flush(stream) && bdos_at(BDOS_CLOSE, &stream->fcb) != BDOS_FAILED;
}
