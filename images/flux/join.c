#include "images/flux/join.h"

#include "images/flux/decode.h"
#include "images/merge.h"

/* As many as the decoder merges. */
enum { TURNS_WANTED = 8 };

bool image_read_flux(const image_t *image, const track_t *track, flux_t *flux)
{
    const container_descriptor_t *container = container_describe(image->container);
    return track && track->capture.revolutions > 0 && image->source && container->read_flux &&
           container->read_flux(image->source, track->capture.source, flux);
}

/* Each revolution is stretched to the length of the first, since drives differ in speed. */
static void append_turns(flux_t *all, const flux_t *flux, unsigned most)
{
    for (unsigned turn = 0; turn < most && turn + 1 < flux->index_count; turn++) {
        double from = flux->indexes[turn], length = flux->indexes[turn + 1] - from;
        if (all->index_count == 0) {
            flux_add_index(all, 0);
        }
        double start = all->indexes[all->index_count - 1];
        double period = all->index_count > 1 ? all->indexes[1] : length;
        if (all->index_count > FLUX_MAX_TURNS || start + period > FLUX_MAX_TIME) {
            return;
        }
        for (size_t i = flux_find(flux, from), end = flux_find(flux, from + length); i < end; i++) {
            flux_add(all, (uint64_t)(start + (flux->times[i] - from) * period / length));
        }
        flux_add_index(all, (uint64_t)(start + period));
    }
}

static bool leaves_wishes(const disk_t *best, unsigned cylinder, unsigned head)
{
    const track_t *track = &best->tracks[cylinder][head];
    unsigned sound = 0;
    for (unsigned i = 0; i < track->count; i++) {
        sound += sector_is_good(&track->sectors[i]) &&
                 sector_recovery(&track->sectors[i]) != RECOVERY_REPAIRED;
    }
    return sound < track->count ||
           sound < track_good_sectors(disk_track(best, cylinder - 1, head)) ||
           sound < track_good_sectors(disk_track(best, cylinder + 1, head));
}

static bool join_track(const image_t *const *images, unsigned count, unsigned cylinder,
                       unsigned head, disk_t *joined)
{
    flux_t all = {0};
    unsigned parts = 0;
    for (unsigned i = 0; i < count; i++) {
        flux_t flux = {0};
        if (image_read_flux(images[i], disk_track(images[i]->disk, cylinder, head), &flux) &&
            !flux.indexes_in_doubt) {
            append_turns(&all, &flux, (TURNS_WANTED + count - 1) / count);
            parts++;
        }
        flux_free(&flux);
    }
    track_t track = {0};
    bool ok =
        parts < 2 || (decode_flux(&all, &track, NULL) && disk_erase_track(joined, cylinder, head));
    for (unsigned i = 0; ok && i < track.count; i++) {
        const sector_t *sector = &track.sectors[i];
        if (sector_is_good(sector) &&
            !disk_find_sector(joined, cylinder, head, sector->id.number)) {
            ok = track_add_copy(&joined->tracks[cylinder][head], sector) != NULL;
        }
    }
    track_clear(&track);
    flux_free(&all);
    return ok;
}

disk_t *flux_join(const image_t *const *images, unsigned count, const disk_t *best)
{
    unsigned with_flux = 0;
    for (unsigned i = 0; i < count; i++) {
        with_flux += container_describe(images[i]->container)->read_flux != NULL;
    }
    disk_t *joined = disk_new(best->media);
    for (unsigned i = 0; joined && with_flux > 1 && i < best->cylinders * best->heads; i++) {
        if (leaves_wishes(best, i / best->heads, i % best->heads) &&
            !join_track(images, count, i / best->heads, i % best->heads, joined)) {
            disk_free(joined);
            return NULL;
        }
    }
    return joined;
}
