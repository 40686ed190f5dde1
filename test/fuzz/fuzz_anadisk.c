/* The input is an AnaDisk dump. */
#include "test/fuzz/properties.h"

void fuzz_one(feed_t feed)
{
    check_container(CONTAINER_ANADISK, feed);
}

void fuzz_seeds(void)
{
    for (unsigned format = 0; format < 4; format++) {
        disk_t *disk = disk_with_files(small_format(format));
        buffer_t seed = {0};
        for (unsigned i = 0; i < disk->cylinders * disk->heads; i++) {
            const track_t *track = disk_track(disk, i / disk->heads, i % disk->heads);
            for (unsigned s = 0; s < track->count; s++) {
                const sector_t *sector = &track->sectors[s];
                APPEND(&seed, i / disk->heads, i % disk->heads, sector->id.cylinder,
                       sector->id.head, sector->id.number, sector->id.size_code);
                append_word(&seed, (unsigned)sector->size);
                buffer_append(&seed, sector->data, sector->size);
            }
        }
        add_seed(&seed);
        disk_free(disk);
    }
}
