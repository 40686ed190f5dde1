#include "images/detect/geometry.h"

#include "images/detect/fit.h"

enum {
    MOST_RESERVED_TRACKS = 8,
    MOST_CYLINDERS = 86,
    MOST_48_TPI_CYLINDERS = 43,
    LEAST_CYLINDERS = 35,
    SPARE_CYLINDERS = 3,
    MOST_SEEDS = 3,
    SEED_GAP = 64, /* records between one directory-like patch and the next */
    MOST_HEADER = 1024,
};

typedef struct {
    media_t media;
    track_shape_t shape;
} drive_shape_t;

#define EIGHT(sectors, size, encoding)                                                             \
    {                                                                                              \
        MEDIA_8_INCH,                                                                              \
        {                                                                                          \
            sectors, size, ENCODING_##encoding                                                     \
        }                                                                                          \
    }
#define FIVE(sectors, size, encoding)                                                              \
    {                                                                                              \
        MEDIA_5_INCH,                                                                              \
        {                                                                                          \
            sectors, size, ENCODING_##encoding                                                     \
        }                                                                                          \
    }

/* What makers put on a track, the most common first. */
static const drive_shape_t SHAPES[] = {
    EIGHT(26, 128, FM),  FIVE(10, 512, MFM),   FIVE(9, 512, MFM),   FIVE(5, 1024, MFM),
    FIVE(16, 256, MFM),  FIVE(8, 512, MFM),    EIGHT(8, 1024, MFM), EIGHT(26, 256, MFM),
    EIGHT(16, 512, MFM), EIGHT(15, 512, MFM),  FIVE(18, 256, MFM),  FIVE(18, 128, FM),
    FIVE(16, 128, FM),   FIVE(10, 256, FM),    FIVE(17, 256, MFM),  EIGHT(18, 512, MFM),
    EIGHT(9, 1024, MFM), EIGHT(32, 128, FM),   EIGHT(52, 128, MFM), EIGHT(17, 512, MFM),
    EIGHT(15, 256, FM),  EIGHT(16, 256, FM),   EIGHT(8, 512, FM),   EIGHT(30, 256, MFM),
    EIGHT(32, 256, MFM), EIGHT(10, 1024, MFM), EIGHT(48, 128, MFM), EIGHT(51, 128, MFM),
    EIGHT(58, 128, MFM), EIGHT(50, 128, MFM),  FIVE(4, 1024, MFM),  FIVE(6, 1024, MFM),
    FIVE(11, 512, MFM),  FIVE(30, 128, MFM),   FIVE(9, 256, FM),    FIVE(5, 512, FM),
    FIVE(17, 128, FM),
};

typedef struct {
    unsigned count;
    track_shape_t shapes[FORMAT_MAX_LEAD];
    media_t media;
} lead_t;

#define FM(sectors, size)                                                                          \
    {                                                                                              \
        sectors, size, ENCODING_FM                                                                 \
    }

#define MFM(sectors, size)                                                                         \
    {                                                                                              \
        sectors, size, ENCODING_MFM                                                                \
    }

static const lead_t LEADS[] = {
    {0},
    {1, {FM(26, 128)}, MEDIA_8_INCH},
    {2, {FM(26, 128), FM(26, 128)}, MEDIA_8_INCH},
    {3, {FM(26, 128), FM(26, 128), FM(26, 128)}, MEDIA_8_INCH},
    {2, {FM(26, 128), MFM(26, 256)}, MEDIA_8_INCH},
    {1, {FM(18, 128)}, MEDIA_5_INCH},
    {1, {FM(16, 128)}, MEDIA_5_INCH},
    {2, {FM(16, 128), FM(16, 128)}, MEDIA_5_INCH},
    {1, {FM(10, 256)}, MEDIA_5_INCH},
    {1, {MFM(16, 256)}, MEDIA_5_INCH},
    {2, {MFM(16, 256), MFM(16, 256)}, MEDIA_5_INCH},
    {2, {FM(16, 128), MFM(16, 256)}, MEDIA_5_INCH},
    {2, {FM(18, 128), FM(18, 128)}, MEDIA_5_INCH},
    {1, {MFM(26, 128)}, MEDIA_5_INCH},
    {2, {MFM(26, 128), MFM(26, 128)}, MEDIA_5_INCH},
    {3, {MFM(26, 128), MFM(26, 128), MFM(26, 128)}, MEDIA_5_INCH},
};

/* The next number of tracks, from `tracks` up, that disks commonly have; 0 if there is none. */
static unsigned usual_tracks(media_t media, unsigned tracks)
{
    static const unsigned USUAL[][6] = {
        [MEDIA_8_INCH] = {77, 154, 160}, [MEDIA_5_INCH] = {35, 40, 70, 80, 160}};
    const unsigned *usual = USUAL[media];
    while (*usual != 0 && *usual < tracks) {
        usual++;
    }
    return *usual;
}

static void set_tracks(format_t *format, unsigned tracks)
{
    unsigned most = format->media == MEDIA_8_INCH ? MOST_CYLINDERS : MOST_48_TPI_CYLINDERS;
    format->heads = tracks > most ? 2 : 1;
    format->cylinders = (tracks + format->heads - 1) / format->heads;
}

bool geometry_grow(const sample_t *sample, candidate_t *grid)
{
    format_t *format = &grid->format;
    unsigned tracks = usual_tracks(format->media, format_tracks(format) + 1);
    if (grid->evidence.exact_geometry || format->side_order != SIDES_ALTERNATE) {
        return false;
    }
    if (sample->specimen.disk) {
        tracks = usual_tracks(format->media, format->cylinders + 1);
        format->cylinders = tracks;
        return tracks != 0 && tracks <= MOST_CYLINDERS;
    }
    set_tracks(format, tracks);
    return tracks != 0;
}

static candidate_t new_grid(const sample_t *sample, media_t media, track_shape_t shape)
{
    candidate_t grid = {.origin = ORIGIN_INFERRED,
                        .format = {.name = "inferred",
                                   .description = "inferred from the disk's contents",
                                   .media = media,
                                   .encoding = shape.encoding,
                                   .sectors = shape.sectors,
                                   .sector_size = shape.sector_size,
                                   .first_id = {1, 1},
                                   .inverted = sample->flip != 0}};
    skew_from_factor(grid.format.skew, shape.sectors, 1);
    return grid;
}

static void take_lead_from_disk(const disk_t *disk, format_t *format)
{
    sector_place_t place;
    while (format->lead_count < FORMAT_MAX_LEAD &&
           format_place_physical(format, format->lead_count, 0, &place)) {
        const track_t *track = disk_track(disk, place.cylinder, place.head);
        const sector_t *first = disk_find_sector(disk, place.cylinder, place.head, 1);
        if (!first || first->size >= format->sector_size ||
            first->size != (size_t)RECORD_SIZE << (first->id.size_code & 3) ||
            track->count * first->size > FORMAT_MAX_RECORDS * RECORD_SIZE / 2) {
            return;
        }
        format->lead[format->lead_count++] =
            (track_shape_t){track->count, (unsigned)first->size, first->encoding};
    }
}

static void settle_on_disk(const sample_t *sample, candidate_t *grid)
{
    if (sample->specimen.disk) {
        grid->format.lead_count = 0;
        fit_to_survey(sample, &grid->format);
        take_lead_from_disk(sample->specimen.disk, &grid->format);
    }
}

static unsigned disk_shape(const sample_t *sample, candidate_t *grid)
{
    const survey_t *survey = &sample->survey;
    track_shape_t shape = survey->shape;
    if (!format_shape_is_valid(shape, NULL) ||
        survey->first_id[0] + shape.sectors > UINT8_MAX + 1 ||
        survey->first_id[1] + shape.sectors > UINT8_MAX + 1) {
        return 0;
    }
    *grid = new_grid(sample, sample->specimen.disk->media, shape);
    format_t *format = &grid->format;
    format->cylinders = survey->double_step ? (survey->cylinders + 1) / 2 : survey->cylinders;
    format->heads = survey->heads;
    unsigned least = format->cylinders > SPARE_CYLINDERS ? format->cylinders - SPARE_CYLINDERS : 1;
    unsigned usual = usual_tracks(format->media, least);
    grid->evidence.exact_geometry = usual <= format->cylinders || usual > MOST_CYLINDERS;
    settle_on_disk(sample, grid);
    return 1;
}

/* The first records of the patches that look like a directory. */
typedef struct {
    size_t offsets[MOST_SEEDS];
    unsigned count;
} seeds_t;

static seeds_t find_seeds(const sample_t *sample)
{
    seeds_t seeds = {0};
    int32_t last = NO_RECORD;
    for (int32_t record = 0; record < sample->count && seeds.count < MOST_SEEDS; record++) {
        if (sample->records[record].entries == 0) {
            continue;
        }
        bool is_fuller = last != NO_RECORD && sample->records[last].entries == 1 &&
                         (size_t)last * RECORD_SIZE == seeds.offsets[seeds.count - 1];
        if (last == NO_RECORD || record - last > SEED_GAP || is_fuller) {
            seeds.offsets[seeds.count++] = (size_t)record * RECORD_SIZE;
        }
        last = record;
    }
    return seeds;
}

static bool starts_a_track(const seeds_t *seeds, size_t lead_size, size_t track_size)
{
    for (unsigned i = 0; i < seeds->count; i++) {
        size_t offset = seeds->offsets[i] - lead_size;
        if (seeds->offsets[i] >= lead_size && offset % track_size == 0 &&
            offset / track_size <= MOST_RESERVED_TRACKS) {
            return true;
        }
    }
    return false;
}

/* How well a raw image agrees with a grid, from best to worst. */
typedef enum {
    MATCH_USUAL_AND_ALIGNED,
    MATCH_USUAL,
    MATCH_WHOLE_AND_ALIGNED,
    MATCH_ALIGNED,
    MATCH_NONE
} match_t;

static match_t match_raw(const sample_t *sample, const seeds_t *seeds, candidate_t *grid)
{
    format_t *format = &grid->format;
    size_t size = sample->specimen.size;
    size_t track_size = (size_t)format->sectors * format->sector_size;
    size_t lead_size = raw_track_offset(format, RAW_LOGICAL, format->lead_count);
    if (size <= lead_size || (size - lead_size) / track_size > 2 * (DISK_MAX_CYLINDERS - 2)) {
        return MATCH_NONE;
    }
    unsigned tracks = format->lead_count + (unsigned)((size - lead_size) / track_size);
    size_t rest = (size - lead_size) % track_size;
    bool is_usual = usual_tracks(format->media, tracks) == tracks && fit_is_whole(rest, 0);
    bool aligned = starts_a_track(seeds, lead_size, track_size);
    if (is_usual && !aligned && rest <= MOST_HEADER &&
        starts_a_track(seeds, lead_size + rest, track_size)) {
        format->raw_header = (uint32_t)rest;
        aligned = true;
    }
    grid->evidence.exact_geometry = is_usual;
    if (is_usual) {
        set_tracks(format, tracks);
        return aligned ? MATCH_USUAL_AND_ALIGNED : MATCH_USUAL;
    }
    set_tracks(format, tracks + (rest > 0));
    if (tracks < LEAST_CYLINDERS) {
        set_tracks(format, usual_tracks(format->media, LEAST_CYLINDERS + 1));
    }
    return !aligned ? MATCH_NONE : rest == 0 ? MATCH_WHOLE_AND_ALIGNED : MATCH_ALIGNED;
}

enum { LEAD_COUNT = sizeof LEADS / sizeof *LEADS };

unsigned geometry_lead_count(void)
{
    return LEAD_COUNT;
}

bool geometry_take_lead(unsigned index, format_t *format)
{
    const lead_t *lead = &LEADS[index];
    format->lead_count = lead->count;
    for (unsigned i = 0; i < lead->count; i++) {
        format->lead[i] = lead->shapes[i];
    }
    return lead->count == 0 || (lead->media == format->media && format->encoding == ENCODING_MFM &&
                                lead->shapes[0].sectors * lead->shapes[0].sector_size <
                                    format->sectors * format->sector_size);
}

static unsigned raw_shapes(const sample_t *sample, candidate_t *grids)
{
    enum { SHAPE_COUNT = sizeof SHAPES / sizeof *SHAPES };
    seeds_t seeds = find_seeds(sample);
    unsigned count = 0;
    for (match_t wanted = MATCH_USUAL_AND_ALIGNED; wanted < MATCH_NONE; wanted++) {
        for (unsigned i = 0; i < SHAPE_COUNT * LEAD_COUNT && count < GRID_MOST_SHAPES; i++) {
            const drive_shape_t *drive = &SHAPES[i % SHAPE_COUNT];
            grids[count] = new_grid(sample, drive->media, drive->shape);
            count += geometry_take_lead(i / SHAPE_COUNT, &grids[count].format) &&
                     match_raw(sample, &seeds, &grids[count]) == wanted;
        }
    }
    if (count == 0 && seeds.count > 0) {
        /* With no skew, any track will do, and the directory may start anywhere in it. */
        grids[0] = new_grid(sample, MEDIA_8_INCH, (track_shape_t)FM(FORMAT_MAX_SECTORS, 128));
        match_raw(sample, &seeds, &grids[0]);
        count = grids[0].format.cylinders > 0;
    }
    return count;
}

unsigned geometry_shapes(const sample_t *sample, candidate_t grids[GRID_MOST_SHAPES])
{
    return sample->specimen.disk ? disk_shape(sample, grids) : raw_shapes(sample, grids);
}

typedef struct {
    unsigned heads;
    side_order_t order;
    bool swapped;
    raw_order_t raw_order; /* RAW_LOGICAL for a way that only a disk can show */
} side_way_t;

static const side_way_t SIDE_WAYS[] = {
    {1, SIDES_ALTERNATE, false, RAW_ALTERNATE},    {2, SIDES_OUT_AND_OUT, false, RAW_ALTERNATE},
    {2, SIDES_OUT_AND_BACK, false, RAW_ALTERNATE}, {2, SIDES_ALTERNATE, true, RAW_ALTERNATE},
    {1, SIDES_ALTERNATE, true, RAW_ALTERNATE},     {2, SIDES_OUT_AND_OUT, true, RAW_ALTERNATE},
};

/* Files whose own tracks are not in the order of cylinders. */
static const side_way_t FILE_WAYS[] = {
    {2, SIDES_OUT_AND_BACK, false, RAW_OUT_AND_OUT},
    {2, SIDES_ALTERNATE, false, RAW_OUT_AND_OUT},
    {2, SIDES_ALTERNATE, false, RAW_OUT_AND_BACK},
};

static candidate_t with_sides(const sample_t *sample, const candidate_t *grid, side_way_t way,
                              unsigned cylinders)
{
    candidate_t result = *grid;
    result.format.cylinders = cylinders;
    result.format.heads = way.heads;
    result.format.side_order = way.order;
    result.format.sides_swapped = way.swapped;
    result.raw_order = sample->specimen.disk ? RAW_LOGICAL : way.raw_order;
    settle_on_disk(sample, &result);
    return result;
}

unsigned geometry_side_orders(const sample_t *sample, const candidate_t *grid,
                              candidate_t ways[GRID_MOST_SIDE_ORDERS])
{
    unsigned cylinders = grid->format.cylinders;
    unsigned count = 0;
    ways[count++] = *grid;
    bool is_raw = !sample->specimen.disk;
    if (grid->format.heads == 1 ||
        (is_raw && sample->specimen.size < raw_size(&grid->format, RAW_LOGICAL))) {
        return count;
    }
    /* Spare cylinders at the end of side 0 are passed over on the way to side 1. */
    unsigned usual = usual_tracks(grid->format.media,
                                  cylinders > SPARE_CYLINDERS ? cylinders - SPARE_CYLINDERS : 1);
    for (size_t i = 0; i < sizeof SIDE_WAYS / sizeof *SIDE_WAYS; i++) {
        if (SIDE_WAYS[i].order != SIDES_ALTERNATE && usual != 0 && usual < cylinders) {
            ways[count++] = with_sides(sample, grid, SIDE_WAYS[i], usual);
        }
        ways[count++] = with_sides(sample, grid, SIDE_WAYS[i], cylinders);
    }
    for (size_t i = 0; is_raw && i < sizeof FILE_WAYS / sizeof *FILE_WAYS; i++) {
        ways[count++] = with_sides(sample, grid, FILE_WAYS[i], cylinders);
    }
    return count;
}
