/* The input is a CPCEMU or Extended DSK file. */
#include "test/fuzz/properties.h"

void fuzz_one(feed_t feed)
{
    bool plain = container_recognise(feed.bytes, feed.size) == CONTAINER_CPCEMU;
    check_container(plain ? CONTAINER_CPCEMU : CONTAINER_EDSK, feed);
}

void fuzz_seeds(void)
{
    add_container_seeds(CONTAINER_EDSK);
    add_container_seeds(CONTAINER_CPCEMU);
}
