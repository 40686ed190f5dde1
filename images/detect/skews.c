#include "images/detect/skews.h"

#include <string.h>

enum {
    MOST_JOINS = 20000, /* weighed for one grid */
    CLEAR_WEIGHT = 60,
    KEPT_WHEN_CLEAR = 3,
    FOR_USUAL_START = 10,
    EARLY_TRACKS = 3,
    NONE = UINT8_MAX,
};

typedef struct {
    unsigned sectors;
    unsigned weights[MOST_SECTORS_TO_SKEW][MOST_SECTORS_TO_SKEW]; /* from one sector to another */
} joins_t;

static bool weigh_track(sector_map_t *view, unsigned track, joins_t *joins)
{
    int32_t firsts[MOST_SECTORS_TO_SKEW];
    int32_t last_record = (int32_t)(view->format->sector_size / RECORD_SIZE) - 1;
    unsigned varied = 0;
    for (unsigned i = 0; i < joins->sectors; i++) {
        int32_t first = sector_map_sector(view, track, i);
        bool is_varied =
            first != NO_RECORD && sample_content(view->sample, first) > CONTENT_UNIFORM;
        firsts[i] = is_varied ? first : NO_RECORD;
        varied += is_varied;
    }
    for (unsigned from = 0; from < joins->sectors; from++) {
        for (unsigned to = 0; firsts[from] != NO_RECORD && to < joins->sectors; to++) {
            joins->weights[from][to] +=
                sample_join(view->sample, firsts[from] + last_record, firsts[to]);
        }
    }
    return varied > 1;
}

static void weigh_joins(sector_map_t *view, unsigned directory, unsigned tracks_left,
                        joins_t *joins)
{
    for (unsigned track = directory; track < format_tracks(view->format) && tracks_left > 0;
         track++) {
        tracks_left -= weigh_track(view, track, joins);
    }
}

static void suggest(skews_t *suggested, const joins_t *joins, const uint8_t *table, unsigned bonus)
{
    skew_t skew = {.weight = bonus};
    memcpy(skew.table, table, joins->sectors);
    for (unsigned i = 1; i < joins->sectors; i++) {
        skew.weight += joins->weights[table[i - 1]][table[i]];
    }
    unsigned rank = 0;
    for (; rank < suggested->count && suggested->skews[rank].weight >= skew.weight; rank++) {
        if (memcmp(suggested->skews[rank].table, table, joins->sectors) == 0) {
            return;
        }
    }
    if (rank < SKEWS_MOST) {
        suggested->count += suggested->count < SKEWS_MOST;
        memmove(&suggested->skews[rank + 1], &suggested->skews[rank],
                (suggested->count - rank - 1) * sizeof skew);
        suggested->skews[rank] = skew;
    }
}

static unsigned end_of_chain(const uint8_t *next, unsigned sector)
{
    while (next[sector] != NONE) {
        sector = next[sector];
    }
    return sector;
}

/* Links the sectors into one chain from `start`, the heaviest join first. */
static void chain_sectors(const joins_t *joins, unsigned start, uint8_t *table)
{
    uint8_t next[MOST_SECTORS_TO_SKEW];
    bool follows[MOST_SECTORS_TO_SKEW] = {0};
    memset(next, NONE, sizeof next);
    follows[start] = true;
    for (unsigned links = 1; links < joins->sectors; links++) {
        unsigned best_from = NONE;
        unsigned best_to = NONE;
        for (unsigned to = 0; to < joins->sectors; to++) {
            unsigned own_end = follows[to] ? NONE : end_of_chain(next, to);
            for (unsigned from = 0; !follows[to] && from < joins->sectors; from++) {
                if (next[from] == NONE && from != own_end &&
                    (best_from == NONE ||
                     joins->weights[from][to] > joins->weights[best_from][best_to])) {
                    best_from = from;
                    best_to = to;
                }
            }
        }
        if (best_from == NONE) {
            break;
        }
        next[best_from] = (uint8_t)best_to;
        follows[best_to] = true;
    }
    for (unsigned i = 0, sector = start; i < joins->sectors && sector != NONE; i++) {
        table[i] = (uint8_t)sector;
        sector = next[sector];
    }
}

static void suggest_factors(skews_t *suggested, const joins_t *joins, unsigned start)
{
    uint8_t table[FORMAT_MAX_SECTORS];
    for (unsigned factor = 1; factor < joins->sectors; factor++) {
        skew_from_factor(table, joins->sectors, factor);
        for (unsigned i = 0; i < joins->sectors; i++) {
            table[i] = (uint8_t)((table[i] + start) % joins->sectors);
        }
        suggest(suggested, joins, table, start == 0 ? FOR_USUAL_START : 0);
    }
}

/* The first sector of a track is the one that no other runs on into. */
static unsigned likeliest_start(const joins_t *joins, const bool *may_start)
{
    unsigned best = 0;
    unsigned least = UINT32_MAX;
    for (unsigned to = 0; to < joins->sectors; to++) {
        unsigned heaviest = 0;
        for (unsigned from = 0; from < joins->sectors; from++) {
            unsigned weight = from == to ? 0 : joins->weights[from][to];
            heaviest = weight > heaviest ? weight : heaviest;
        }
        if (may_start[to] && heaviest < least) {
            best = to;
            least = heaviest;
        }
    }
    return best;
}

static void drop_the_unlikely(skews_t *suggested)
{
    unsigned best = suggested->skews[0].weight;
    unsigned kept = 1;
    while (kept < suggested->count && kept < KEPT_WHEN_CLEAR &&
           3 * suggested->skews[kept].weight >= 2 * best) {
        kept++;
    }
    if (kept < suggested->count && best - suggested->skews[kept].weight >= CLEAR_WEIGHT) {
        suggested->count = kept;
    }
}

/* Most of a disk may hold what an earlier format left, in that format's order. The first files lie
 * right behind the directory, so the order that suits them gets a trial too. */
static void add_order_of_first_files(sector_map_t *view, unsigned directory, skews_t *suggested)
{
    joins_t joins = {.sectors = view->format->sectors};
    skews_t early = {0};
    weigh_joins(view, directory, EARLY_TRACKS, &joins);
    suggest_factors(&early, &joins, 0);
    for (unsigned i = 0; i < suggested->count; i++) {
        if (memcmp(suggested->skews[i].table, early.skews[0].table, joins.sectors) == 0) {
            return;
        }
    }
    if (suggested->count < SKEWS_MOST) {
        suggested->skews[suggested->count++] = early.skews[0];
    }
}

void skews_suggest(const sample_t *sample, const maker_t *maker, const candidate_t *grid,
                   unsigned directory, skews_t *suggested)
{
    const format_t *format = &grid->format;
    suggested->count = 0;
    if (format->sectors > MOST_SECTORS_TO_SKEW || format->sectors < 2) {
        skew_from_factor(suggested->skews[suggested->count++].table, format->sectors, 1);
        return;
    }
    sector_map_t view = sector_map_of(sample, format, grid->raw_order);
    joins_t joins = {.sectors = format->sectors};
    weigh_joins(&view, directory, MOST_JOINS / (joins.sectors * joins.sectors), &joins);

    uint8_t tables[MAKER_MOST_SKEWS][FORMAT_MAX_SECTORS];
    unsigned count = maker_skews(maker, format->sectors, format->sector_size, tables);
    for (unsigned i = 0; i < count; i++) {
        suggest(suggested, &joins, tables[i], FOR_USUAL_START + 1);
    }
    bool may_start[MOST_SECTORS_TO_SKEW] = {0};
    for (unsigned start = 0; start < format->sectors; start++) {
        int32_t record = sector_map_sector(&view, directory, start);
        may_start[start] = record != NO_RECORD && sample->records[record].entries > 0;
        if (start == 0 || may_start[start]) {
            suggest_factors(suggested, &joins, start);
        }
    }
    uint8_t chain[FORMAT_MAX_SECTORS] = {0};
    chain_sectors(&joins, likeliest_start(&joins, may_start), chain);
    suggest(suggested, &joins, chain, 0);
    drop_the_unlikely(suggested);
    add_order_of_first_files(&view, directory, suggested);
}
