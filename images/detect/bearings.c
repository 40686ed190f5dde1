#include "images/detect/bearings.h"

#include "images/uniform.h"

enum {
    INVERTED = 0xFF,
    PHASE_SEARCH = 256 << 10,
    LONG_RUN = 40, /* longer than the rest of a directory entry */
    FOR_FIRST_ENTRY = 3,
    FOR_USUAL_PHASE = 1,
    SEED_GAP = 64, /* records between one directory-like patch and the next */
};

static bool is_telling(const uint8_t *bytes)
{
    return slot_is_telling(bytes, 0) || slot_is_telling(bytes, INVERTED);
}

/* Entries fix the phase to 32 bytes. The first of them, and the ends of padding and of blank
 * sectors, then tell which of four it is. */
unsigned bearings_phase(const uint8_t *bytes, size_t size)
{
    if (size % RECORD_SIZE == 0) {
        return 0;
    }
    unsigned entries[FORMAT_ENTRY_SIZE] = {0};
    unsigned votes[RECORD_SIZE] = {[0] = FOR_USUAL_PHASE};
    votes[size % RECORD_SIZE] = FOR_USUAL_PHASE;
    size_t run = 0;
    for (size_t at = 0; at + FORMAT_ENTRY_SIZE < size && at < PHASE_SEARCH; at++) {
        if (is_telling(bytes + at)) {
            votes[at % RECORD_SIZE] +=
                entries[at % FORMAT_ENTRY_SIZE]++ == 0 ? FOR_FIRST_ENTRY : 0U;
        }
        if (at > 0 && bytes[at] != bytes[at - 1]) {
            votes[at % RECORD_SIZE] += run >= LONG_RUN && run < at;
            run = 0;
        }
        run++;
    }
    unsigned best = 0;
    for (unsigned phase = 1; phase < RECORD_SIZE; phase++) {
        unsigned here = entries[phase % FORMAT_ENTRY_SIZE];
        unsigned most = entries[best % FORMAT_ENTRY_SIZE];
        if (here > most || (here == most && here > 0 && votes[phase] > votes[best])) {
            best = phase;
        }
    }
    return best;
}

bool bearings_inverted(const sample_t *sample)
{
    long entries = 0;
    long blanks = 0;
    for (int32_t record = 0; record < sample->count; record++) {
        const uint8_t *bytes = sample->records[record].bytes;
        for (unsigned at = 0; at < RECORD_SIZE; at += FORMAT_ENTRY_SIZE) {
            entries += slot_is_telling(bytes + at, INVERTED) - slot_is_telling(bytes + at, 0);
        }
        if (is_uniform(bytes, RECORD_SIZE)) {
            blanks += (bytes[0] == (FORMAT_FILLER ^ INVERTED)) - (bytes[0] == FORMAT_FILLER);
        }
    }
    return entries != 0 ? entries > 0 : blanks > 0;
}

typedef struct {
    int32_t first, first_telling;
    unsigned weight;
} patch_t;

static void add_seed(seeds_t *seeds, const sample_t *sample, int32_t record)
{
    size_t offset = sample->phase + (size_t)record * RECORD_SIZE;
    for (unsigned i = 0; i < seeds->count; i++) {
        if (seeds->offsets[i] == offset) {
            return;
        }
    }
    if (record != NO_RECORD && seeds->count < BEARINGS_MOST_SEEDS) {
        seeds->offsets[seeds->count++] = offset;
    }
}

seeds_t bearings_seeds(const sample_t *sample)
{
    const patch_t NONE = {NO_RECORD, NO_RECORD, 0};
    patch_t patch = NONE;
    patch_t earliest = NONE;
    patch_t heaviest = NONE;
    int32_t last = NO_RECORD;
    for (int32_t record = 0; record < sample->count; record++) {
        const record_t *known = &sample->records[record];
        if (known->entries == 0) {
            continue;
        }
        if (last == NO_RECORD || record - last > SEED_GAP) {
            patch = (patch_t){record, NO_RECORD, 0};
        }
        last = record;
        patch.weight += 1U + SLOTS_PER_RECORD * known->telling;
        if (known->telling > 0 && patch.first_telling == NO_RECORD) {
            patch.first_telling = record;
        }
        earliest = earliest.first_telling == NO_RECORD ? patch : earliest;
        heaviest = patch.weight > heaviest.weight ? patch : heaviest;
    }
    seeds_t seeds = {0};
    add_seed(&seeds, sample, heaviest.first_telling);
    add_seed(&seeds, sample, heaviest.first);
    add_seed(&seeds, sample, earliest.first_telling);
    return seeds;
}
