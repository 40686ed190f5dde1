#include "images/detect/sample.h"

#include "images/uniform.h"

#include <stdlib.h>
#include <string.h>

enum {
    SECTOR_IDS = 256,
    MOST_RAW_RECORDS = DISK_MAX_CYLINDERS * DISK_MAX_HEADS * FORMAT_MAX_RECORDS,
    END_OF_TEXT = 0x1A,
    PARITY = 0x80,
    INVERTED = 0xFF,
    FOR_PLAIN_NAME = 1000,
};

static unsigned usable_records(const sector_t *sector)
{
    size_t records = sector->size / RECORD_SIZE;
    return sector->flags & SECTOR_NO_DATA || records > UINT8_MAX ? 0 : (unsigned)records;
}

static size_t count_records(const disk_t *disk)
{
    size_t count = 0;
    for (unsigned i = 0; i < disk->cylinders * disk->heads; i++) {
        const track_t *track = &disk->tracks[i / disk->heads][i % disk->heads];
        for (unsigned s = 0; s < track->count; s++) {
            count += usable_records(&track->sectors[s]);
        }
    }
    return count;
}

/* In the order of their IDs; of two with one ID, the first that has no fault. */
static void add_track(sample_t *sample, const track_t *track, int32_t *first_records)
{
    const sector_t *by_id[SECTOR_IDS] = {0};
    for (unsigned s = 0; s < track->count; s++) {
        const sector_t *sector = &track->sectors[s];
        const sector_t **kept = &by_id[sector->id.number];
        if (usable_records(sector) > 0 && (!*kept || ((*kept)->flags != 0 && sector->flags == 0))) {
            *kept = sector;
        }
    }
    for (unsigned id = 0; id < SECTOR_IDS; id++) {
        unsigned records = by_id[id] ? usable_records(by_id[id]) : 0;
        first_records[id] = records > 0 ? sample->count : NO_RECORD;
        for (unsigned i = 0; i < records; i++) {
            sample->records[sample->count++] = (record_t){
                .bytes = by_id[id]->data + i * RECORD_SIZE, .sector_records = (uint8_t)records};
        }
    }
}

static bool open_disk(sample_t *sample, const disk_t *disk)
{
    size_t tracks = (size_t)disk->cylinders * disk->heads;
    sample->survey = survey_disk(disk);
    sample->records = calloc(count_records(disk) + 1, sizeof *sample->records);
    sample->first_records = calloc(tracks * SECTOR_IDS + 1, sizeof *sample->first_records);
    if (!sample->records || !sample->first_records) {
        return false;
    }
    for (size_t i = 0; i < tracks; i++) {
        add_track(sample, &disk->tracks[i / disk->heads][i % disk->heads],
                  sample->first_records + i * SECTOR_IDS);
    }
    return true;
}

static bool open_raw(sample_t *sample, const specimen_t *specimen, size_t start)
{
    size_t count = specimen->size > start ? (specimen->size - start) / RECORD_SIZE : 0;
    count = count < MOST_RAW_RECORDS ? count : MOST_RAW_RECORDS;
    sample->records = calloc(count + 1, sizeof *sample->records);
    for (size_t i = 0; sample->records && i < count; i++) {
        sample->records[sample->count++].bytes = specimen->bytes + start + i * RECORD_SIZE;
    }
    return sample->records != NULL;
}

bool sample_open(sample_t *sample, const specimen_t *specimen, uint32_t header, bool inverted)
{
    *sample = (sample_t){.specimen = *specimen, .flip = inverted ? INVERTED : 0};
    return specimen->disk ? open_disk(sample, specimen->disk)
                          : open_raw(sample, specimen, header % RECORD_SIZE);
}

void sample_close(sample_t *sample)
{
    free(sample->records);
    free(sample->first_records);
    free(sample->pairs);
    free(sample->quads);
    *sample = (sample_t){0};
}

static content_t classify(const uint8_t *bytes, uint8_t flip)
{
    if (is_uniform(bytes, RECORD_SIZE) && (bytes[0] ^ flip) != END_OF_TEXT) {
        return (bytes[0] ^ flip) == FORMAT_FILLER ? CONTENT_VIRGIN : CONTENT_UNIFORM;
    }
    for (unsigned i = 0; i < RECORD_SIZE; i++) {
        /* WordStar sets bit 7 of letters. */
        unsigned letter = (bytes[i] ^ flip) & (unsigned)~PARITY;
        if (letter < ' ' && (letter < '\t' || letter > '\r')) {
            return (bytes[i] ^ flip) == END_OF_TEXT ? CONTENT_TEXT_END : CONTENT_BINARY;
        }
    }
    return CONTENT_TEXT;
}

content_t sample_content(const sample_t *sample, int32_t record)
{
    record_t *known = &sample->records[record];
    if (known->content == CONTENT_UNKNOWN) {
        known->content = (uint8_t)classify(known->bytes, sample->flip);
    }
    return (content_t)known->content;
}

slot_t sample_entry(const sample_t *sample, int32_t record, unsigned index)
{
    return slot_at(sample->records[record].bytes + index * FORMAT_ENTRY_SIZE, sample->flip);
}

bool sample_suits_directory(const sample_t *sample, int32_t record)
{
    bool has_junk = false;
    for (unsigned i = 0; i < ENTRIES_PER_RECORD && !has_junk; i++) {
        has_junk = sample_entry(sample, record, i).kind == ENTRY_JUNK;
    }
    return !has_junk || sample_directory_entries(sample, record) > 0;
}

unsigned sample_directory_entries(const sample_t *sample, int32_t record)
{
    unsigned files = 0;
    unsigned junk = 0;
    for (unsigned i = 0; i < ENTRIES_PER_RECORD && junk <= 1; i++) {
        slot_kind_t kind = sample_entry(sample, record, i).kind;
        files += kind >= ENTRY_DELETED;
        junk += kind == ENTRY_JUNK;
    }
    return junk <= 1 ? files : 0;
}

/* Fonts and pictures can pass for entries by the hundred, but not for ones with plain names. */
static unsigned weigh_entries(const sample_t *sample, int32_t record)
{
    unsigned weight = sample_directory_entries(sample, record);
    for (unsigned i = 0; weight > 0 && i < ENTRIES_PER_RECORD; i++) {
        const uint8_t *stored = sample->records[record].bytes + i * FORMAT_ENTRY_SIZE;
        if (slot_has_plain_name(stored, sample->flip) &&
            sample_entry(sample, record, i).kind >= ENTRY_DELETED) {
            weight += FOR_PLAIN_NAME;
        }
    }
    return weight;
}

void sample_find_directories(sample_t *sample)
{
    size_t entries[2] = {0};
    size_t blanks[2] = {0};
    for (int32_t record = 0; record < sample->count; record++) {
        const uint8_t *bytes = sample->records[record].bytes;
        bool uniform = is_uniform(bytes, RECORD_SIZE);
        for (unsigned way = 0; way < 2; way++) {
            sample->flip = way ? INVERTED : 0;
            entries[way] += uniform ? 0 : weigh_entries(sample, record);
            blanks[way] += uniform && (bytes[0] ^ sample->flip) == FORMAT_FILLER;
        }
    }
    bool inverted = entries[0] + entries[1] > 0 ? entries[1] > entries[0] : blanks[1] > blanks[0];
    sample->flip = inverted ? INVERTED : 0;
    for (int32_t record = 0; record < sample->count; record++) {
        sample->records[record].entries = (uint8_t)sample_directory_entries(sample, record);
    }
}

sector_map_t sector_map_of(const sample_t *sample, const format_t *format, raw_order_t order)
{
    return (sector_map_t){.sample = sample, .format = format, .order = order};
}

int32_t sample_sector(const sample_t *sample, unsigned cylinder, unsigned head, unsigned id)
{
    const disk_t *disk = sample->specimen.disk;
    if (cylinder >= disk->cylinders || head >= disk->heads || id >= SECTOR_IDS) {
        return NO_RECORD;
    }
    return sample->first_records[((size_t)cylinder * disk->heads + head) * SECTOR_IDS + id];
}

static int32_t disk_sector(const sector_map_t *view, unsigned index, unsigned records)
{
    const sample_t *sample = view->sample;
    const sector_place_t *place = &view->place;
    int32_t first = sample_sector(sample, place->cylinder, place->head, place->id.number + index);
    return first != NO_RECORD && sample->records[first].sector_records >= records ? first
                                                                                  : NO_RECORD;
}

int32_t sector_map_sector(sector_map_t *view, unsigned track, unsigned index)
{
    const disk_t *disk = view->sample->specimen.disk;
    if (view->track != track + 1) {
        if (!format_place_physical(view->format, track, 0, &view->place)) {
            return NO_RECORD;
        }
        view->track = track + 1;
        view->offset = disk ? 0 : raw_track_offset(view->format, view->order, track);
    }
    unsigned records = 1U << view->place.id.size_code;
    if (disk) {
        return disk_sector(view, index, records);
    }
    size_t first = view->offset / RECORD_SIZE + (size_t)index * records;
    return first + records <= (size_t)view->sample->count ? (int32_t)first : NO_RECORD;
}

int32_t sector_map_record(sector_map_t *view, uint32_t record)
{
    const format_t *format = view->format;
    unsigned size_code = (unsigned)__builtin_ctz(format->sector_size / RECORD_SIZE);
    unsigned track;
    unsigned index;
    int32_t first = format_locate(format, record >> size_code, &track, &index)
                        ? sector_map_sector(view, track, index)
                        : NO_RECORD;
    return first == NO_RECORD ? NO_RECORD : first + (int32_t)(record & ((1U << size_code) - 1));
}
