/* The input is an ImageDisk file. */
#include "test/fuzz/properties.h"

void fuzz_one(feed_t feed)
{
    check_container(CONTAINER_IMD, feed);
}

void fuzz_seeds(void)
{
    add_container_seeds(CONTAINER_IMD);
}
