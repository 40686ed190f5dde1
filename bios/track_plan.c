#include "bios/track_plan.h"

enum { WIDEST_GAP = 80 };

/* The track's bytes, less those before the first sector and a margin behind the last. */
static uint8_t gap_for(media_t media, track_shape_t shape)
{
    bool mfm = shape.encoding == ENCODING_MFM;
    int room = mfm ? 6250 - 146 - 64 : media == MEDIA_8_INCH ? 5208 - 73 - 247 : 3125 - 73 - 64;
    int gap = room / (int)shape.sectors - (int)shape.sector_size - (mfm ? 62 : 33);
    return (uint8_t)(gap < 1 ? 1 : gap > WIDEST_GAP ? WIDEST_GAP : gap);
}

track_plan_result_t track_plan_make(track_plan_t *plan, const medium_t *medium, unsigned cylinder,
                                    unsigned head)
{
    const format_t *format = &medium->format;
    if (format->gcr || (format->media == MEDIA_8_INCH && format->encoding == ENCODING_MFM)) {
        return TRACK_IMPOSSIBLE;
    }
    /* A side that the format leaves out is erased too, unless it is another drive. */
    bool either_side = format->heads == 1 && !format->each_side && head < medium->disk->heads;
    track_plan_result_t result = TRACK_PAST_END;
    sector_place_t place;
    for (unsigned track = 0; format_place_physical(format, track, 0, &place); track++) {
        result = place.cylinder >= cylinder ? TRACK_LEFT_ALONE : result;
        if (place.cylinder != cylinder || (place.head != head && !either_side)) {
            continue;
        }
        track_shape_t shape = format_physical_shape(format, track);
        *plan = (track_plan_t){shape.encoding == ENCODING_MFM, place.id.size_code,
                               (uint8_t)shape.sectors, gap_for(format->media, shape),
                               .filler = format_filler(format)};
        for (unsigned i = 0; i < shape.sectors && format_place_physical(format, track, i, &place);
             i++) {
            plan->ids[i] = place.id;
            plan->ids[i].head = place.head == head ? place.id.head : (uint8_t)head;
        }
        return TRACK_PLANNED;
    }
    return result;
}
