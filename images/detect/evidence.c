#include "images/detect/evidence.h"

#include "images/detect/order.h"

#include <stdlib.h>
#include <string.h>

/* Weights, in rough bits. */
enum {
    FOR_SOUND_ENTRY = 12,
    FOR_EMPTY_ENTRY = 4,
    FOR_DELETED_ENTRY = 4,
    AGAINST_FAULTY_ENTRY = 20,
    AGAINST_JUNK_ENTRY = 3,
    AGAINST_UNREADABLE_RECORD = 2,
    AGAINST_GAP = 8,
    FOR_FIRST_BLOCK = 14,
    AGAINST_SHORT_DIRECTORY = 60,
    AGAINST_LAPSE = 2,
    MOST_LAPSES_PER_ENTRY = 5,
    AGAINST_BLANK_BLOCK = 30, /* once: with the sides in the wrong order it may be all that shows */
    FOR_RIGHT_END = 5,
    AGAINST_WRONG_END = 4,
    FOR_CATALOGUE = 40,
    FOR_CATALOGUE_OF_OTHER_SIZE = 13,
    FOR_STANDARD = 16,
    FOR_EXACT_GEOMETRY = 14,
    AGAINST_MISFIT = 24,
    FOR_BIOS = 42,
};

enum { OPCODE_JUMP = 0xC3, OPCODE_LOAD_SP = 0x31, MOST_STRAY_RECORDS = 8, MOST_JUNK_PER_FILE = 8 };

typedef struct {
    sector_map_t view;
    dpb_t dpb; /* as a BDOS would see it */
    evidence_t *evidence;
    slot_t entries[FORMAT_MAX_ENTRIES]; /* of live files */
    unsigned count;
    unsigned lowest_deleted_block;
    bool has_files[ORDER_MOST_TRACKS];
} reading_t;

static unsigned lowest_block(const slot_t *entry, const dpb_t *dpb, unsigned lowest)
{
    for (unsigned slot = 0; slot < slot_block_count(dpb); slot++) {
        unsigned block = slot_block(entry, dpb, slot);
        lowest = block != 0 && (lowest == 0 || block < lowest) ? block : lowest;
    }
    return lowest;
}

/* CP/M takes the first free entry, so one that was never used has none that was behind it. */
static void read_directory(reading_t *reading)
{
    const format_t *format = reading->view.format;
    evidence_t *evidence = reading->evidence;
    bool after_virgin = false;
    int32_t record = NO_RECORD;
    for (unsigned i = 0; i <= format->dpb.drm; i++) {
        if (i % ENTRIES_PER_RECORD == 0) {
            record = sector_map_record(&reading->view, i / ENTRIES_PER_RECORD);
            evidence->unreadable += record == NO_RECORD;
        }
        if (record == NO_RECORD) {
            continue;
        }
        slot_t entry = sample_entry(reading->view.sample, record, i % ENTRIES_PER_RECORD);
        evidence->junk += entry.kind == ENTRY_JUNK;
        evidence->unused += entry.kind != ENTRY_JUNK && entry.kind < ENTRY_DELETED;
        evidence->gaps += after_virgin && entry.kind >= ENTRY_DELETED;
        after_virgin = entry.kind == ENTRY_VIRGIN || (after_virgin && entry.kind < ENTRY_DELETED);
        if (entry.kind == ENTRY_FILE) {
            reading->entries[reading->count++] = entry;
        } else if (entry.kind == ENTRY_DELETED &&
                   slot_fits(&entry, &reading->dpb, format_directory_blocks(format))) {
            evidence->deleted++;
            reading->lowest_deleted_block =
                lowest_block(&entry, &reading->dpb, reading->lowest_deleted_block);
        }
    }
}

static int compare_entries(const void *a, const void *b)
{
    const slot_t *first = a;
    const slot_t *second = b;
    int order = memcmp(first->key, second->key, ENTRY_KEY_SIZE);
    return order != 0 ? order : first->extent - second->extent;
}

static bool continues_file(const reading_t *reading, unsigned i)
{
    return i > 0 && i < reading->count &&
           memcmp(reading->entries[i - 1].key, reading->entries[i].key, ENTRY_KEY_SIZE) == 0;
}

static bool claim_blocks(const slot_t *entry, const dpb_t *dpb, bool *taken, evidence_t *evidence)
{
    bool alone = true;
    for (unsigned slot = 0; slot < slot_block_count(dpb); slot++) {
        unsigned block = slot_block(entry, dpb, slot);
        if (block != 0) {
            alone = alone && !taken[block];
            taken[block] = true;
            evidence->last_block = block > evidence->last_block ? block : evidence->last_block;
        }
    }
    evidence->first_block = lowest_block(entry, dpb, evidence->first_block);
    return alone;
}

static void judge_entries(reading_t *reading)
{
    const dpb_t *dpb = &reading->dpb;
    unsigned directory_blocks = format_directory_blocks(reading->view.format);
    evidence_t *evidence = reading->evidence;
    bool taken[FORMAT_MAX_BLOCKS] = {0};
    qsort(reading->entries, reading->count, sizeof *reading->entries, compare_entries);
    for (unsigned i = 0; i < reading->count; i++) {
        const slot_t *entry = &reading->entries[i];
        bool continues = continues_file(reading, i);
        unsigned expected = continues ? (entry[-1].extent | dpb->exm) + 1U : 0;
        evidence->files += !continues;
        evidence->gaps += (entry->extent & ~(unsigned)dpb->exm) != expected;
        bool sound =
            slot_fits(entry, dpb, directory_blocks) && claim_blocks(entry, dpb, taken, evidence);
        evidence->sound += sound;
        evidence->faulty += !sound;
        evidence->empty += sound && slot_records(entry, dpb) == 0;
    }
}

/* CP/M also takes the first free block, so blank ones before the first file are the directory's. */
static bool directory_may_be_longer(reading_t *reading)
{
    const format_t *format = reading->view.format;
    unsigned next = format_directory_blocks(format);
    if (reading->evidence->first_block <= next || reading->lowest_deleted_block == next) {
        return false;
    }
    for (unsigned i = 0; i <= format->dpb.blm; i++) {
        int32_t record = sector_map_record(&reading->view, (next << format->dpb.bsh) + i);
        if (record == NO_RECORD || !sample_suits_directory(reading->view.sample, record)) {
            return false;
        }
    }
    return true;
}

typedef struct {
    int32_t last;       /* the record before */
    unsigned records;   /* so far */
    unsigned blank;     /* of those, how many were never written */
    unsigned text;      /* how many are text */
    unsigned text_ends; /* and how many end a text that goes on in them */
} file_walk_t;

static void judge_start(const reading_t *reading, const slot_t *entry, int32_t record)
{
    const sample_t *sample = reading->view.sample;
    if (memcmp(entry->key + ENTRY_TYPE_AT, "COM", 3) == 0) {
        uint8_t opcode = sample->records[record].bytes[0] ^ sample->flip;
        reading->evidence->right_ends += opcode == OPCODE_JUMP || opcode == OPCODE_LOAD_SP;
        reading->evidence->wrong_ends += sample_content(sample, record) == CONTENT_TEXT;
    }
}

static void judge_end(const reading_t *reading, const file_walk_t *walk)
{
    if (walk->last == NO_RECORD) {
        return;
    }
    bool ends_text = sample_content(reading->view.sample, walk->last) == CONTENT_TEXT_END;
    bool is_text = walk->text + walk->text_ends == walk->records;
    /* A file of E5h bytes may have a last record that is padded with something else. */
    reading->evidence->patchy += walk->blank > 0 && walk->blank + 1 < walk->records;
    reading->evidence->right_ends += is_text && ends_text;
    reading->evidence->wrong_ends += !is_text && 2 * walk->text > walk->records;
}

static void walk_record(reading_t *reading, file_walk_t *walk, int32_t record, bool starts_sector)
{
    const sample_t *sample = reading->view.sample;
    evidence_t *evidence = reading->evidence;
    evidence->records++;
    evidence->missing += record == NO_RECORD;
    if (record != NO_RECORD) {
        content_t content = sample_content(sample, record);
        bool is_join = starts_sector && walk->last != NO_RECORD && sample->pairs;
        unsigned weight = is_join ? sample_join(sample, walk->last, record) : 0;
        evidence->blank += content == CONTENT_VIRGIN;
        evidence->continuity += weight;
        evidence->joins += is_join;
        evidence->smooth += is_join && weight > 0;
        walk->records++;
        walk->blank += content == CONTENT_VIRGIN;
        walk->text += content == CONTENT_TEXT;
        walk->text_ends += content == CONTENT_TEXT_END;
    }
    walk->last = record;
}

static void mark_tracks(reading_t *reading, unsigned block)
{
    const format_t *format = reading->view.format;
    unsigned first = (block << format->dpb.bsh) + format->shift * format->sector_size / RECORD_SIZE;
    for (unsigned track = first / format->dpb.spt;
         track <= (first + format->dpb.blm) / format->dpb.spt; track++) {
        reading->has_files[format->dpb.off + track] = true;
    }
}

static void walk_entry(reading_t *reading, file_walk_t *walk, const slot_t *entry)
{
    const format_t *format = reading->view.format;
    const dpb_t *dpb = &reading->dpb;
    unsigned within_sector = format->sector_size / RECORD_SIZE - 1;
    for (unsigned i = 0; i < slot_records(entry, dpb); i++) {
        unsigned block = slot_block(entry, dpb, i >> dpb->bsh);
        if (block == 0 || block > format->dpb.dsm) {
            walk->last = NO_RECORD;
            continue;
        }
        bool starts_sector = (i & within_sector) == 0;
        int32_t record =
            starts_sector || walk->last == NO_RECORD
                ? sector_map_record(&reading->view, (block << dpb->bsh) + (i & dpb->blm))
                : walk->last + 1;
        if (i == 0 && entry->extent <= dpb->exm && record != NO_RECORD) {
            judge_start(reading, entry, record);
        }
        if ((i & dpb->blm) == 0) {
            /* The file says what comes before this block, in place of the block before. */
            int32_t before = sector_map_record(&reading->view, (block << dpb->bsh) - 1);
            reading->evidence->order_gain +=
                order_gain_of_join(reading->view.sample, walk->last, before, record);
            mark_tracks(reading, block);
        }
        walk_record(reading, walk, record, starts_sector);
    }
}

static void walk_files(reading_t *reading)
{
    file_walk_t walk = {.last = NO_RECORD};
    for (unsigned i = 0; i < reading->count; i++) {
        evidence_t *evidence = reading->evidence;
        unsigned before = evidence->blank + evidence->missing;
        walk_entry(reading, &walk, &reading->entries[i]);
        unsigned lapses = evidence->blank + evidence->missing - before;
        evidence->lapses += lapses < MOST_LAPSES_PER_ENTRY ? lapses : MOST_LAPSES_PER_ENTRY;
        if (!continues_file(reading, i + 1)) {
            judge_end(reading, &walk);
            walk = (file_walk_t){.last = NO_RECORD};
        }
    }
}

/* Stops counting when it is clear that the disk is not blank. */
static unsigned count_stray_records(reading_t *reading)
{
    const format_t *format = reading->view.format;
    uint32_t end = (format->dpb.dsm + 1U) << format->dpb.bsh;
    unsigned stray = 0;
    for (uint32_t i = format_directory_blocks(format) << format->dpb.bsh;
         i < end && stray <= MOST_STRAY_RECORDS; i++) {
        int32_t record = sector_map_record(&reading->view, i);
        stray +=
            record != NO_RECORD && sample_content(reading->view.sample, record) > CONTENT_UNIFORM;
    }
    return stray;
}

bool evidence_shows_directory(const evidence_t *evidence)
{
    unsigned telling = evidence->sound - evidence->empty + evidence->deleted;
    unsigned good = evidence->sound + evidence->deleted + evidence->unused;
    return good > evidence->junk + evidence->faulty &&
           evidence->junk <= telling * MOST_JUNK_PER_FILE;
}

bool evidence_is_blank(const evidence_t *evidence)
{
    return evidence->files + evidence->deleted == 0 && evidence->stray <= MOST_STRAY_RECORDS;
}

bool evidence_gather(const sample_t *sample, candidate_t *candidate, bool always)
{
    evidence_t *evidence = &candidate->evidence;
    *evidence = (evidence_t){.exact_geometry = evidence->exact_geometry,
                             .misfits = evidence->misfits,
                             .other_lead = evidence->other_lead,
                             .in_bios = evidence->in_bios};
    reading_t reading;
    reading.view = sector_map_of(sample, &candidate->format, candidate->raw_order);
    reading.dpb = format_bdos_dpb(&candidate->format);
    reading.evidence = evidence;
    memset(reading.has_files, false, sizeof reading.has_files);
    reading.count = reading.lowest_deleted_block = 0;
    read_directory(&reading);
    judge_entries(&reading);
    bool makes_sense = evidence_shows_directory(evidence);
    if (!makes_sense && !always) {
        return false;
    }
    if (evidence->files + evidence->deleted == 0) {
        evidence->stray = count_stray_records(&reading);
        return makes_sense && evidence_is_blank(evidence);
    }
    evidence->may_be_longer = directory_may_be_longer(&reading);
    walk_files(&reading);
    evidence->order_gain +=
        sample->pairs ? order_gain_of_disk(&reading.view, reading.has_files) : 0;
    return makes_sense;
}

static unsigned head_start(const candidate_t *candidate)
{
    const evidence_t *evidence = &candidate->evidence;
    bool is_known = candidate->origin <= ORIGIN_CATALOGUE;
    unsigned for_being_known =
        evidence->exact_geometry ? FOR_CATALOGUE : FOR_CATALOGUE_OF_OTHER_SIZE;
    return (is_known ? for_being_known : 0U) +
           (is_known && candidate->format.standard && evidence->misfits == 0 ? FOR_STANDARD : 0U) +
           (evidence->exact_geometry ? FOR_EXACT_GEOMETRY : 0U) +
           (evidence->in_bios ? FOR_BIOS : 0U);
}

int evidence_score(const candidate_t *candidate)
{
    const evidence_t *e = &candidate->evidence;
    bool follows_directory = e->first_block == format_directory_blocks(&candidate->format);
    unsigned in_favour = head_start(candidate) + (e->sound - e->empty) * FOR_SOUND_ENTRY +
                         e->empty * FOR_EMPTY_ENTRY + e->deleted * FOR_DELETED_ENTRY +
                         (follows_directory ? FOR_FIRST_BLOCK : 0U) + e->right_ends * FOR_RIGHT_END;
    unsigned against = e->faulty * AGAINST_FAULTY_ENTRY + e->junk * AGAINST_JUNK_ENTRY +
                       e->unreadable * AGAINST_UNREADABLE_RECORD + e->gaps * AGAINST_GAP +
                       (e->may_be_longer ? AGAINST_SHORT_DIRECTORY : 0U) +
                       e->lapses * AGAINST_LAPSE +
                       (e->blank > candidate->format.dpb.blm ? AGAINST_BLANK_BLOCK : 0U) +
                       e->wrong_ends * AGAINST_WRONG_END + e->stray + e->misfits * AGAINST_MISFIT;
    return (int)in_favour - (int)against + e->order_gain;
}
