/* The input is one KryoFlux stream file. */
#include "test/fuzz/captures.h"
#include "test/fuzz/properties.h"

void fuzz_one(feed_t feed)
{
    check_container(CONTAINER_KRYOFLUX, feed);
}

void fuzz_seeds(void)
{
    add_capture_seeds(CONTAINER_KRYOFLUX);
}
