#include "images/detect/search.h"

#include "images/detect/evidence.h"
#include "images/detect/fit.h"
#include "images/detect/infer.h"
#include "images/detect/ranking.h"

static void add_known_format(const sample_t *sample, const maker_t *maker, const format_t *format,
                             detection_t *detection)
{
    if (format->inverted != (sample->flip != 0) || format->raw_header % RECORD_SIZE != 0) {
        return;
    }
    candidate_t ways[FIT_MOST_WAYS];
    unsigned count = fit_format(sample, format, ways);
    for (unsigned i = 0; i < count; i++) {
        ways[i].origin = ORIGIN_CATALOGUE;
        if (evidence_gather(sample, &ways[i], false)) {
            maker_confirm(maker, sample, &ways[i]);
            ranking_add(sample, detection, &ways[i]);
        }
    }
}

/* A last resort: a standard disk whose directory was cleared, and whose old data was left. */
static void add_wiped_disk(const sample_t *sample, const format_t *format, detection_t *detection)
{
    candidate_t ways[FIT_MOST_WAYS];
    if (format->standard && sample->flip == 0 && fit_format(sample, format, ways) > 0) {
        ways[0].origin = ORIGIN_CATALOGUE;
        evidence_gather(sample, &ways[0], false);
        if (ways[0].evidence.exact_geometry && ways[0].evidence.unused == format->dpb.drm + 1U) {
            ranking_add(sample, detection, &ways[0]);
        }
    }
}

void search_formats(const sample_t *sample, const catalogue_t *catalogue, detection_t *detection)
{
    *detection = (detection_t){0};
    maker_t maker;
    maker_scan(&maker, sample);
    for (size_t i = 0; i < catalogue->count; i++) {
        add_known_format(sample, &maker, &catalogue->formats[i], detection);
    }
    const detection_t known = *detection;
    infer_formats(sample, &maker, detection);
    for (size_t i = 0; detection->count == 0 && i < catalogue->count; i++) {
        add_wiped_disk(sample, &catalogue->formats[i], detection);
    }
    ranking_conclude(sample, &known, detection);
}
