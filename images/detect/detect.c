#include "images/detect.h"

#include "images/detect/evidence.h"
#include "images/detect/fit.h"
#include "images/detect/ranking.h"

#include <stdio.h>

static void add_known_format(const sample_t *sample, const format_t *format, detection_t *detection)
{
    if (format->inverted != (sample->flip != 0) || format->raw_header % RECORD_SIZE != 0) {
        return;
    }
    candidate_t ways[FIT_MOST_WAYS];
    unsigned count = fit_format(sample, format, ways);
    for (unsigned i = 0; i < count; i++) {
        ways[i].origin = ORIGIN_CATALOGUE;
        if (evidence_gather(sample, &ways[i], false)) {
            ranking_add(sample, detection, &ways[i]);
        }
    }
}

static bool rank_everything(sample_t *sample, const catalogue_t *catalogue, detection_t *detection)
{
    sample_choose_polarity(sample);
    if (!sample_learn_joins(sample)) {
        return false;
    }
    for (size_t i = 0; i < catalogue->count; i++) {
        add_known_format(sample, &catalogue->formats[i], detection);
    }
    ranking_conclude(sample, detection);
    return true;
}

/* A guest may have formatted the disk anew since the format was recorded. */
static bool bears_out_label(const candidate_t *candidate)
{
    const evidence_t *evidence = &candidate->evidence;
    bool has_files = evidence->files + evidence->deleted > 0;
    return evidence->misfits == 0 && (has_files || evidence->stray == 0) &&
           evidence_shows_directory(evidence);
}

bool detect_format(const specimen_t *specimen, const catalogue_t *catalogue,
                   const format_t *recorded, detection_t *detection)
{
    *detection = (detection_t){0};
    candidate_t labelled;
    if (recorded && !detect_score(specimen, recorded, false, &labelled)) {
        return false;
    }
    bool ranked = true;
    if (!recorded || !bears_out_label(&labelled)) {
        sample_t sample;
        ranked = sample_open(&sample, specimen, 0, false) &&
                 rank_everything(&sample, catalogue, detection);
        sample_close(&sample);
    }
    if (recorded && detection->count == 0 && labelled.evidence.misfits == 0) {
        *detection =
            (detection_t){.candidates = {labelled}, .count = 1, .certainty = CERTAINTY_SURE};
        detection->candidates[0].origin = ORIGIN_IMAGE;
        problem_set(&detection->verdict, "the image records it");
    }
    return ranked;
}

static bool score_best_way(sample_t *sample, const format_t *format, bool thorough,
                           candidate_t *best)
{
    candidate_t ways[FIT_MOST_WAYS];
    unsigned count = fit_format(sample, format, ways);
    if (count == 0) {
        ways[count++] = (candidate_t){.format = *format, .evidence.misfits = 1};
    }
    if ((thorough || count > 1) && !sample_learn_joins(sample)) {
        return false;
    }
    detection_t ranking = {0};
    for (unsigned i = 0; i < count; i++) {
        ways[i].origin = ORIGIN_USER;
        evidence_gather(sample, &ways[i], true);
        ranking_add(sample, &ranking, &ways[i]);
    }
    *best = ranking.candidates[0];
    return true;
}

bool detect_score(const specimen_t *specimen, const format_t *format, bool thorough,
                  candidate_t *candidate)
{
    sample_t sample;
    bool scored = sample_open(&sample, specimen, format->raw_header, format->inverted) &&
                  score_best_way(&sample, format, thorough, candidate);
    sample_close(&sample);
    return scored;
}

bool detect_geometry(const specimen_t *specimen, const catalogue_t *catalogue, format_t *format)
{
    for (size_t i = 0; i < catalogue->count; i++) {
        *format = catalogue->formats[i];
        if (specimen->disk || fit_is_whole(specimen->size, raw_size(format, RAW_LOGICAL))) {
            snprintf(format->name, sizeof format->name, "none");
            return true;
        }
    }
    return false;
}
