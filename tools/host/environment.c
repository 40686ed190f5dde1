/* host.h for POSIX: the environment and the clocks. */
#include "tools/session/host.h"

#include <stdlib.h>
#include <time.h>

const char *host_setting(const char *name)
{
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

double host_clock(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return 1 + (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

int64_t host_local_time(void)
{
    time_t now = time(NULL);
    struct tm local;
    return localtime_r(&now, &local) ? now + local.tm_gmtoff : now;
}
