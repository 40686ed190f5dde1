#include "images/detect/ranking.h"

#include "images/detect/evidence.h"

#include <string.h>

enum {
    CLOSE_SCORE = 12,
    PROVING_CONTINUITY = 200,
    SOUND_ENTRIES_PER_FAULT = 4,
    ENTRIES_PER_JUNK = 4,
    LEAST_PATCHY_FILES = 3,
    FILES_PER_PATCHY_ONE = 4,
    AGAINST_ODDITY = 13,
};

static bool same_places(const sample_t *sample, const candidate_t *a, const candidate_t *b)
{
    const dpb_t *dpb = &a->format.dpb;
    sector_map_t first = sector_map_of(sample, &a->format, a->raw_order);
    sector_map_t second = sector_map_of(sample, &b->format, b->raw_order);
    unsigned blocks = 1U + (dpb->dsm < b->format.dpb.dsm ? dpb->dsm : b->format.dpb.dsm);
    unsigned size = a->format.sector_size < b->format.sector_size ? a->format.sector_size
                                                                  : b->format.sector_size;
    for (uint32_t record = 0; record < blocks << dpb->bsh; record += size / RECORD_SIZE) {
        if (sector_map_record(&first, record) != sector_map_record(&second, record)) {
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
    return first->bsh == second->bsh && first->exm == second->exm && first->al0 == second->al0 &&
           first->al1 == second->al1 && first->drm <= second->drm &&
           format_has_wide_blocks(&a->format) == format_has_wide_blocks(&b->format) &&
           same_places(sample, a, b);
}

static void remove_at(detection_t *detection, unsigned index)
{
    candidate_t *slot = &detection->candidates[index];
    memmove(slot, slot + 1, (--detection->count - index) * sizeof *slot);
}

/* Of layouts that read alike, the plainest is the likeliest. */
static int oddness(const sample_t *sample, const candidate_t *candidate)
{
    const format_t *format = &candidate->format;
    int oddities = (candidate->raw_order != RAW_LOGICAL) + candidate->evidence.other_lead;
    /* Only files could show that a formatted side is not part of the disk. */
    oddities += sample->specimen.disk && format->heads < sample->survey.heads &&
                evidence_is_blank(&candidate->evidence);
    if (candidate->origin >= ORIGIN_BIOS) {
        oddities += (format_skew_factor(format) == 0) + (format->shift > 0) + format->sides_swapped;
    }
    return oddities * AGAINST_ODDITY;
}

void ranking_add(const sample_t *sample, detection_t *detection, candidate_t *candidate)
{
    candidate_t *kept = detection->candidates;
    candidate->score = evidence_score(candidate) - oddness(sample, candidate);
    unsigned rank = 0;
    while (rank < detection->count && kept[rank].score >= candidate->score) {
        rank++;
    }
    if (rank == DETECT_MAX_CANDIDATES) {
        return;
    }
    for (unsigned i = 0; i < rank; i++) {
        if (is_safe_under(sample, &kept[i], candidate)) {
            return;
        }
    }
    for (unsigned i = detection->count; i-- > rank;) {
        if (is_safe_under(sample, candidate, &kept[i])) {
            remove_at(detection, i);
        }
    }
    detection->count += detection->count < DETECT_MAX_CANDIDATES;
    memmove(&kept[rank + 1], &kept[rank], (detection->count - rank - 1) * sizeof *kept);
    kept[rank] = *candidate;
}

static bool is_flawless(const evidence_t *evidence)
{
    return evidence->faulty + evidence->junk + evidence->gaps + evidence->blank +
                   evidence->missing + evidence->misfits ==
               0 &&
           !evidence->may_be_longer;
}

/* A regular pattern in a file can make a false order look smooth, but cannot hide the unwritten
 * sectors that the false order takes into the file. */
static void prefer_flawless_known_format(const detection_t *known, detection_t *detection)
{
    candidate_t *best = &detection->candidates[0];
    for (unsigned i = 0; best->evidence.blank > 0 && i < known->count; i++) {
        const candidate_t *listed = &known->candidates[i];
        if (is_flawless(&listed->evidence) && listed->evidence.sound >= best->evidence.sound) {
            *best = *listed;
            detection->count = 1;
        }
    }
}

static bool is_beyond_doubt(const detection_t *detection, problem_t *doubt)
{
    const candidate_t *best = &detection->candidates[0];
    const evidence_t *evidence = &best->evidence;
    if (best->origin == ORIGIN_INFERRED) {
        return FAIL(doubt, "no known format fits, so it was inferred from the disk's contents");
    }
    if (evidence->misfits > 0) {
        return FAIL(doubt, "the disk's sector IDs, density or size are not the format's");
    }
    if (evidence->faulty * SOUND_ENTRIES_PER_FAULT > evidence->sound ||
        evidence->junk * ENTRIES_PER_JUNK > best->format.dpb.drm + 1U) {
        return FAIL(doubt, "%u directory entries make no sense", evidence->faulty + evidence->junk);
    }
    if (evidence->files + evidence->deleted == 0 && !evidence_is_blank(evidence)) {
        return FAIL(doubt, "the directory is empty, but the rest of the disk is not");
    }
    if (evidence->patchy >= LEAST_PATCHY_FILES &&
        evidence->patchy * FILES_PER_PATCHY_ONE >= evidence->files) {
        return FAIL(doubt, "%u files take in sectors that were never written", evidence->patchy);
    }
    if (evidence->may_be_longer) {
        return FAIL(doubt, "the directory may be longer than %u entries",
                    best->format.dpb.drm + 1U);
    }
    if (detection->count > 1 && best->score - best[1].score < CLOSE_SCORE) {
        return FAIL(doubt, "%s fits %s well",
                    best[1].origin == ORIGIN_CATALOGUE ? best[1].format.name : "another layout",
                    best->score == best[1].score ? "as" : "almost as");
    }
    bool is_expected = best->origin == ORIGIN_CATALOGUE && !evidence->other_lead &&
                       (evidence->exact_geometry || (best->format.standard && evidence->files > 0));
    return is_expected || evidence->continuity >= PROVING_CONTINUITY ||
           FAIL(doubt, "there is too little on the disk to prove it");
}

void ranking_conclude(const sample_t *sample, const detection_t *known, detection_t *detection)
{
    if (detection->count == 0) {
        detection->certainty = CERTAINTY_NOT_CPM;
        problem_set(&detection->verdict, sample->count == 0
                                             ? "it has no sectors that CP/M could use"
                                             : "there is no CP/M directory on it");
        return;
    }
    prefer_flawless_known_format(known, detection);
    const evidence_t *evidence = &detection->candidates[0].evidence;
    detection->certainty = CERTAINTY_SURE;
    if (evidence_is_blank(evidence) && evidence->exact_geometry &&
        detection->candidates[0].origin <= ORIGIN_BIOS) {
        problem_set(&detection->verdict, "it is a blank disk of this format's geometry");
    } else if (is_beyond_doubt(detection, &detection->verdict)) {
        problem_set(&detection->verdict, "the directory and the files agree with it, and nothing "
                                         "on the disk speaks for another");
    } else {
        detection->certainty = CERTAINTY_GUESS;
    }
}
