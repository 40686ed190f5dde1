#include "roms/utilities/runtime/console.h"

static const uint16_t FAILURE_CODE = 0xFF00;

void report_failure(void)
{
    bdos(BDOS_RETURN_CODE, FAILURE_CODE);
}

_Noreturn void fail(const char *message)
{
    put_text(message);
    report_failure();
    quit();
}
