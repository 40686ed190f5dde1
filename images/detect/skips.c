#include "images/detect/skips.h"

#include "images/detect/evidence.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_TRACKS = 4,              /* in one skip */
    MOST_SECTORS = 4,             /* likewise, if it is less than a track */
    LEAST_GAIN = 7,               /* in bits, at the files' beginnings and ends */
    LEAST_BRIDGE = 10 * SEAM_BIT, /* with no such gain */
    FOR_IDLE_SECTOR = 3 * SEAM_BIT,
};

/* A file's first record, or with no type its last. */
typedef struct {
    uint32_t record;
    const uint8_t *type;
} anchor_t;

typedef struct {
    file_area_t area;
    entries_t listing;
    anchor_t anchors[2 * DETECT_MAX_ENTRIES];
    unsigned anchor_count;
    struct {
        unsigned track, sectors;
        int weight;
    } best[SKIPS_MOST_WAYS + 1];
    unsigned count;
} seeker_t;

static int compare_anchors(const void *a, const void *b)
{
    const anchor_t *first = a;
    const anchor_t *second = b;
    return first->record != second->record ? (int)first->record - (int)second->record
                                           : !first->type - !second->type;
}

static void find_anchors(seeker_t *seeker)
{
    const entries_t *listing = &seeker->listing;
    const dpb_t *dpb = &listing->dpb;
    seeker->anchor_count = 0;
    for (unsigned i = 0; i < listing->count; i++) {
        const slot_t *entry = &listing->entries[i];
        unsigned records = slot_records(entry, dpb);
        unsigned first = slot_block(entry, dpb, 0);
        unsigned last = records > 0 ? slot_block(entry, dpb, (records - 1) >> dpb->bsh) : 0;
        if (first != 0 && entry->extent <= dpb->exm) {
            seeker->anchors[seeker->anchor_count++] =
                (anchor_t){first << dpb->bsh, entry->key + SLOT_TYPE_AT};
        }
        if (last != 0 && !entries_continue(listing, i + 1)) {
            seeker->anchors[seeker->anchor_count++] =
                (anchor_t){(last << dpb->bsh) + ((records - 1) & dpb->blm), NULL};
        }
    }
    qsort(seeker->anchors, seeker->anchor_count, sizeof *seeker->anchors, compare_anchors);
}

static int weigh_anchor(const file_area_t *area, const anchor_t *anchor, unsigned sectors_on)
{
    int32_t record = file_area_record(area, anchor->record + (sectors_on << area->size_code));
    if (record == NO_RECORD) {
        return 0;
    }
    const record_t *known = &area->sample->records[record];
    return anchor->type
               ? content_start_weight(anchor->type, known->bytes, (content_t)known->content)
               : evidence_of_end(area->sample, record);
}

/* The stretch of anchors that gains most from lying so many sectors further on. */
typedef struct {
    int gain;
    uint32_t from, to; /* the records between which that must begin */
} stretch_t;

static stretch_t find_stretch(const seeker_t *seeker, unsigned sectors_on)
{
    stretch_t best = {0};
    stretch_t here = {0};
    for (const anchor_t *anchor = seeker->anchors; anchor < seeker->anchors + seeker->anchor_count;
         anchor++) {
        int gain = weigh_anchor(&seeker->area, anchor, sectors_on) -
                   weigh_anchor(&seeker->area, anchor, 0);
        here.to = here.gain <= 1 ? anchor->record : here.to;
        here.gain += gain;
        if (here.gain <= 0) {
            here = (stretch_t){.from = gain < -1 ? anchor->record : here.from};
        }
        best = here.gain > best.gain ? here : best;
    }
    return best;
}

/* How much better the track before runs on past so many sectors than into them. */
static int weigh_bridge(const file_area_t *area, unsigned track, unsigned sectors)
{
    const int32_t *at = area->firsts + area->starts[track];
    int32_t before = last_of_sector(area->format, at[-1]);
    int32_t last = last_of_sector(area->format, at[sectors - 1]);
    bool is_idle = true;
    for (unsigned i = 0; i < sectors; i++) {
        is_idle = is_idle && !sample_has_data(area->sample, at[i]);
    }
    return sample_join(area->sample, before, at[sectors]) -
           sample_join(area->sample, before, at[0]) - sample_join(area->sample, last, at[sectors]) +
           (is_idle && sample_has_data(area->sample, at[sectors]) ? FOR_IDLE_SECTOR : 0);
}

static void keep(seeker_t *seeker, unsigned track, unsigned sectors, int weight)
{
    unsigned at = seeker->count;
    for (; at > 0 && seeker->best[at - 1].weight < weight; at--) {
        seeker->best[at] = seeker->best[at - 1];
    }
    seeker->best[at].track = track;
    seeker->best[at].sectors = sectors;
    seeker->best[at].weight = weight;
    seeker->count += seeker->count < SKIPS_MOST_WAYS;
}

static void try_length(seeker_t *seeker, unsigned sectors, uint32_t last_record)
{
    const file_area_t *area = &seeker->area;
    stretch_t stretch = find_stretch(seeker, sectors);
    for (unsigned track = 1; track < area->tracks; track++) {
        uint32_t start = area->starts[track];
        uint32_t record = (start - area->format->shift) << area->size_code;
        if (start <= area->format->shift || start + sectors >= area->starts[area->tracks] ||
            record > last_record || start == area->starts[track + 1]) {
            continue;
        }
        bool is_called_for =
            stretch.gain >= LEAST_GAIN && record > stretch.from && record <= stretch.to;
        int bridge = weigh_bridge(area, track, sectors);
        if (is_called_for || bridge >= LEAST_BRIDGE) {
            keep(seeker, track, sectors, bridge + (is_called_for ? stretch.gain * SEAM_BIT : 0));
        }
    }
}

/* Skips add up, so the first must be found first, though a later stretch may gain more. 0 if no
 * stretch gains. */
static unsigned earliest_length(const seeker_t *seeker, const unsigned *lengths, unsigned count)
{
    stretch_t stretches[MOST_SECTORS + MOST_TRACKS];
    int most = 0;
    for (unsigned i = 0; i < count; i++) {
        stretches[i] = find_stretch(seeker, lengths[i]);
        most = stretches[i].gain > most ? stretches[i].gain : most;
    }
    unsigned best = count;
    for (unsigned i = 0; i < count; i++) {
        if (stretches[i].gain >= LEAST_GAIN && 3 * stretches[i].gain >= most &&
            (best == count || stretches[i].to < stretches[best].to)) {
            best = i;
        }
    }
    return best < count ? lengths[best] : 0;
}

/* False if the format has no room for it. A skip that is there already grows. */
static bool add_skip(format_t *format, skip_t skip)
{
    unsigned sectors =
        format->used > 0 ? format->used : format_physical_shape(format, skip.track).sectors;
    unsigned at = 0;
    while (at < format->skip_count && format->skips[at].track < skip.track) {
        at++;
    }
    if (at < format->skip_count && format->skips[at].track == skip.track) {
        format->skips[at].sectors += skip.sectors;
        return skip.sectors > 0 && format->skips[at].sectors < sectors;
    }
    if (format->skip_count == FORMAT_MAX_SKIPS || skip.track >= format_tracks(format)) {
        return false;
    }
    memmove(&format->skips[at + 1], &format->skips[at], (format->skip_count++ - at) * sizeof skip);
    format->skips[at] = skip;
    return skip.sectors < sectors;
}

unsigned skips_suggest(const sample_t *sample, const candidate_t *candidate,
                       const candidate_t *grid, bool only_earliest,
                       candidate_t ways[SKIPS_MOST_WAYS])
{
    const format_t *format = &candidate->format;
    seeker_t seeker;
    evidence_t ignored = {0};
    seeker.count = 0;
    entries_read(&seeker.listing, view_of(sample, candidate), &ignored);
    file_area_open(&seeker.area, view_of(sample, candidate));
    find_anchors(&seeker);
    uint32_t last_record = (candidate->evidence.last_block + 1) << format->dpb.bsh;
    unsigned on_track = format->used > 0 ? format->used : format->sectors;
    unsigned lengths[MOST_SECTORS + MOST_TRACKS];
    unsigned length_count = 0;
    for (unsigned sectors = 1; sectors <= MOST_SECTORS && sectors < on_track; sectors++) {
        lengths[length_count++] = sectors;
    }
    for (unsigned tracks = 1;
         tracks <= MOST_TRACKS && (format->zone_count == 0 || format->used > 0); tracks++) {
        lengths[length_count++] = tracks * on_track;
    }
    unsigned earliest = earliest_length(&seeker, lengths, length_count);
    for (unsigned i = 0; i < length_count; i++) {
        if (only_earliest == (lengths[i] == earliest)) {
            try_length(&seeker, lengths[i], last_record);
        }
    }
    unsigned count = 0;
    for (unsigned i = 0; i < seeker.count; i++) {
        unsigned track = format->dpb.off + seeker.best[i].track;
        unsigned sectors = seeker.best[i].sectors;
        bool is_possible = true;
        ways[count] = *grid;
        for (unsigned n = 0; n == 0 || n < sectors / on_track; n++) {
            is_possible &= add_skip(&ways[count].format, (skip_t){track + n, sectors % on_track});
        }
        count += is_possible;
    }
    return count;
}
