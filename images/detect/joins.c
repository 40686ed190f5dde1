/* Text and code repeat themselves, so the four bytes across a true join between two records are
 * likely to occur again inside some record, and those across a false one are not. A join's weight
 * is how much more often they do than chance would have it. Random data weighs nothing. */
#include "images/detect/sample.h"

#include <stdlib.h>

enum {
    PAIRS = 1 << 16,
    MIN_QUAD_BITS = 10,
    MAX_QUAD_BITS = 19,
    QUADS_PER_RECORD = 32,
    MOST_PROBES = 8,
    MOST_WEIGHT = 10,
    ENDS_A_RECORD = 1,
    STARTS_A_RECORD = 2,
};

#define GOLDEN_RATIO 2654435761U

static unsigned pair_at(const uint8_t *bytes)
{
    return (unsigned)bytes[0] << 8 | bytes[1];
}

/* The slot that holds these bytes, or an empty one for them; NULL in a crowded spot. */
static run_count_t *find_quad(const sample_t *sample, uint32_t bytes)
{
    uint32_t slot = bytes * GOLDEN_RATIO >> (32 - sample->quad_bits);
    for (unsigned probe = 0; probe < MOST_PROBES; probe++) {
        run_count_t *quad = &sample->quads[slot + probe];
        if (quad->count == 0 || quad->bytes == bytes) {
            return quad;
        }
    }
    return NULL;
}

/* Only four bytes whose halves end and start records can ever be asked for. */
static void learn_record(sample_t *sample, const uint8_t *bytes, const uint8_t *roles)
{
    uint32_t wanted[RECORD_SIZE];
    unsigned count = 0;
    uint32_t run = pair_at(bytes) << 8 | bytes[2];
    for (unsigned i = 3; i < RECORD_SIZE; i++) {
        run = run << 8 | bytes[i];
        sample->pairs[run % PAIRS]++;
        wanted[count] = run;
        count += roles[run / PAIRS] & roles[run % PAIRS] / STARTS_A_RECORD & ENDS_A_RECORD;
    }
    for (unsigned i = 0; i < count; i++) {
        run_count_t *quad = find_quad(sample, wanted[i]);
        if (quad) {
            *quad = (run_count_t){wanted[i], quad->count + 1};
        }
    }
    sample->pair_total += RECORD_SIZE;
}

static bool is_varied(const sample_t *sample, int32_t record)
{
    return sample_content(sample, record) > CONTENT_UNIFORM;
}

bool sample_learn_joins(sample_t *sample)
{
    if (sample->pairs) {
        return true;
    }
    uint8_t roles[PAIRS] = {0};
    size_t varied = 0;
    for (int32_t record = 0; record < sample->count; record++) {
        const uint8_t *bytes = sample->records[record].bytes;
        roles[pair_at(bytes)] |= STARTS_A_RECORD;
        roles[pair_at(bytes + RECORD_SIZE - 2)] |= ENDS_A_RECORD;
        varied += is_varied(sample, record);
    }
    sample->quad_bits = MIN_QUAD_BITS;
    while (sample->quad_bits < MAX_QUAD_BITS &&
           (size_t)1 << sample->quad_bits < varied * QUADS_PER_RECORD) {
        sample->quad_bits++;
    }
    sample->quads = calloc(((size_t)1 << sample->quad_bits) + MOST_PROBES, sizeof(run_count_t));
    sample->pairs = sample->quads ? calloc(PAIRS, sizeof *sample->pairs) : NULL;
    for (int32_t record = 0; sample->pairs && record < sample->count; record++) {
        if (is_varied(sample, record)) {
            learn_record(sample, sample->records[record].bytes, roles);
        }
    }
    return sample->pairs != NULL;
}

static unsigned weigh(const sample_t *sample, int32_t first, int32_t second)
{
    unsigned before = pair_at(sample->records[first].bytes + RECORD_SIZE - 2);
    unsigned after = pair_at(sample->records[second].bytes);
    bool is_filling = before == after && before >> 8 == (before & UINT8_MAX);
    const run_count_t *quad = is_filling ? NULL : find_quad(sample, before << 16 | after);
    if (!quad || quad->count == 0) {
        return 0;
    }
    double by_chance = (sample->pairs[before] + 1.0) * (sample->pairs[after] + 1.0);
    uint64_t surprise = (uint64_t)((double)quad->count * sample->pair_total / by_chance);
    unsigned bits = surprise == 0 ? 0 : 63 - (unsigned)__builtin_clzll(surprise);
    return bits < MOST_WEIGHT ? bits : MOST_WEIGHT;
}

unsigned sample_join(const sample_t *sample, int32_t first, int32_t second)
{
    if (!sample->pairs || first == NO_RECORD || second == NO_RECORD) {
        return 0;
    }
    if (second != first + 1) {
        return weigh(sample, first, second);
    }
    record_t *record = &sample->records[first];
    if (record->next_join == 0) {
        record->next_join = (uint8_t)(1 + weigh(sample, first, second));
    }
    return record->next_join - 1U;
}
