#include "images/detect/view.h"

view_t view_of(const sample_t *sample, const candidate_t *candidate)
{
    return (view_t){.sample = sample, .format = &candidate->format, .order = candidate->raw_order};
}

int32_t view_sector(view_t *view, unsigned track, unsigned index)
{
    const sample_t *sample = view->sample;
    const sector_place_t *place = &view->place;
    if (view->track != track + 1) {
        if (!format_place_physical(view->format, track, 0, &view->place)) {
            return NO_RECORD;
        }
        view->track = track + 1;
        if (!sample->specimen.disk) {
            view->first = raw_track_offset(view->format, view->order, track) / RECORD_SIZE;
        }
    }
    unsigned records = 1U << place->id.size_code;
    if (sample->specimen.disk) {
        int32_t first =
            sample_sector(sample, place->cylinder, place->head, place->id.number + index);
        return first != NO_RECORD && sample->records[first].sector_records >= records ? first
                                                                                      : NO_RECORD;
    }
    size_t first = view->first + (size_t)index * records;
    return first < (size_t)sample->count ? (int32_t)first : NO_RECORD;
}

int32_t view_record(view_t *view, uint32_t record)
{
    unsigned per_sector = view->format->sector_size / RECORD_SIZE;
    unsigned track;
    unsigned index;
    int32_t first = format_locate(view->format, record / per_sector, &track, &index)
                        ? view_sector(view, track, index)
                        : NO_RECORD;
    return record_in_sector(view->sample, first, record % per_sector);
}

unsigned view_track(view_t *view, unsigned track, int32_t firsts[FORMAT_MAX_SECTORS])
{
    const format_t *format = view->format;
    uint8_t order[FORMAT_MAX_SECTORS];
    unsigned count = format_track_order(format, track, order);
    for (unsigned i = 0; i < count; i++) {
        firsts[i] = format->spans_cylinder
                        ? view_sector(view, track / 2 * 2 + order[i] / format->sectors,
                                      order[i] % format->sectors)
                        : view_sector(view, track, order[i]);
    }
    return count;
}

void file_area_open(file_area_t *area, view_t view)
{
    const format_t *format = view.format;
    area->sample = view.sample;
    area->format = format;
    area->firsts = view.sample->scratch;
    area->size_code = (unsigned)__builtin_ctz(format->sector_size / RECORD_SIZE);
    area->starts[0] = area->tracks = 0;
    for (unsigned track = format->dpb.off; track < format_tracks(format); track++) {
        uint32_t start = area->starts[area->tracks++];
        area->starts[area->tracks] = start + view_track(&view, track, view.sample->scratch + start);
    }
}
