#include "tools/session/inlet.h"

#include "tools/session/session.h"

enum { POLL_MS = 100, SILENT_POLLS = 10 };

bool inlet_has_bytes(inlet_t *inlet, unsigned milliseconds)
{
    if (inlet->taken == inlet->size && !inlet->ended) {
        ptrdiff_t count =
            host_stream_read(inlet->stream, inlet->bytes, sizeof inlet->bytes, milliseconds);
        inlet->ended = count == STREAM_ENDED;
        inlet->size = count > 0 ? (size_t)count : 0;
        inlet->taken = 0;
        inlet->silent_polls = count != 0 ? 0 : inlet->silent_polls + (milliseconds > 0);
    }
    return inlet->taken < inlet->size;
}

bool inlet_fill(inlet_t *inlet, session_t *session)
{
    for (unsigned wait = 0; !inlet_has_bytes(inlet, wait);) {
        if (inlet->ended || session->front_end != FRONT_END_PIPES || session_is_finished(session) ||
            (session->config.timed && inlet->silent_polls >= SILENT_POLLS)) {
            return false;
        }
        wait = session_tend(session, POLL_MS) ? POLL_MS : 0;
    }
    return true;
}
