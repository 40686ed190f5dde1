#include "images/detect/infer.h"

#include "images/detect/blocks.h"
#include "images/detect/evidence.h"
#include "images/detect/geometry.h"
#include "images/detect/ranking.h"
#include "images/detect/skews.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

enum {
    MOST_DIRECTORY_TRACKS = 3,
    USUAL_RESERVED_TRACKS = 2,
    MOST_USUAL_RESERVED_TRACKS = 12,
    SHAPES_TO_FINISH = 4,
    FOR_PLAIN_SHAPE = 1 << 20,
    /* Work is counted in records read, and bounded so that time grows in line with the disk. */
    WORK_PER_SHAPE = 24,
    LEAST_WORK_PER_SHAPE = 30000,
    WORK_PER_CANDIDATE = 300,
    NO_SCORE = INT_MIN,
};

typedef struct {
    const sample_t *sample;
    const maker_t *maker;
    detection_t *detection;
    unsigned work;
} inference_t;

/* How a grid fared under one order of sides, which may be the wrong one and so mislead. */
typedef struct {
    int score;
    skew_t best;      /* the skew that had that score */
    skew_t smoothest; /* the one with the heaviest joins */
} trial_t;

static int higher(int a, int b)
{
    return a > b ? a : b;
}

static int offer(inference_t *inference, candidate_t *candidate)
{
    bool makes_sense = evidence_gather(inference->sample, candidate, false);
    inference->work += WORK_PER_CANDIDATE + (makes_sense ? (unsigned)inference->sample->count : 0);
    if (!makes_sense) {
        return NO_SCORE;
    }
    ranking_add(inference->sample, inference->detection, candidate);
    return candidate->score;
}

static bool take_dpb(const dpb_t *dpb, candidate_t *candidate)
{
    format_t *format = &candidate->format;
    format_t maker = {.dpb = *dpb};
    file_system_t fs = format_file_system(&maker);
    fs.reserved_tracks = format->dpb.off;
    snprintf(format->name, sizeof format->name, "from-bios");
    snprintf(format->description, sizeof format->description, "from the BIOS on the disk");
    candidate->origin = ORIGIN_BIOS;
    candidate->evidence.in_bios = true;
    return format_set_file_system(format, &fs, NULL);
}

/* A DPB for half of the disk is some other disk's, if the BIOS is one for several drives. */
static bool fills_disk(const format_t *format)
{
    unsigned room = (format_tracks(format) - format->dpb.off) * format->dpb.spt;
    return 4 * ((format->dpb.dsm + 1U) << format->dpb.bsh) >= 3 * room;
}

static int try_makers_dpbs(inference_t *inference, const candidate_t *grid)
{
    int best = NO_SCORE;
    for (unsigned i = 0; i < inference->maker->dpb_count; i++) {
        candidate_t candidate = *grid;
        if (maker_dpb_applies(inference->maker, i, inference->sample, grid) &&
            take_dpb(&inference->maker->dpbs[i], &candidate) && fills_disk(&candidate.format)) {
            best = higher(best, offer(inference, &candidate));
        }
    }
    return best;
}

static int try_file_systems(inference_t *inference, const candidate_t *grid)
{
    int best = try_makers_dpbs(inference, grid);
    candidate_t ways[BLOCKS_MOST_WAYS];
    unsigned count = blocks_infer(inference->sample, grid, ways);
    inference->work += WORK_PER_CANDIDATE;
    for (unsigned i = 0; i < count; i++) {
        best = higher(best, offer(inference, &ways[i]));
    }
    return best;
}

static unsigned entries_in_sector(sector_map_t *view, unsigned track, unsigned index)
{
    int32_t first = sector_map_sector(view, track, index);
    unsigned entries = 0;
    for (unsigned i = 0; first != NO_RECORD && i < view->format->sector_size / RECORD_SIZE; i++) {
        entries += view->sample->records[first + (int32_t)i].entries;
    }
    return entries;
}

static unsigned entries_on_track(sector_map_t *view, unsigned track)
{
    unsigned entries = 0;
    for (unsigned index = 0; index < view->format->sectors; index++) {
        entries += entries_in_sector(view, track, index);
    }
    return entries;
}

/* The first tracks that have entries, but for those that only carry on a well-filled one. */
static unsigned find_directory_tracks(const sample_t *sample, const candidate_t *grid,
                                      unsigned tracks[MOST_DIRECTORY_TRACKS])
{
    sector_map_t view = sector_map_of(sample, &grid->format, grid->raw_order);
    unsigned count = 0;
    unsigned most = 0;
    for (unsigned track = grid->format.lead_count;
         track < format_tracks(&grid->format) && count < MOST_DIRECTORY_TRACKS; track++) {
        unsigned entries = entries_on_track(&view, track);
        if (entries > most || (entries > 0 && most < ENTRIES_PER_RECORD)) {
            tracks[count++] = track;
            most = entries > most ? entries : most;
        }
        if (count > 0 && most >= ENTRIES_PER_RECORD && track > MOST_USUAL_RESERVED_TRACKS) {
            break;
        }
    }
    return count;
}

/* A directory that does not start with its track's first sector may start further in. */
static int try_skew(inference_t *inference, candidate_t grid, unsigned track, const skew_t *skew)
{
    format_t *format = &grid.format;
    memcpy(format->skew, skew->table, format->sectors);
    format->dpb.off = (uint16_t)track;
    int score = try_file_systems(inference, &grid);
    sector_map_t view = sector_map_of(inference->sample, format, grid.raw_order);
    while (format->shift + 1 < format->sectors &&
           entries_in_sector(&view, track, format->skew[format->shift]) == 0) {
        format->shift++;
    }
    return format->shift > 0 ? higher(score, try_file_systems(inference, &grid)) : score;
}

static void try_skews(inference_t *inference, const candidate_t *grid, trial_t *trial)
{
    const sample_t *sample = inference->sample;
    unsigned tracks[MOST_DIRECTORY_TRACKS];
    unsigned count = find_directory_tracks(sample, grid, tracks);
    for (unsigned t = 0; t < count; t++) {
        skews_t suggested;
        skews_suggest(sample, inference->maker, grid, tracks[t], &suggested);
        if (t == 0 || suggested.skews[0].weight > trial->smoothest.weight) {
            trial->smoothest = suggested.skews[0];
        }
        unsigned limit =
            inference->work + LEAST_WORK_PER_SHAPE +
            (grid->evidence.exact_geometry ? WORK_PER_SHAPE : 0U) * (unsigned)sample->count;
        for (unsigned i = 0; i < suggested.count && inference->work < limit; i++) {
            const skew_t *skew = &suggested.skews[i];
            int score = try_skew(inference, *grid, tracks[t], skew);
            if (score > trial->score) {
                trial->score = score;
                trial->best = *skew;
            }
        }
    }
}

/* The order of the sides hardly matters to the joins within tracks, so any will do that has the
 * directory near the start. */
static trial_t try_shape(inference_t *inference, const candidate_t *grid)
{
    trial_t trial = {.score = NO_SCORE};
    candidate_t ways[GRID_MOST_SIDE_ORDERS];
    unsigned count = geometry_side_orders(inference->sample, grid, ways);
    unsigned chosen = 0;
    for (unsigned i = 0; i < count; i++) {
        unsigned tracks[MOST_DIRECTORY_TRACKS];
        if (find_directory_tracks(inference->sample, &ways[i], tracks) > 0 &&
            tracks[0] <= MOST_USUAL_RESERVED_TRACKS) {
            chosen = i;
            break;
        }
    }
    skew_from_factor(trial.smoothest.table, grid->format.sectors, 1);
    try_skews(inference, &ways[chosen], &trial);
    return trial;
}

static void try_side_orders(inference_t *inference, const candidate_t *grid, const trial_t *trial)
{
    candidate_t ways[GRID_MOST_SIDE_ORDERS];
    unsigned count = geometry_side_orders(inference->sample, grid, ways);
    for (unsigned i = 1; i < count; i++) {
        unsigned tracks[MOST_DIRECTORY_TRACKS];
        unsigned track_count = find_directory_tracks(inference->sample, &ways[i], tracks);
        for (unsigned t = 0; t < track_count; t++) {
            try_skew(inference, ways[i], tracks[t], &trial->smoothest);
            if (trial->score != NO_SCORE &&
                memcmp(trial->best.table, trial->smoothest.table, grid->format.sectors) != 0) {
                try_skew(inference, ways[i], tracks[t], &trial->best);
            }
        }
    }
}

bool infer_usual_file_system(format_t *format)
{
    unsigned reserved =
        format->lead_count > USUAL_RESERVED_TRACKS ? format->lead_count : USUAL_RESERVED_TRACKS;
    file_system_t fs = {.reserved_tracks = format_tracks(format) > 2 * reserved ? reserved : 0};
    for (unsigned bsh = LEAST_BSH; bsh <= MOST_BSH; bsh++) {
        fs.block_size = (unsigned)RECORD_SIZE << bsh;
        fs.entries = 2 * fs.block_size / FORMAT_ENTRY_SIZE;
        if (format_set_file_system(format, &fs, NULL)) {
            return true;
        }
    }
    return false;
}

/* With no entry to go by, there is only the maker's word, or custom. */
static void try_blank(inference_t *inference, candidate_t grid)
{
    skews_t suggested;
    skews_suggest(inference->sample, inference->maker, &grid, format_tracks(&grid.format),
                  &suggested);
    memcpy(grid.format.skew, suggested.skews[0].table, grid.format.sectors);
    for (unsigned track = 1; track <= MOST_USUAL_RESERVED_TRACKS; track++) {
        grid.format.dpb.off = (uint16_t)track;
        try_makers_dpbs(inference, &grid);
    }
    if (infer_usual_file_system(&grid.format) && evidence_gather(inference->sample, &grid, false) &&
        evidence_is_blank(&grid.evidence)) {
        ranking_add(inference->sample, inference->detection, &grid);
    }
}

static bool is_explained(const detection_t *detection)
{
    const evidence_t *best = &detection->candidates[0].evidence;
    return detection->count > 0 && best->exact_geometry && best->smooth > 0 &&
           best->smooth * JOINS_PER_SMOOTH_ONE >= best->joins;
}

static int promise(const candidate_t *grid, const trial_t *trial)
{
    int merits = grid->evidence.exact_geometry ? 1 + (grid->format.lead_count == 0) : 0;
    return trial->score == NO_SCORE ? NO_SCORE : trial->score + merits * FOR_PLAIN_SHAPE;
}

void infer_formats(const sample_t *sample, const maker_t *maker, detection_t *detection)
{
    inference_t inference = {sample, maker, detection, 0};
    candidate_t grids[GRID_MOST_SHAPES];
    trial_t trials[GRID_MOST_SHAPES];
    unsigned count = geometry_shapes(sample, grids);
    for (unsigned i = 0; i < count; i++) {
        if (!grids[i].evidence.exact_geometry && is_explained(detection)) {
            count = i;
            break;
        }
        trials[i] = try_shape(&inference, &grids[i]);
    }
    bool finished[GRID_MOST_SHAPES] = {0};
    for (unsigned round = 0; round < SHAPES_TO_FINISH && round < count; round++) {
        unsigned best = count;
        for (unsigned i = 0; i < count; i++) {
            if (!finished[i] && (best == count || promise(&grids[i], &trials[i]) >
                                                      promise(&grids[best], &trials[best]))) {
                best = i;
            }
        }
        try_side_orders(&inference, &grids[best], &trials[best]);
        finished[best] = true;
    }
    if (detection->count == 0 && count > 0 && grids[0].evidence.exact_geometry) {
        try_blank(&inference, grids[0]);
    }
}
