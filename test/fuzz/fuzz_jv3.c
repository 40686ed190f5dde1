/* The input is a JV3 file. */
#include "test/fuzz/properties.h"

void fuzz_one(feed_t feed)
{
    check_container(CONTAINER_JV3, feed);
}

void fuzz_seeds(void)
{
    add_container_seeds(CONTAINER_JV3);
}
