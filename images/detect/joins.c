/* How well one record follows another. Text and code are left to images/proof/seams.h; here is what
 * goes for blank records, compressed data and directories. */
#include "images/detect/sample.h"

#include <stdlib.h>

enum {
    KNOWN_JOIN_BITS = 14,
    RECORD_BITS = 24,
    FOR_SAME_FILLING = 2 * SEAM_BIT,
    AGAINST_CHANGE_OF_FILLING = -2 * SEAM_BIT,
    FOR_SAME_KIND = SEAM_BIT / 2,
    AGAINST_CHANGE_OF_KIND = -SEAM_BIT,
    FOR_NEXT_BLOCK = 6 * SEAM_BIT,
};

/* Files mostly take the blocks in turn, so one directory record leads to the next. */
static bool continues_blocks(const uint8_t *first, const uint8_t *second)
{
    const uint8_t *last = first + RECORD_SIZE - 1;
    while (*last == 0 && last > first + RECORD_SIZE - SLOT_MAP_SIZE) {
        last--;
    }
    uint8_t before = (uint8_t)(second[FORMAT_ENTRY_SIZE - SLOT_MAP_SIZE] - 1);
    return before == last[0] || before == last[-1];
}

static bool is_filling(const record_t *record)
{
    return record->content <= CONTENT_UNIFORM || record->unwritten;
}

static int weigh(const sample_t *sample, const record_t *first, const record_t *second)
{
    const uint8_t *end = first->bytes + RECORD_SIZE;
    const uint8_t *start = second->bytes;
    if (first->telling > 0 && second->telling > 0) {
        return continues_blocks(first->bytes, start) ? FOR_NEXT_BLOCK : FOR_SAME_FILLING;
    }
    if (first->content == CONTENT_TEXT_END && !first->unwritten) {
        return 0;
    }
    if (is_filling(first) || is_filling(second)) {
        bool goes_on = end[-1] == start[0] && end[-2] == start[1] && start[0] == start[1];
        return goes_on ? FOR_SAME_FILLING : AGAINST_CHANGE_OF_FILLING;
    }
    if (first->content == CONTENT_NOISE || second->content == CONTENT_NOISE) {
        return first->content == second->content ? FOR_SAME_KIND : AGAINST_CHANGE_OF_KIND;
    }
    /* Ten copies of a file say no more than one does. */
    return seams_weigh(&sample->seams, end, start) /
           (first->copies < second->copies ? first->copies : second->copies);
}

bool sample_learn_joins(sample_t *sample)
{
    if (sample->known_joins) {
        return true;
    }
    record_t *const end = sample->records + sample->count;
    size_t patterned = 0;
    for (const record_t *record = sample->records; record < end; record++) {
        patterned += content_has_pattern((content_t)record->content) && !record->unwritten;
    }
    if (!seams_open(&sample->seams, patterned)) {
        return false;
    }
    for (const record_t *record = sample->records; record < end; record++) {
        if (content_has_pattern((content_t)record->content) && !record->unwritten) {
            seams_learn(&sample->seams, record->bytes);
        }
    }
    for (int32_t record = 0; record < sample->count; record++) {
        record_t *known = &sample->records[record];
        unsigned copies = content_has_pattern((content_t)known->content)
                              ? seams_copies(&sample->seams, sample_hash(sample, record))
                              : 1;
        known->copies = copies < UINT8_MAX ? (uint8_t)copies : UINT8_MAX;
    }
    for (record_t *record = sample->records + 1; record < end; record++) {
        record->natural_join = (int8_t)weigh(sample, record - 1, record);
    }
    sample->known_joins = calloc((size_t)1 << KNOWN_JOIN_BITS, sizeof *sample->known_joins);
    return sample->known_joins != NULL;
}

int sample_join(const sample_t *sample, int32_t first, int32_t second)
{
    if (!sample->known_joins || first == NO_RECORD || second == NO_RECORD) {
        return 0;
    }
    const record_t *records = sample->records;
    if (second == first + 1) {
        return records[second].natural_join;
    }
    if (!content_has_pattern((content_t)records[first].content) ||
        !content_has_pattern((content_t)records[second].content)) {
        return weigh(sample, &records[first], &records[second]);
    }
    uint64_t pair = ((uint64_t)first + 1) << RECORD_BITS | (uint64_t)second;
    uint64_t *known =
        &sample->known_joins[pair * UINT64_C(0x9E3779B97F4A7C15) >> (64 - KNOWN_JOIN_BITS)];
    if (*known >> 8 != pair) {
        *known = pair << 8 | (uint8_t)weigh(sample, &records[first], &records[second]);
    }
    return (int8_t)*known;
}
