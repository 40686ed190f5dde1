#include "images/detect/ranking.h"

#include "images/detect/evidence.h"

#include <string.h>

enum { WORK_PER_DIRECTORY = 200, HOPELESS_DIRECTORY = 80 };

/* A walk through a file area, a track at a time. */
typedef struct {
    view_t view;
    int32_t firsts[FORMAT_MAX_SECTORS];
    unsigned next_track, size_code;
    uint32_t start, end; /* the sectors that `firsts` holds */
} walk_t;

static walk_t walk_of(const sample_t *sample, const candidate_t *candidate)
{
    const format_t *format = &candidate->format;
    return (walk_t){.view = view_of(sample, candidate),
                    .next_track = format->dpb.off,
                    .size_code = (unsigned)__builtin_ctz(format->sector_size / RECORD_SIZE)};
}

static int32_t walk_to(walk_t *walk, uint32_t record)
{
    uint32_t sector = (record >> walk->size_code) + walk->view.format->shift;
    while (sector >= walk->end) {
        walk->start = walk->end;
        walk->end += view_track(&walk->view, walk->next_track++, walk->firsts);
    }
    return record_in_sector(walk->view.sample, walk->firsts[sector - walk->start],
                            record & ((1U << walk->size_code) - 1));
}

static bool same_places(const sample_t *sample, const candidate_t *a, const candidate_t *b)
{
    const dpb_t *dpb = &a->format.dpb;
    walk_t first = walk_of(sample, a);
    walk_t second = walk_of(sample, b);
    unsigned blocks = 1U + (dpb->dsm < b->format.dpb.dsm ? dpb->dsm : b->format.dpb.dsm);
    unsigned step = 1U << (first.size_code < second.size_code ? first.size_code : second.size_code);
    for (uint32_t record = 0; record < blocks << dpb->bsh; record += step) {
        if (walk_to(&first, record) != walk_to(&second, record)) {
            return false;
        }
    }
    return true;
}

/* Whether whatever is written under `a` can be read under `b`, but for the length of the disk. */
static bool is_safe_under(const sample_t *sample, const candidate_t *a, const candidate_t *b)
{
    const dpb_t *first = &a->format.dpb;
    const dpb_t *second = &b->format.dpb;
    return first->bsh == second->bsh && first->exm == second->exm && first->drm <= second->drm &&
           format_directory_blocks(&a->format) >= format_directory_blocks(&b->format) &&
           format_has_wide_blocks(&a->format) == format_has_wide_blocks(&b->format) &&
           a->evidence.records == b->evidence.records && a->evidence.ends == b->evidence.ends &&
           same_places(sample, a, b);
}

static candidate_t with_gain_of(const candidate_t *candidate, const candidate_t *twin)
{
    candidate_t result = *candidate;
    result.score += twin->evidence.order_gain - candidate->evidence.order_gain;
    result.evidence.order_gain = twin->evidence.order_gain;
    return result;
}

/* Two that read alike can differ in their gain only by how they cut up what is left in free space,
 * which must not decide between them. */
static candidate_t better_of_twins(const sample_t *sample, const ranking_t *ranking,
                                   const candidate_t *candidate)
{
    for (const candidate_t *kept = ranking->candidates; kept < ranking->candidates + ranking->count;
         kept++) {
        const candidate_t *high = kept->score >= candidate->score ? kept : candidate;
        const candidate_t *low = high == kept ? candidate : kept;
        if (low->evidence.order_gain != high->evidence.order_gain &&
            low->score - low->evidence.order_gain > high->score - high->evidence.order_gain &&
            is_safe_under(sample, low, high)) {
            return with_gain_of(low, high);
        }
    }
    return *candidate;
}

void ranking_add(const sample_t *sample, ranking_t *ranking, const candidate_t *offered)
{
    const candidate_t better = better_of_twins(sample, ranking, offered);
    const candidate_t *candidate = &better;
    candidate_t *kept = ranking->candidates;
    unsigned rank = 0;
    for (; rank < ranking->count && kept[rank].score >= candidate->score; rank++) {
        if (is_safe_under(sample, &kept[rank], candidate)) {
            return;
        }
    }
    if (rank == RANKING_SIZE) {
        return;
    }
    for (unsigned i = ranking->count; i-- > rank;) {
        if (is_safe_under(sample, candidate, &kept[i])) {
            memmove(&kept[i], &kept[i + 1], (--ranking->count - i) * sizeof *kept);
        }
    }
    ranking->count += ranking->count < RANKING_SIZE;
    memmove(&kept[rank + 1], &kept[rank], (ranking->count - rank - 1) * sizeof *kept);
    kept[rank] = *candidate;
}

/* An empty directory fits nearly anything, so the rest must speak for it. */
static bool may_be_empty(const sample_t *sample, const candidate_t *candidate)
{
    const evidence_t *evidence = &candidate->evidence;
    if (evidence->stated || evidence->in_bios ||
        (evidence->exact_geometry && (evidence_is_blank(evidence) || candidate->format.standard))) {
        return evidence_is_blank(evidence) || evidence->unused > candidate->format.dpb.drm;
    }
    bool has_data = false;
    for (int32_t record = 0; record < sample->count && !has_data; record++) {
        has_data = sample_has_data(sample, record);
    }
    return evidence_is_blank(evidence) && (!has_data || sample->specimen.disk) &&
           evidence->unreadable == 0;
}

int ranking_offer(const sample_t *sample, ranking_t *ranking, candidate_t *candidate)
{
    const evidence_t *evidence = &candidate->evidence;
    entries_t listing;
    evidence_gather_directory(sample, candidate, &listing);
    ranking->work += WORK_PER_DIRECTORY;
    int directory = directory_score(candidate);
    bool is_first_of_two = candidate->format.each_side && !candidate->format.sides_swapped;
    if (!evidence_shows_directory(evidence) ||
        (directory < ranking->best_directory * 3 / 4 - HOPELESS_DIRECTORY && !is_first_of_two)) {
        return NO_SCORE;
    }
    evidence_gather_files(sample, candidate, &listing);
    ranking->work += (unsigned)sample->count;
    if (evidence->files + evidence->deleted == 0 && !may_be_empty(sample, candidate)) {
        return NO_SCORE;
    }
    if (directory > ranking->best_directory) {
        ranking->best_directory = directory;
    }
    ranking_add(sample, ranking, candidate);
    return candidate->score;
}
