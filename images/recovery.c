#include "images/recovery.h"

const char *recovery_name(recovery_t recovery)
{
    static const char *const names[] = {NULL, "retried", "merged", "repaired", "proved", "refuted"};
    return names[recovery];
}

const char *recovery_text(recovery_t recovery)
{
    static const char *const texts[] = {
        [RECOVERY_RETRIED] = "was read on another revolution, or with another clock",
        [RECOVERY_MERGED] = "was read from several revolutions together",
        [RECOVERY_REPAIRED] = "was repaired by a search for its CRC, and may be wrong",
        [RECOVERY_PROVED] = "was repaired by a search for its CRC; its file's checksum agrees",
        [RECOVERY_REFUTED] =
            "was repaired by a search for its CRC, but its file shows that to be wrong",
    };
    return texts[recovery];
}

unsigned recovery_count(const disk_t *disk, recovery_t recovery)
{
    unsigned count = 0;
    for (unsigned i = 0; i < disk->cylinders * disk->heads; i++) {
        const track_t *track = &disk->tracks[i / disk->heads][i % disk->heads];
        for (unsigned j = 0; j < track->count; j++) {
            count += sector_recovery(&track->sectors[j]) == recovery;
        }
    }
    return count;
}
