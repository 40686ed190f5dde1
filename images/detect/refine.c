#include "images/detect/refine.h"

#include "images/detect/evidence.h"
#include "images/detect/geometry.h"
#include "images/detect/infer.h"
#include "images/detect/order.h"
#include "images/detect/prior.h"
#include "images/detect/skips.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_ROUNDS = 8,
    MOST_RUNNERS_UP = 4,
    MOST_LEADS = 10,
    LEADS_TO_VARY = 2,
    RIGHT_ENDS_PER_WRONG_ONE = 6,
    SECTORS_FOR_TURN = 480,
    LEAST_FULL_TRACKS = 4,
    MOST_TRACKS_BEFORE_DIRECTORY = 32,
};

/* The candidate's layout, as if it had been inferred. */
static candidate_t grid_of(const sample_t *sample, const candidate_t *candidate)
{
    const format_t *format = &candidate->format;
    candidate_t grid =
        geometry_new_grid(sample, format->media, format_track_shape(format, format->dpb.off));
    const format_t nameless = grid.format;
    grid.format = *format;
    memcpy(grid.format.name, nameless.name, sizeof nameless.name);
    memcpy(grid.format.description, nameless.description, sizeof nameless.description);
    grid.format.terminal[0] = grid.format.tag[0] = 0;
    grid.format.standard = grid.format.loose = grid.format.each_side = false;
    grid.raw_order = candidate->raw_order;
    grid.evidence.exact_geometry = candidate->evidence.exact_geometry;
    grid.evidence.known_skew =
        candidate->evidence.known_skew || candidate->origin == ORIGIN_CATALOGUE;
    return grid;
}

/* The same order of sectors, on all the tracks that the image has. */
static candidate_t on_whole_image(const sample_t *sample, const candidate_t *base)
{
    const format_t *format = &base->format;
    candidate_t whole = *base;
    if (sample->specimen.disk) {
        geometry_of_disk(sample, &whole);
    } else if (format->zone_count == 0) {
        whole = geometry_of_whole_file(sample, base);
    }
    candidate_t grid = *base;
    grid.format.cylinders = format->zone_count > 0 ? format->cylinders : whole.format.cylinders;
    grid.format.heads = whole.format.heads;
    grid.evidence.exact_geometry = whole.evidence.exact_geometry;
    return grid;
}

static void try_sides(search_t *search, const candidate_t *base)
{
    const sample_t *sample = search->sample;
    view_t view = view_of(sample, base);
    int32_t start = view_sector(&view, base->format.dpb.off, base->format.skew[0]);
    candidate_t whole = on_whole_image(sample, base);
    whole.format.skip_count = 0;
    side_way_t ways[GEOMETRY_MOST_SIDE_WAYS + 1];
    unsigned count = geometry_side_ways(sample, &whole, ways);
    if (count == 0) {
        ways[count++] =
            (side_way_t){.cylinders = whole.format.cylinders, .heads = whole.format.heads};
    }
    for (unsigned i = 0; i < count && !base->format.spans_cylinder; i++) {
        candidate_t grid = geometry_with_sides(sample, &whole, ways[i]);
        view = view_of(sample, &grid);
        for (unsigned track = grid.format.lead_count; track < MOST_TRACKS_BEFORE_DIRECTORY;
             track++) {
            if (start != NO_RECORD && view_sector(&view, track, base->format.skew[0]) == start) {
                grid.format.dpb.off = (uint16_t)track;
                infer_file_systems(search, &grid);
            }
        }
    }
}

static void try_turns(search_t *search, const candidate_t *base)
{
    candidate_t grid = *base;
    format_t *format = &grid.format;
    if (format->spans_cylinder || format->zone_count > 0) {
        return;
    }
    unsigned *const turns[] = {&format->turn, &format->cylinder_turn};
    int unturned = order_weight(view_of(search->sample, base), SECTORS_FOR_TURN);
    for (unsigned kind = 0; kind < format->heads; kind++) {
        int best =
            unturned - 1; /* a turn that the first tracks do not tell from the base's is a rival */
        unsigned best_turn = 0;
        format->turn = format->cylinder_turn = 0;
        for (*turns[kind] = 1; *turns[kind] < format->sectors; ++*turns[kind]) {
            int weight = order_weight(view_of(search->sample, &grid), SECTORS_FOR_TURN);
            best_turn = weight > best ? *turns[kind] : best_turn;
            best = weight > best ? weight : best;
        }
        *turns[kind] = best_turn;
        if (best_turn > 0 &&
            (best > unturned || base->format.turn + base->format.cylinder_turn > 0)) {
            infer_file_systems(search, &grid);
        }
    }
}

static candidate_t without_order(const candidate_t *base)
{
    candidate_t grid = *base;
    format_t *format = &grid.format;
    format->turn = format->cylinder_turn = format->shift = format->used = format->skip_count = 0;
    format->spans_cylinder = false;
    skew_from_factor(format->skew, format->sectors, 1);
    return grid;
}

/* A turning skew leads a search for tables astray, so the factors get a trial of their own. */
static void try_turning_factors(search_t *search, const candidate_t *base)
{
    candidate_t grid = without_order(base);
    unsigned sectors = grid.format.sectors;
    unsigned best_factor = 1;
    int best = INT_MIN;
    for (unsigned factor = 1; factor < sectors; factor++) {
        skew_from_factor(grid.format.skew, sectors, factor);
        int weight = order_weight(view_of(search->sample, &grid), SECTORS_FOR_TURN);
        best_factor = weight > best ? factor : best_factor;
        best = weight > best ? weight : best;
    }
    view_t view = view_of(search->sample, base);
    unsigned start = 0;
    while (start + 1 < sectors &&
           view_sector(&view, grid.format.dpb.off, start) != view_record(&view, 0)) {
        start++;
    }
    skew_from_factor(grid.format.skew, sectors, best_factor);
    try_turns(search, &grid);
    for (unsigned i = 0; start > 0 && i < sectors; i++) {
        grid.format.skew[i] = (uint8_t)((grid.format.skew[i] + start) % sectors);
    }
    if (start > 0) {
        try_turns(search, &grid);
    }
}

static void try_span(search_t *search, const candidate_t *base)
{
    const sample_t *sample = search->sample;
    candidate_t grid = without_order(base);
    format_t *format = &grid.format;
    if (format->heads == 2 && format->side_order == SIDES_ALTERNATE && format->zone_count == 0 &&
        2 * format->sectors <= FORMAT_MAX_SECTORS && !base->format.spans_cylinder &&
        (sample->specimen.disk || grid.raw_order == RAW_LOGICAL)) {
        format->spans_cylinder = true;
        format->dpb.off &= (uint16_t)~1U;
        skew_from_factor(format->cylinder_skew, 2 * format->sectors, 1);
        infer_orders(search, &grid);
    }
}

/* A sector that is unwritten on every track that is otherwise full is not the file system's. */
static void try_spare_sectors(search_t *search, const candidate_t *base)
{
    candidate_t grid = without_order(base);
    format_t *format = &grid.format;
    view_t view = view_of(search->sample, &grid);
    unsigned written[FORMAT_MAX_SECTORS] = {0};
    unsigned full_tracks = 0;
    for (unsigned track = format->dpb.off; track < format_tracks(format); track++) {
        bool has_data[FORMAT_MAX_SECTORS];
        unsigned count = 0;
        for (unsigned i = 0; i < format->sectors; i++) {
            has_data[i] = i < format_physical_shape(format, track).sectors &&
                          sample_has_data(search->sample, view_sector(&view, track, i));
            count += has_data[i];
        }
        for (unsigned i = 0; 2 * count > format->sectors && i < format->sectors; i++) {
            written[i] += has_data[i];
        }
        full_tracks += 2 * count > format->sectors;
    }
    for (unsigned i = 0, spare = format->sectors; i < format->sectors; i++) {
        format->skew[written[i] > 0 ? format->used++ : --spare] = (uint8_t)i;
    }
    if (full_tracks < LEAST_FULL_TRACKS || format->used == format->sectors ||
        base->format.used > 0) {
        return;
    }
    if (format->zone_count == 0) {
        infer_orders(search, &grid);
    } else if (format->used <= format->zones[format->zone_count - 1].sectors) {
        skew_from_factor(format->skew, format->sectors, 1);
        infer_file_systems(search, &grid);
    }
}

static bool has_files(const candidate_t *candidate)
{
    return candidate->evidence.files + candidate->evidence.deleted > 0;
}

static void vary(search_t *search, const candidate_t *candidate)
{
    const candidate_t base = grid_of(search->sample, candidate);
    try_sides(search, &base);
    try_turns(search, &base);
    if (!evidence_is_smooth(&candidate->evidence)) {
        try_turning_factors(search, &base);
        try_span(search, &base);
    }
    try_spare_sectors(search, &base);
    for (unsigned round = 0; round < 2 && search->last_found.score <= candidate->score; round++) {
        candidate_t skipping[SKIPS_MOST_WAYS];
        unsigned count = skips_suggest(search->sample, candidate, &base, round == 0, skipping);
        for (unsigned i = 0; i < count; i++) {
            infer_file_systems(search, &skipping[i]);
        }
    }
}

/* Varies a candidate, and then what that makes of it, for as long as it gains. */
static void climb(search_t *search, candidate_t candidate, unsigned rounds)
{
    for (int score = NO_SCORE; rounds-- > 0 && candidate.score > score && has_files(&candidate);) {
        score = candidate.score;
        search->last_found = candidate;
        vary(search, &candidate);
        candidate = search->last_found;
    }
}

static bool is_settled(const search_t *search)
{
    const candidate_t *best = &search->ranking.candidates[0];
    const evidence_t *evidence = &best->evidence;
    if ((evidence->stated || evidence->in_bios) && evidence_is_expected(best)) {
        return true;
    }
    return evidence_is_smooth(evidence) && prior_is_usual(search->sample, best) &&
           evidence->wrong_ends * RIGHT_ENDS_PER_WRONG_ONE <= evidence->right_ends &&
           evidence->faulty + evidence->missing == 0;
}

static bool same_grid(const format_t *a, const format_t *b)
{
    return a->sectors == b->sectors && a->sector_size == b->sector_size &&
           memcmp(a->skew, b->skew, a->sectors) == 0;
}

static int compare_leads(const void *a, const void *b)
{
    return ((const candidate_t *)b)->score - ((const candidate_t *)a)->score;
}

static void follow_leads(search_t *search)
{
    const candidate_t best = search->ranking.candidates[0];
    for (unsigned i = 1;
         i < search->ranking.count && i < MOST_RUNNERS_UP && search->lead_count < SEARCH_MOST_LEADS;
         i++) {
        search->leads[search->lead_count++] = search->ranking.candidates[i];
    }
    unsigned count = 0;
    candidate_t *leads = search->leads;
    for (unsigned i = 0; i < search->lead_count && count < MOST_LEADS && !is_settled(search); i++) {
        bool is_new = has_files(&leads[i]) && !same_grid(&best.format, &leads[i].format);
        for (unsigned earlier = 0; earlier < count; earlier++) {
            is_new = is_new && !same_grid(&leads[earlier].format, &leads[i].format);
        }
        if (is_new) {
            const candidate_t base = grid_of(search->sample, &leads[i]);
            search->last_found = leads[i];
            try_sides(search, &base);
            leads[count++] = search->last_found;
        }
    }
    qsort(leads, count, sizeof *leads, compare_leads);
    search->lead_count = SEARCH_MOST_LEADS; /* the rest must stay as they are */
    for (unsigned i = 0; i < count && i < LEADS_TO_VARY && !is_settled(search); i++) {
        climb(search, leads[i], 2);
    }
}

void refine_best(search_t *search)
{
    const candidate_t *best = &search->ranking.candidates[0];
    if (search->ranking.count == 0) {
        return;
    }
    climb(search, *best, MOST_ROUNDS);
    int score = best->score;
    if (!is_settled(search)) {
        follow_leads(search);
    }
    if (best->score > score) {
        climb(search, *best, MOST_ROUNDS);
    }
}
