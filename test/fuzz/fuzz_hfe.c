/* The input is one HFE file. */
#include "test/fuzz/captures.h"
#include "test/fuzz/properties.h"

void fuzz_one(feed_t feed)
{
    check_container(CONTAINER_HFE, feed);
}

void fuzz_seeds(void)
{
    add_capture_seeds(CONTAINER_HFE);
}
