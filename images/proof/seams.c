#include "images/proof/seams.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    PAIRS = 1 << 16,
    TRIPLES = 1 << 24,
    LEAST_HASH_BITS = 12,
    MOST_HASH_BITS = 18,
    RECORD_HASH_BITS = 15,
    COUNT_BITS = 20, /* a slot has a count, and above it more of the hash, to tell keys apart */
    COUNT_MASK = (1 << COUNT_BITS) - 1,
    LEAST_WEIGHT = -4 * SEAM_BIT,
    MOST_WEIGHT = 7 * SEAM_BIT,
};

#define GOLDEN_RATIO 2654435761U

/* How many sightings it takes for a longer context to outweigh a shorter one, and how far the
 * result is to be trusted. They were fitted to known seams of real disks. */
#define PAIR_INERTIA 100.0F
#define RUN_INERTIA 12.0F
#define TRUST 0.65F

bool seams_open(seams_t *seams, size_t records)
{
    *seams = (seams_t){.hash_bits = LEAST_HASH_BITS, .offered = records};
    while (seams->hash_bits < MOST_HASH_BITS &&
           ((size_t)1 << seams->hash_bits) / 2 / RECORD_SIZE < records) {
        seams->hash_bits++;
    }
    size_t slots = (size_t)1 << seams->hash_bits;
    seams->pairs = calloc(PAIRS + 2 * slots + (1U << RECORD_HASH_BITS), sizeof *seams->pairs);
    if (seams->pairs) {
        seams->triples = seams->pairs + PAIRS;
        seams->quads = seams->triples + slots;
        seams->records = seams->quads + slots;
    }
    return seams->pairs != NULL;
}

void seams_close(seams_t *seams)
{
    free(seams->pairs);
    seams->pairs = NULL;
}

/* A run that was seen only once gives up its slot to a newcomer. */
static void count_run(uint32_t *table, unsigned hash_bits, uint32_t run)
{
    uint32_t hash = run * GOLDEN_RATIO;
    uint32_t *slot = &table[hash >> (32 - hash_bits)];
    uint32_t tag = hash >> 2 << COUNT_BITS;
    uint32_t other = (*slot & COUNT_MASK) <= 1 ? tag | 1 : *slot;
    *slot = (*slot ^ tag) <= COUNT_MASK ? *slot + 1 : other;
}

static float sightings(const uint32_t *table, unsigned hash_bits, uint32_t run)
{
    uint32_t hash = run * GOLDEN_RATIO;
    uint32_t count = table[hash >> (32 - hash_bits)] ^ hash >> 2 << COUNT_BITS;
    return count <= COUNT_MASK ? (float)count : 0;
}

static void learn_half(seams_t *seams, const uint8_t *bytes)
{
    unsigned hash_bits = seams->hash_bits;
    uint32_t run = (uint32_t)bytes[0] << 8 | bytes[1];
    seams->pairs[run]++;
    for (unsigned i = 2; i < HALF_RECORD; i++) {
        run = run << 8 | bytes[i];
        seams->singles[bytes[i]]++;
        seams->pairs[run % PAIRS]++;
        count_run(seams->triples, hash_bits, run % TRIPLES);
        if (i > 2) {
            count_run(seams->quads, hash_bits, run);
        }
    }
    seams->total += HALF_RECORD - 2;
}

uint32_t seams_hash(const uint8_t record[RECORD_SIZE])
{
    uint64_t hash = 0;
    for (unsigned at = 0; at < RECORD_SIZE; at += sizeof hash) {
        uint64_t word;
        memcpy(&word, record + at, sizeof word);
        hash = ((hash ^ word) + 1) * UINT64_C(0x9E3779B97F4A7C15);
        hash ^= hash >> 32;
    }
    return (uint32_t)hash | 1;
}

unsigned seams_copies(const seams_t *seams, uint32_t hash)
{
    unsigned copies = (unsigned)sightings(seams->records, RECORD_HASH_BITS, hash);
    return copies > 0 ? copies : 1;
}

void seams_learn(seams_t *seams, const uint8_t record[RECORD_SIZE])
{
    uint32_t hash = seams_hash(record);
    count_run(seams->records, RECORD_HASH_BITS, hash);
    if (seams_copies(seams, hash) == 1 && seams->shown < seams->offered &&
        (uint64_t)seams->shown++ * SEAMS_MOST_RECORDS % seams->offered < SEAMS_MOST_RECORDS) {
        learn_half(seams, record);
        learn_half(seams, record + HALF_RECORD);
    }
}

/* The chance of a byte after a context, leaning on its chance after a shorter one. */
static float chance(float seen, float context, float shorter, float inertia)
{
    return (seen + inertia * shorter) / ((context > seen ? context : seen) + inertia);
}

/* A run that lies wholly on one side of the seam was counted there. */
static float elsewhere(float count)
{
    return count > 1 ? count - 1 : 0;
}

static float chance_alone(const seams_t *seams, uint8_t byte)
{
    return ((float)seams->singles[byte] + 1) / ((float)seams->total + UINT8_MAX + 1);
}

int seams_weigh(const seams_t *seams, const uint8_t *end, const uint8_t *start)
{
    unsigned bits = seams->hash_bits;
    uint32_t before = (uint32_t)end[-3] << 16 | (uint32_t)end[-2] << 8 | end[-1];
    uint32_t first = before << 8 | start[0];
    uint32_t second = first << 8 | start[1];
    float pair = (float)seams->pairs[first % PAIRS];
    float triple = pair > 0 ? sightings(seams->triples, bits, first % TRIPLES) : 0;

    float first_alone = chance_alone(seams, start[0]);
    float first_here = chance(pair, (float)seams->singles[end[-1]], first_alone, PAIR_INERTIA);
    first_here =
        chance(triple, elsewhere((float)seams->pairs[before % PAIRS]), first_here, RUN_INERTIA);
    first_here =
        chance(triple > 0 ? sightings(seams->quads, bits, first) : 0,
               elsewhere(sightings(seams->triples, bits, before)), first_here, RUN_INERTIA);

    float second_alone =
        chance(elsewhere((float)seams->pairs[second % PAIRS]), (float)seams->singles[start[0]],
               chance_alone(seams, start[1]), PAIR_INERTIA);
    float second_here = chance(pair > 0 ? sightings(seams->triples, bits, second % TRIPLES) : 0,
                               pair, second_alone, RUN_INERTIA);
    second_here = chance(triple > 0 ? sightings(seams->quads, bits, second) : 0, triple,
                         second_here, RUN_INERTIA);

    float weight =
        TRUST * SEAM_BIT * log2f(first_here * second_here / (first_alone * second_alone));
    if (weight < LEAST_WEIGHT) {
        return LEAST_WEIGHT;
    }
    return weight > MOST_WEIGHT ? MOST_WEIGHT : (int)(weight + (weight < 0 ? -0.5F : 0.5F));
}
