/* A sample seen through a format: the record that lies at each place in its file system. */
#ifndef COBRA80_IMAGES_DETECT_VIEW_H
#define COBRA80_IMAGES_DETECT_VIEW_H

#include "images/detect/sample.h"

typedef struct {
    const sample_t *sample;
    const format_t *format;
    raw_order_t order;
    unsigned track;       /* the last one asked for, plus 1 */
    sector_place_t place; /* of that track's sector 0 */
    size_t first;         /* that track's first record in a raw image */
} view_t;

view_t view_of(const sample_t *sample, const candidate_t *candidate);

static inline int32_t record_in_sector(const sample_t *sample, int32_t first, uint32_t index)
{
    int32_t record = first + (int32_t)index;
    return first == NO_RECORD || record >= sample->count ? NO_RECORD : record;
}

/* The first record of an untranslated sector, or NO_RECORD. */
int32_t view_sector(view_t *view, unsigned track, unsigned index);

/* Counting from the directory's first record. */
int32_t view_record(view_t *view, uint32_t record);

/* The first records of a track's share of the file area, in order. Returns how many. */
unsigned view_track(view_t *view, unsigned track, int32_t firsts[FORMAT_MAX_SECTORS]);

/* The whole file area at once, for speed. It lies in the sample, which has room for only one. */
typedef struct {
    const sample_t *sample;
    const format_t *format;
    const int32_t *firsts; /* of each sector, with those that `shift` passes over */
    uint32_t starts[SAMPLE_MOST_TRACKS + 1]; /* of each track from the directory's, in `firsts` */
    unsigned tracks;
    unsigned size_code;
} file_area_t;

void file_area_open(file_area_t *area, view_t view);

static inline int32_t file_area_record(const file_area_t *area, uint32_t record)
{
    uint32_t sector = (record >> area->size_code) + area->format->shift;
    if (sector >= area->starts[area->tracks]) {
        return NO_RECORD;
    }
    return record_in_sector(area->sample, area->firsts[sector],
                            record & ((1U << area->size_code) - 1));
}

/* The last record of the sector that starts with `first`, which may be NO_RECORD. */
static inline int32_t last_of_sector(const format_t *format, int32_t first)
{
    return first == NO_RECORD ? NO_RECORD
                              : first + (int32_t)(format->sector_size / RECORD_SIZE) - 1;
}

#endif
