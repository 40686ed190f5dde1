/* The input is a D88 file. */
#include "test/fuzz/properties.h"

void fuzz_one(feed_t feed)
{
    check_container(CONTAINER_D88, feed);
}

void fuzz_seeds(void)
{
    add_container_seeds(CONTAINER_D88);
}
