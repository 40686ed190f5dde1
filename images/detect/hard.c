#include "images/detect/hard.h"

#include "images/detect/hard_evidence.h"
#include "images/label.h"

#include <string.h>

enum { MEGABYTE = 1 << 20, MOST_FLOPPY_BYTES = 2880 << 10, SLICES_SEARCHED = 16, MODEL_BONUS = 20 };

/* The sizes of slices: CP/M 2.2's largest drive, and that with RomWBW's older system area. */
static const uint32_t strides[] = {8 * MEGABYTE, 8320 << 10};

/* The types of a PC's partitions that hold CP/M, with the format that one stands for. */
static const struct {
    uint8_t type;
    const char *format;
} partition_types[] = {{0x2E, "romwbw-hd1k"}, {0x52, ""}};

/* A format for a card's first slice has this behind the name of the others' format. */
static const char first_slice_suffix[] = "-a";

typedef struct {
    const hard_specimen_t *specimen;
    window_t all;          /* the slices */
    const char *partition; /* the format that their partition stands for, or NULL without one */
    uint64_t stride;
    unsigned count;
    detection_t model; /* of the first slice that has files, or else of the first */
    unsigned model_slice;
} card_t;

static uint64_t sectors_at(const uint8_t *bytes)
{
    enum { SECTOR_SIZE = 512 };
    return (bytes[0] | bytes[1] << 8 | bytes[2] << 16 | (uint64_t)bytes[3] << 24) * SECTOR_SIZE;
}

/* Slices lie in a partition of their own, or else before the first partition of another system. */
static void read_partitions(card_t *card)
{
    enum {
        AT_TABLE = 446,
        ENTRY_SIZE = 16,
        AT_MARK = 510,
        AT_TYPE = 4,
        AT_START = 8,
        AT_SIZE = 12
    };
    const window_t whole = card->all;
    uint8_t sector[AT_MARK + 2];
    if (source_read(whole.source, whole.start, sector, sizeof sector) < sizeof sector ||
        memcmp(sector + AT_MARK, "\x55\xAA", 2) != 0) {
        return;
    }
    for (const uint8_t *entry = sector + AT_TABLE; entry < sector + AT_MARK; entry += ENTRY_SIZE) {
        uint64_t start = whole.start + sectors_at(entry + AT_START),
                 end = start + sectors_at(entry + AT_SIZE);
        if (entry[0] & 0x7F || entry[AT_TYPE] == 0 || start == whole.start || start >= whole.end) {
            continue;
        }
        for (size_t i = 0; i < sizeof partition_types / sizeof *partition_types; i++) {
            if (entry[AT_TYPE] == partition_types[i].type) {
                card->all = (window_t){whole.source, start, end < whole.end ? end : whole.end};
                card->partition = partition_types[i].format;
                return;
            }
        }
        if (start >= whole.start + strides[0] && start < card->all.end) {
            card->all.end = start;
        }
    }
}

static uint64_t directory_offset(const format_t *format)
{
    return raw_track_offset(format, RAW_LOGICAL, format->dpb.off) +
           (uint64_t)format->shift * format->sector_size;
}

static bool has_files(const candidate_t *candidate)
{
    const evidence_t *seen = &candidate->evidence;
    return seen->sound > seen->empty && seen->junk <= seen->sound && seen->faulty <= seen->sound;
}

static bool is_empty(const candidate_t *candidate)
{
    const evidence_t *seen = &candidate->evidence;
    return seen->sound == seen->empty && seen->junk + seen->faulty + seen->unreadable == 0;
}

/* Whether both give the same files, whatever their sizes. */
static bool read_alike(const format_t *a, const format_t *b)
{
    bool same_skew = (format_skew_factor(a) == 1 && format_skew_factor(b) == 1) ||
                     (a->sectors == b->sectors && memcmp(a->skew, b->skew, a->sectors) == 0);
    return same_skew && directory_offset(a) == directory_offset(b) && a->dpb.bsh == b->dpb.bsh &&
           a->dpb.exm == b->dpb.exm && a->dpb.drm == b->dpb.drm;
}

static void consider(detection_t *detection, const candidate_t *candidate)
{
    unsigned at = 0;
    for (; at < detection->count && detection->candidates[at].score >= candidate->score; at++) {
        if (read_alike(&detection->candidates[at].format, &candidate->format)) {
            return;
        }
    }
    if (at < DETECT_MAX_CANDIDATES) {
        detection->count += detection->count < DETECT_MAX_CANDIDATES;
        memmove(&detection->candidates[at + 1], &detection->candidates[at],
                (detection->count - 1 - at) * sizeof *candidate);
        detection->candidates[at] = *candidate;
    }
}

static void consider_catalogue(const card_t *card, const window_t *window, detection_t *detection)
{
    const catalogue_t *catalogue = card->specimen->catalogue;
    for (const format_t *format = catalogue->formats;
         format && format < catalogue->formats + catalogue->count; format++) {
        if (!format_is_hard(format) || directory_offset(format) >= MEGABYTE) {
            continue;
        }
        candidate_t candidate = {.format = *format, .origin = ORIGIN_CATALOGUE};
        hard_weigh(window, &candidate);
        bool is_partitions = card->partition && strcmp(card->partition, format->name) == 0;
        candidate.evidence.exact_geometry |= is_partitions;
        candidate.score += is_partitions ? MODEL_BONUS : 0;
        if (has_files(&candidate) || (is_empty(&candidate) && candidate.evidence.exact_geometry)) {
            consider(detection, &candidate);
        }
    }
}

static const char *doubt_of(const detection_t *detection)
{
    const candidate_t *best = &detection->candidates[0];
    const evidence_t *seen = &best->evidence;
    if (detection->count > 1 && detection->candidates[1].score == best->score &&
        !read_alike(&best->format, &detection->candidates[1].format)) {
        return has_files(best) ? "another format fits as well"
                               : "it has no files, and several formats have its size";
    }
    if (seen->junk > 0 || 8 * seen->faulty > seen->sound || seen->gaps > 0) {
        return "its directory has faults";
    }
    if (seen->may_be_longer ||
        (best->origin == ORIGIN_INFERRED &&
         (seen->sound < 2 || seen->first_block != format_directory_blocks(&best->format)))) {
        return "the length of its directory is not certain";
    }
    if (seen->stray > 0) {
        return "its directory is empty, but it has been used";
    }
    return seen->wrong_ends > seen->right_ends || 4 * seen->blank > seen->records
               ? "its files do not end as they should"
               : NULL;
}

static void conclude(detection_t *detection, certainty_t certainty, const char *verdict)
{
    detection->certainty = certainty;
    problem_set(&detection->verdict, "%s", verdict);
}

static void judge(detection_t *detection)
{
    const char *doubt = detection->count > 0 ? doubt_of(detection) : NULL;
    if (detection->count == 0) {
        conclude(detection, CERTAINTY_NOT_CPM, "it has no CP/M directory");
    } else if (doubt) {
        conclude(detection, CERTAINTY_GUESS, doubt);
    } else {
        conclude(detection, CERTAINTY_SURE,
                 has_files(&detection->candidates[0])
                     ? "the directory and the files agree with it"
                     : "it has no files, and no other format has its size or its partition");
    }
}

static void take_as_given(const window_t *window, const format_t *format, origin_t origin,
                          detection_t *detection)
{
    *detection = (detection_t){.count = 1, .candidates = {{.format = *format, .origin = origin}}};
    hard_weigh(window, &detection->candidates[0]);
    conclude(detection, CERTAINTY_SURE,
             origin == ORIGIN_USER ? "it was named by the user" : "the image records it");
    const evidence_t *seen = &detection->candidates[0].evidence;
    if (origin != ORIGIN_USER && seen->junk + seen->faulty > seen->sound) {
        conclude(detection, CERTAINTY_GUESS,
                 "the image records it, but the directory does not agree");
    }
}

static bool take_mark(const card_t *card, const window_t *window, detection_t *detection)
{
    const image_source_t *source = window->source;
    format_t marked;
    if (window->start >= source->held ||
        !label_read(&(specimen_t){.bytes = source->bytes + window->start,
                                  .size = source->held - (size_t)window->start},
                    card->specimen->catalogue, &marked) ||
        !format_is_hard(&marked)) {
        return false;
    }
    take_as_given(window, &marked, ORIGIN_IMAGE, detection);
    return detection->certainty == CERTAINTY_SURE;
}

static window_t window_of(const card_t *card, uint64_t stride, unsigned slice)
{
    window_t window = {card->all.source, card->all.start + slice * stride, card->all.end};
    window.end = window.start + stride < window.end ? window.start + stride : window.end;
    return window;
}

/* Files that lie within the first 8 MB are in a slice, if another follows or the blocks are small.
 * Taking a disk for smaller than it is does no harm. */
static void cut_to_a_slice(const card_t *card, candidate_t *inferred)
{
    enum { LARGEST_SLICE_BLOCK = 4096 };
    uint64_t size = card->all.end - card->all.start, offset = directory_offset(&inferred->format);
    unsigned block_size = format_block_size(&inferred->format);
    int best = 0;
    candidate_t cut = *inferred;
    for (size_t i = 0; i < sizeof strides / sizeof *strides && size >= strides[i] + MEGABYTE; i++) {
        window_t first = window_of(card, strides[i], 0), second = window_of(card, strides[i], 1);
        candidate_t trial, next;
        bool is_followed = hard_infer(&second, offset, &next) && has_files(&next);
        int merit = 4 * is_followed + (is_followed && directory_offset(&next.format) == offset) +
                    (block_size <= LARGEST_SLICE_BLOCK ? 1 + (size % strides[i] == 0) : 0);
        if (merit > best &&
            offset + (inferred->evidence.last_block + 1ULL) * block_size <= strides[i] &&
            hard_infer(&first, offset, &trial)) {
            best = merit;
            cut = trial;
        }
    }
    *inferred = cut;
}

static void examine(const card_t *card, const window_t *window, bool is_whole,
                    detection_t *detection)
{
    *detection = (detection_t){0};
    if (take_mark(card, window, detection)) {
        return;
    }
    detection->count = 0;
    consider_catalogue(card, window, detection);
    judge(detection);
    candidate_t inferred;
    bool is_settled =
        detection->certainty == CERTAINTY_SURE && has_files(&detection->candidates[0]);
    if (!is_settled && card->all.end - card->all.start > MOST_FLOPPY_BYTES &&
        hard_infer(window,
                   is_whole ? MEGABYTE : directory_offset(&card->model.candidates[0].format),
                   &inferred) &&
        has_files(&inferred)) {
        if (is_whole) {
            cut_to_a_slice(card, &inferred);
        }
        consider(detection, &inferred);
        judge(detection);
    }
}

/* A card whose first slice has no files may have them in a later one. */
static void find_model(card_t *card)
{
    examine(card, &card->all, true, &card->model);
    const candidate_t *best = &card->model.candidates[0];
    if (card->model.count > 0 && (has_files(best) || best->origin == ORIGIN_IMAGE)) {
        return;
    }
    for (unsigned slice = 1; slice < SLICES_SEARCHED; slice++) {
        for (size_t i = 0; i < sizeof strides / sizeof *strides; i++) {
            window_t window = window_of(card, strides[i], slice);
            detection_t later = {0};
            if (window.start < window.end) {
                consider_catalogue(card, &window, &later);
                judge(&later);
            }
            if (later.certainty == CERTAINTY_SURE && has_files(&later.candidates[0]) &&
                raw_size(&later.candidates[0].format, RAW_LOGICAL) == strides[i]) {
                card->model = later;
                card->model_slice = slice;
                return;
            }
        }
    }
}

/* A format with a header or a long reserved area describes one slice, wherever that is. */
static void count_slices(card_t *card, const format_t *format)
{
    uint64_t size = card->all.end - card->all.start;
    card->stride = raw_size(format, RAW_LOGICAL);
    uint64_t count = size / card->stride + (size % card->stride >= MEGABYTE);
    bool repeats = format->raw_header == 0 && directory_offset(format) < MEGABYTE && count > 1;
    card->count = !repeats ? 1 : count < HARD_MAX_SLICES ? (unsigned)count : HARD_MAX_SLICES;
}

/* The model's format as it applies to a slice. The last of a card may be smaller than the rest. */
static format_t format_for(const card_t *card, unsigned slice, const window_t *window)
{
    format_t format = card->model.candidates[0].format;
    char name[FORMAT_NAME_SIZE + sizeof first_slice_suffix];
    size_t length = strlen(format.name), suffix = strlen(first_slice_suffix);
    bool is_first =
        length > suffix && strcmp(format.name + length - suffix, first_slice_suffix) == 0;
    memcpy(name, format.name, length);
    memcpy(name + length, first_slice_suffix, sizeof first_slice_suffix);
    name[is_first ? length - suffix : length + suffix] = '\0';
    const format_t *other = card->count > 1 && is_first == (slice > 0) && slice != card->model_slice
                                ? catalogue_find(card->specimen->catalogue, name)
                                : NULL;
    format = other && raw_size(other, RAW_LOGICAL) == card->stride ? *other : format;
    file_system_t fs = format_file_system(&format);
    format_t smaller = format;
    fs.blocks =
        (unsigned)((window->end - window->start - directory_offset(&format)) / fs.block_size);
    smaller.wide_blocks = format_has_wide_blocks(&format) && fs.blocks <= FORMAT_NARROW_BLOCKS;
    return slice > 0 && fs.blocks <= format.dpb.dsm && format_set_file_system(&smaller, &fs, NULL)
               ? smaller
               : format;
}

/* A slice is most likely in the card's format. If it is empty, nothing else can be told of it. */
static void examine_slice(const card_t *card, unsigned slice, const window_t *window,
                          hard_finding_t *finding)
{
    detection_t *detection = &finding->detection;
    origin_t origin = card->model.candidates[0].origin;
    finding->format = format_for(card, slice, window);
    take_as_given(window, &finding->format, origin, detection);
    const candidate_t *best = &detection->candidates[0];
    if (card->specimen->given) {
        return;
    }
    if (is_empty(best) && best->evidence.stray == 0) {
        bool is_sure = card->model.certainty == CERTAINTY_SURE && origin != ORIGIN_INFERRED;
        conclude(detection, is_sure ? CERTAINTY_SURE : CERTAINTY_GUESS,
                 is_sure ? "the card's other slices are in it"
                         : "it has no files, and the card's other slices are in no known format");
        return;
    }
    detection->count = has_files(best) || is_empty(best);
    judge(detection);
    detection_t own;
    if (detection->certainty != CERTAINTY_SURE) {
        examine(card, window, false, &own);
        if (own.count > 0 && has_files(&own.candidates[0]) &&
            raw_size(&own.candidates[0].format, RAW_LOGICAL) <= card->stride &&
            (detection->count == 0 || own.candidates[0].score > best->score + MODEL_BONUS)) {
            *detection = own;
        }
    }
    finding->format = detection->count > 0 ? best->format : finding->format;
}

/* What is not CP/M may still have a hard disk's size. */
static void find_geometry(const card_t *card, hard_finding_t *finding)
{
    const catalogue_t *catalogue = card->specimen->catalogue;
    for (size_t i = 0; i < catalogue->count && !finding->has_format; i++) {
        finding->format = catalogue->formats[i];
        finding->has_format = format_is_hard(&finding->format) &&
                              (card->partition ? strcmp(card->partition, finding->format.name) == 0
                                               : raw_size(&finding->format, RAW_LOGICAL) ==
                                                     card->all.end - card->all.start);
    }
}

void detect_hard(const hard_specimen_t *specimen, unsigned slice, hard_finding_t *finding)
{
    card_t card = {.specimen = specimen, .all = {specimen->source, specimen->start, specimen->end}};
    const format_t *given = specimen->given;
    if (!given || (specimen->origin == ORIGIN_USER && directory_offset(given) < MEGABYTE)) {
        read_partitions(&card);
    }
    if (given) {
        take_as_given(&card.all, given, specimen->origin, &card.model);
    } else {
        find_model(&card);
    }
    *finding = (hard_finding_t){.detection = card.model, .start = card.all.start, .slices = 1};
    if (card.model.count == 0) {
        find_geometry(&card, finding);
        return;
    }
    const candidate_t *best = &finding->detection.candidates[0];
    finding->has_format = true;
    finding->format = best->format;
    count_slices(&card, &best->format);
    finding->slices = specimen->origin == ORIGIN_IMAGE && given ? 1 : card.count;
    slice = slice < finding->slices ? slice : finding->slices - 1;
    window_t window = window_of(&card, card.stride, slice);
    finding->start = window.start;
    if (slice != card.model_slice) {
        examine_slice(&card, slice, &window, finding);
    }
    finding->is_flawless =
        finding->detection.certainty == CERTAINTY_SURE && best->evidence.faulty == 0 &&
        (best->origin == ORIGIN_IMAGE ||
         (has_files(best) && best->evidence.first_block == format_directory_blocks(&best->format)));
}
