#include "images/detect/hard_evidence.h"

#include "images/cpmfs/entry.h"
#include "images/hard_disk.h"
#include "images/uniform.h"

#include <string.h>

enum { MOST_JUNK = 24, MOST_FILES_READ = 48, MOST_SOUND_SCORED = 50, LEAST_RUN = 32 };
enum { MOST_STARTS = 6, LARGEST_BLOCK = 16384 };

typedef enum { NEVER_USED, ERASED, SPECIAL, IN_USE, JUNK } kind_t;

typedef struct {
    const window_t *window;
    const format_t *format;
    evidence_t *evidence;
    unsigned files_read;
    unsigned lowest; /* the first block that any entry names, even an erased one */
    uint8_t taken[HARD_MAX_BLOCKS / 8];
} scales_t;

static kind_t kind_of(const uint8_t *entry)
{
    bool is_named = name_is_printable(entry + AT_NAME) && (entry[AT_NAME] & ~ATTRIBUTE_BIT) != ' ';
    bool is_file = is_named && entry[AT_EX] < EXTENTS_IN_S2 && entry[AT_RC] <= EXTENT_RECORDS;
    if (entry[AT_USER] == USER_FREE) {
        return is_file ? ERASED : NEVER_USED;
    }
    if (entry[AT_USER] == USER_STAMPS ||
        (entry[AT_USER] == USER_LABEL && name_is_printable(entry + AT_NAME)) ||
        (entry[AT_USER] >= PASSWORD_USERS && entry[AT_USER] <= CPMFS_MAX_USER && is_named &&
         entry[AT_RC] == 0)) {
        return SPECIAL;
    }
    return entry[AT_USER] <= CPMFS_MAX_USER && is_file ? IN_USE : JUNK;
}

static bool read_at(const window_t *window, uint64_t offset, uint8_t bytes[RECORD_SIZE])
{
    memset(bytes, FORMAT_FILLER, RECORD_SIZE);
    return window->start + offset + RECORD_SIZE <= window->end &&
           source_read(window->source, window->start + offset, bytes, RECORD_SIZE) == RECORD_SIZE;
}

static bool read_record(const scales_t *scales, uint32_t record, uint8_t bytes[RECORD_SIZE])
{
    uint32_t place = UINT32_MAX;
    hard_disk_place(scales->format, record, &place);
    return read_at(scales->window, scales->format->raw_header + (uint64_t)place * RECORD_SIZE,
                   bytes);
}

static bool is_text(const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        int character = bytes[i] & ~ATTRIBUTE_BIT;
        if (character < ' ' && (character < '\t' || character > '\r')) {
            return false;
        }
    }
    return true;
}

/* A wrong start or skew shows at the ends of files: they are blank, or a text has no end. */
static void weigh_ends(scales_t *scales, uint32_t first, uint32_t last, bool is_whole_file)
{
    evidence_t *evidence = scales->evidence;
    uint8_t start[RECORD_SIZE], end[RECORD_SIZE];
    if (!read_record(scales, first, start) || !read_record(scales, last, end)) {
        return;
    }
    bool is_blank = is_uniform(start, RECORD_SIZE) && start[0] == FORMAT_FILLER;
    evidence->records += 2;
    evidence->blank +=
        is_blank + (unsigned)(is_uniform(end, RECORD_SIZE) && end[0] == FORMAT_FILLER);
    if (is_whole_file && !is_blank && first != last && is_text(start, RECORD_SIZE)) {
        const uint8_t *stop = memchr(end, END_OF_TEXT, RECORD_SIZE);
        stop = stop ? stop : memchr(end, 0, RECORD_SIZE);
        ++*(is_text(end, stop ? (size_t)(stop - end) : RECORD_SIZE) ? &evidence->right_ends
                                                                    : &evidence->wrong_ends);
    }
}

static unsigned block_of(const format_t *format, const uint8_t *entry, unsigned pointer)
{
    const uint8_t *blocks = entry + AT_BLOCKS;
    if (!format_has_wide_blocks(format)) {
        return blocks[pointer];
    }
    return pointer < CPMFS_MAX_POINTERS / 2
               ? blocks[2 * pointer] | (unsigned)blocks[2 * pointer + 1] << 8
               : 0;
}

static bool lacks_record(const scales_t *scales, uint32_t record)
{
    uint32_t place;
    return hard_disk_place(scales->format, record, &place) &&
           scales->window->start + scales->format->raw_header + (place + 1ULL) * RECORD_SIZE >
               scales->window->end;
}

static void weigh_file_entry(scales_t *scales, const uint8_t *entry)
{
    const dpb_t *dpb = &scales->format->dpb;
    evidence_t *evidence = scales->evidence;
    unsigned records = (entry[AT_EX] & dpb->exm) * (unsigned)EXTENT_RECORDS + entry[AT_RC];
    unsigned needed = (records + dpb->blm) >> dpb->bsh, named = 0, last = 0;
    bool is_sound = true, is_first = (entry[AT_EX] & ~dpb->exm) == 0 && entry[AT_S2] == 0;
    for (unsigned i = 0; i < CPMFS_MAX_POINTERS; i++) {
        unsigned block = block_of(scales->format, entry, i);
        if (block != 0) {
            is_sound &= block >= format_directory_blocks(scales->format) && block <= dpb->dsm &&
                        !(scales->taken[block / 8] >> block % 8 & 1);
            scales->taken[block / 8] |= (uint8_t)(1 << block % 8);
            evidence->first_block = evidence->first_block && evidence->first_block < block
                                        ? evidence->first_block
                                        : block;
            evidence->last_block = evidence->last_block > block ? evidence->last_block : block;
            evidence->missing +=
                i < needed &&
                lacks_record(scales, (block << dpb->bsh) +
                                         (i + 1 < needed ? dpb->blm : (records - 1) & dpb->blm));
            named = i + 1;
            last = block;
        }
    }
    is_sound &= named == needed;
    evidence->files += is_first;
    evidence->empty += is_sound && needed == 0;
    ++*(is_sound ? &evidence->sound : &evidence->faulty);
    unsigned first = block_of(scales->format, entry, 0);
    if (is_sound && first != 0 && scales->files_read++ < MOST_FILES_READ) {
        weigh_ends(scales, first << dpb->bsh, (last << dpb->bsh) + ((records - 1) & dpb->blm),
                   is_first && records < (dpb->exm + 1U) * EXTENT_RECORDS);
    }
}

static void note_lowest(scales_t *scales, const uint8_t *entry)
{
    for (unsigned i = 0; i < CPMFS_MAX_POINTERS; i++) {
        unsigned block = block_of(scales->format, entry, i);
        scales->lowest =
            block != 0 && (scales->lowest == 0 || block < scales->lowest) ? block : scales->lowest;
    }
}

/* The BDOS fills a directory from its start, so a long run of entries that were never used comes
 * before no file. */
static void weigh_directory(scales_t *scales)
{
    evidence_t *evidence = scales->evidence;
    uint8_t record[RECORD_SIZE];
    unsigned never_used = 0;
    for (unsigned i = 0;
         i <= scales->format->dpb.drm && evidence->junk <= MOST_JUNK + evidence->sound; i++) {
        if (i % ENTRIES_IN_RECORD == 0) {
            evidence->unreadable += !read_record(scales, i / ENTRIES_IN_RECORD, record);
        }
        const uint8_t *entry = record + i % ENTRIES_IN_RECORD * CPMFS_ENTRY_SIZE;
        kind_t kind = kind_of(entry);
        evidence->unused += kind == NEVER_USED || kind == SPECIAL;
        evidence->deleted += kind == ERASED;
        evidence->junk += kind == JUNK;
        never_used += kind == NEVER_USED;
        if (kind == IN_USE || kind == ERASED) {
            evidence->gaps +=
                never_used >= LEAST_RUN || (never_used >= ENTRIES_IN_RECORD && never_used == i);
            never_used = 0;
            note_lowest(scales, entry);
        }
        if (kind == IN_USE) {
            weigh_file_entry(scales, entry);
        }
    }
}

static bool holds_entries(const uint8_t record[RECORD_SIZE])
{
    for (unsigned i = 0; i < ENTRIES_IN_RECORD; i++) {
        if (kind_of(record + i * CPMFS_ENTRY_SIZE) == JUNK) {
            return false;
        }
    }
    return true;
}

/* The block behind the directory is the first that the BDOS gives to a file. */
static void weigh_first_block(scales_t *scales)
{
    evidence_t *evidence = scales->evidence;
    unsigned first = format_directory_blocks(scales->format);
    uint8_t record[RECORD_SIZE];
    read_record(scales, first << scales->format->dpb.bsh, record);
    evidence->may_be_longer = scales->lowest > first && holds_entries(record);
    evidence->stray =
        scales->lowest == 0 && !is_uniform(record, RECORD_SIZE) && !holds_entries(record);
}

static int score_of(const candidate_t *candidate, unsigned lowest)
{
    const evidence_t *seen = &candidate->evidence;
    unsigned sound = seen->sound - seen->empty;
    return 10 * (int)(sound < MOST_SOUND_SCORED ? sound : MOST_SOUND_SCORED) -
           20 * (int)seen->faulty - 30 * (int)seen->junk -
           100 * (int)(seen->gaps + seen->may_be_longer) + 5 * (int)seen->right_ends -
           10 * (int)(seen->wrong_ends + seen->blank + seen->stray) +
           40 * (lowest == format_directory_blocks(&candidate->format)) +
           30 * seen->exact_geometry - 45 * (candidate->origin == ORIGIN_INFERRED);
}

/* Returns the lowest block in any entry. */
static unsigned weigh(const window_t *window, candidate_t *candidate)
{
    candidate->evidence = (evidence_t){0};
    scales_t scales = {window, &candidate->format, &candidate->evidence, 0, 0, {0}};
    weigh_directory(&scales);
    weigh_first_block(&scales);
    uint64_t size = window->end - window->start;
    candidate->evidence.exact_geometry = candidate->origin != ORIGIN_INFERRED && size > 0 &&
                                         size % raw_size(&candidate->format, RAW_LOGICAL) == 0;
    candidate->score = score_of(candidate, scales.lowest);
    return scales.lowest;
}

void hard_weigh(const window_t *window, candidate_t *candidate)
{
    weigh(window, candidate);
}

/* How many entries in a row, from `offset` on, could be a directory's. */
static unsigned run_of_entries(const window_t *window, uint64_t offset)
{
    unsigned run = 0, junk = 0;
    uint8_t record[RECORD_SIZE];
    while (run < HARD_MAX_ENTRIES && junk < 2 &&
           read_at(window, offset + run * CPMFS_ENTRY_SIZE, record)) {
        junk = holds_entries(record) ? 0 : junk + 1;
        run += ENTRIES_IN_RECORD;
    }
    return run - junk * ENTRIES_IN_RECORD;
}

static bool make_format(const window_t *window, uint64_t offset, file_system_t fs, format_t *format)
{
    enum { USUAL_SECTOR = 512, USUAL_TRACK = 16384 };
    uint64_t blocks = (window->end - window->start - offset) / fs.block_size;
    fs.blocks = blocks < HARD_MAX_BLOCKS ? (unsigned)blocks : HARD_MAX_BLOCKS;
    fs.entries = fs.directory_blocks * fs.block_size / CPMFS_ENTRY_SIZE;
    *format = (format_t){.name = "inferred",
                         .description = "a hard disk, inferred from its contents",
                         .raw_header = offset < USUAL_SECTOR ? (uint32_t)offset : 0};
    offset -= format->raw_header;
    return format_set_linear(format, offset % USUAL_SECTOR ? RECORD_SIZE : USUAL_SECTOR,
                             USUAL_TRACK, offset, &fs, NULL);
}

/* The directory ends where the first file begins, or sooner where the entries do. */
static void try_block_size(const window_t *window, uint64_t offset, unsigned run,
                           unsigned block_size, candidate_t *best)
{
    unsigned most = run * CPMFS_ENTRY_SIZE / block_size;
    file_system_t fs = {.block_size = block_size,
                        .directory_blocks = most < FORMAT_MAX_DIRECTORY_BLOCKS
                                                ? most
                                                : FORMAT_MAX_DIRECTORY_BLOCKS};
    candidate_t trial = {.origin = ORIGIN_INFERRED};
    if (most == 0 || !make_format(window, offset, fs, &trial.format)) {
        return;
    }
    unsigned lowest = weigh(window, &trial);
    fs.directory_blocks = lowest > 0 && lowest < fs.directory_blocks ? lowest : fs.directory_blocks;
    for (fs.extents_per_entry = trial.format.dpb.exm + 1U; fs.extents_per_entry > 0;
         fs.extents_per_entry /= 2) {
        if (make_format(window, offset, fs, &trial.format) && weigh(window, &trial) > 0 &&
            (best->evidence.sound == 0 || trial.score > best->score)) {
            *best = trial;
        }
    }
}

bool hard_infer(const window_t *window, uint64_t most_reserved, candidate_t *candidate)
{
    *candidate = (candidate_t){0};
    uint8_t record[RECORD_SIZE];
    unsigned starts = 0;
    for (uint64_t offset = 0;
         offset <= most_reserved && starts < MOST_STARTS && read_at(window, offset, record);
         offset += RECORD_SIZE) {
        unsigned run = kind_of(record) != NEVER_USED && holds_entries(record)
                           ? run_of_entries(window, offset)
                           : 0;
        if (run < LEAST_RUN) {
            continue;
        }
        for (unsigned block_size = 1024; block_size <= LARGEST_BLOCK; block_size *= 2) {
            try_block_size(window, offset, run, block_size, candidate);
        }
        const evidence_t *seen = &candidate->evidence;
        starts = seen->sound > 2 && seen->faulty + seen->junk == 0 ? MOST_STARTS : starts + 1;
        offset += run * CPMFS_ENTRY_SIZE - RECORD_SIZE;
    }
    return candidate->evidence.sound > 0;
}
