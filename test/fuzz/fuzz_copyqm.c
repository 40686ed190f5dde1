/* The input is a CopyQM file. */
#include "test/fuzz/properties.h"

void fuzz_one(feed_t feed)
{
    check_container(CONTAINER_COPYQM, feed);
}

/* Three cylinders, of which the file holds two: a few bytes, and a run of filler. */
void fuzz_seeds(void)
{
    uint8_t header[133] = {
        'C',        'Q', 0x14,          0,          2,          [0x10] = 9, [0x12] = 2,
        [0x5A] = 2, 3,   [0x6D] = 0x21, [0x6F] = 2, [0x74] = 2, 1};
    for (size_t i = 0; i + 1 < sizeof header; i++) {
        header[sizeof header - 1] -= header[i];
    }
    buffer_t seed = {0};
    buffer_append(&seed, header, sizeof header);
    APPEND(&seed, 'h', 'i', 3, 0, 1, 2, 3);
    append_word(&seed, 0x10000 - (4 * 9 * 512 - 3));
    APPEND(&seed, FORMAT_FILLER);
    add_seed(&seed);
}
