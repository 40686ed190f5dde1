#include "roms/utilities/runtime/stream.h"

bool stream_open(stream_t *stream, uint8_t *buffer, uint16_t size)
{
    stream->next = stream->limit = stream->start = buffer;
    stream->end = buffer + size;
    rewind_fcb(&stream->fcb);
    return bdos_at(BDOS_OPEN, &stream->fcb) != BDOS_FAILED;
}

bool stream_fill(stream_t *stream)
{
    uint8_t *record = stream->start;
    while (record != stream->end) {
        bdos_at(BDOS_SET_DMA, record);
        if (bdos_at(BDOS_READ, &stream->fcb)) {
            stream->end = stream->start; /* reading on after the end upsets the FCB */
            break;
        }
        record += RECORD_SIZE;
    }
    bdos_at(BDOS_SET_DMA, default_buffer);
    stream->limit = record;
    stream->next = stream->start;
    return record != stream->next;
}

int stream_get(stream_t *stream)
{
    if (stream->next == stream->limit && !stream_fill(stream)) {
        return STREAM_END;
    }
    return *stream->next++;
}
