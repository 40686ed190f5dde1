/* The input picks the size of a D64, D71 or D81 file, and gives its last bytes, which may be error
 * codes. The rest is filler, since it is only data. */
#include "test/fuzz/properties.h"

static const struct {
    container_t container;
    size_t blocks;
} models[] = {{CONTAINER_D64, 683},
              {CONTAINER_D64, 768},
              {CONTAINER_D64, 802},
              {CONTAINER_D71, 1366},
              {CONTAINER_D81, 3200}};

void fuzz_one(feed_t feed)
{
    unsigned choice = take_byte(&feed), model = choice / 2 % COUNT(models);
    size_t size = models[model].blocks * (256 + choice % 2);
    feed_t end = take_bytes(&feed, size);
    buffer_t file = {0};
    buffer_fill(&file, 1, size - end.size);
    buffer_append(&file, end.bytes, end.size);
    check_container(models[model].container, (feed_t){file.bytes, file.size});
    buffer_free(&file);
}

void fuzz_seeds(void)
{
    for (unsigned choice = 0; choice < 2 * COUNT(models); choice++) {
        buffer_t seed = {0};
        APPEND(&seed, choice, 0, 2, 3, 4, 5, 7, 9, 11, 15);
        add_seed(&seed);
    }
}
