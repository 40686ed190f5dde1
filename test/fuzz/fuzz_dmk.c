/* The input is one DMK file. */
#include "test/fuzz/captures.h"
#include "test/fuzz/properties.h"

void fuzz_one(feed_t feed)
{
    check_container(CONTAINER_DMK, feed);
}

void fuzz_seeds(void)
{
    add_capture_seeds(CONTAINER_DMK);
}
