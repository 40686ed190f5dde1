#include "roms/utilities/runtime/stream.h"

void rewind_fcb(fcb_t *fcb)
{
    fcb->extent = 0;
    fcb->module = 0;
    fcb->record = 0;
}
