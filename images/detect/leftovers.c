#include "images/detect/leftovers.h"

#include "images/detect/evidence.h"
#include "images/detect/search.h"

enum { LAST_DIRECTORY_CYLINDER = 6 };

static unsigned entries_on_track(const sample_t *sample, unsigned cylinder, unsigned head)
{
    const track_t *track = disk_track(sample->specimen.disk, cylinder, head);
    unsigned entries = 0;
    for (unsigned i = 0; track && i < track->count; i++) {
        int32_t record = sample_sector(sample, cylinder, head, track->sectors[i].id.number);
        entries += record == NO_RECORD ? 0 : sample->records[record].entries;
    }
    return entries;
}

static void try_shape_of_directory(sample_t *sample, const catalogue_t *catalogue,
                                   detection_t *detection)
{
    const disk_t *disk = sample->specimen.disk;
    unsigned most = 0;
    track_shape_t shape = sample->survey.shape;
    for (unsigned i = 0; i < (LAST_DIRECTORY_CYLINDER + 1) * disk->heads; i++) {
        unsigned entries = entries_on_track(sample, i / disk->heads, i % disk->heads);
        if (entries > most) {
            most = entries;
            shape = survey_track_shape(disk_track(disk, i / disk->heads, i % disk->heads));
        }
    }
    if (shape.sectors == sample->survey.shape.sectors &&
        shape.sector_size == sample->survey.shape.sector_size) {
        return;
    }
    sample_t early = *sample;
    early.survey = survey_disk_as(disk, shape);
    detection_t other;
    search_formats(&early, catalogue, &other);
    if (other.count > 0 && other.candidates[0].evidence.sound > 0 &&
        (detection->count == 0 || other.candidates[0].score > detection->candidates[0].score)) {
        *sample = early;
        *detection = other;
        detection->certainty = CERTAINTY_GUESS;
        problem_set(&detection->verdict, "most tracks have another shape than the directory's");
    }
}

static bool has_directory_on_side_1(const detection_t *detection)
{
    sector_place_t place;
    unsigned offset;
    return detection->count > 0 &&
           format_place_record(&detection->candidates[0].format, 0, &place, &offset) &&
           place.head == 1;
}

/* The end of a directory that began on side 1 has neither the first block nor the right files. */
static bool stands_alone(const candidate_t *candidate)
{
    const evidence_t *evidence = &candidate->evidence;
    return evidence->sound > evidence->empty &&
           evidence->faulty + evidence->gaps + evidence->missing + evidence->patchy == 0 &&
           evidence->first_block == format_directory_blocks(&candidate->format) &&
           evidence->smooth > 0 && evidence->smooth * JOINS_PER_SMOOTH_ONE >= evidence->joins;
}

/* A one-sided drive cannot reach side 1, so what it wrote is the later of the two. */
static void try_side_0_alone(const sample_t *sample, const catalogue_t *catalogue,
                             detection_t *detection)
{
    unsigned entries = 0;
    for (unsigned cylinder = 0; cylinder <= LAST_DIRECTORY_CYLINDER; cylinder++) {
        entries += entries_on_track(sample, cylinder, 0);
    }
    if (entries == 0 || !has_directory_on_side_1(detection)) {
        return;
    }
    sample_t front = *sample;
    front.survey.heads = 1;
    detection_t other;
    search_formats(&front, catalogue, &other);
    if (other.count > 0 && stands_alone(&other.candidates[0])) {
        other.candidates[1] = detection->candidates[0];
        other.count = 2;
        *detection = other;
        detection->certainty = CERTAINTY_GUESS;
        problem_set(&detection->verdict, "side 1 has another directory, which the runner-up reads");
    }
}

void leftovers_set_aside(const sample_t *sample, const catalogue_t *catalogue,
                         detection_t *detection)
{
    if (sample->specimen.disk) {
        sample_t surveyed = *sample;
        try_shape_of_directory(&surveyed, catalogue, detection);
        try_side_0_alone(&surveyed, catalogue, detection);
    }
}
