#include "images/flux/layout.h"

#include "images/flux/decode.h"

#include <string.h>

enum { INDEX_SYNC_BYTE = 0xC2, INDEX_SYNC_CELLS = 0x5224, FM_INDEX_CLOCK = 0xD7 };
enum { LEAST_GAP = 2, SHORT_LEAD_IN = 32, ROOMY_GAP = 24, ANY_TURN_TIME = 200 * MILLISECOND_NS };

/* In bytes of that encoding. */
typedef struct {
    uint8_t filler;
    unsigned width; /* of a byte, in MFM bytes */
    unsigned zeros, syncs;
    unsigned before_index, after_index, after_id;
    unsigned after_data[4]; /* of 128, 256, 512 and more bytes */
} recording_t;

static const recording_t recordings[] = {
    [ENCODING_FM] = {0xFF, 2, 6, 0, 40, 26, 11, {27, 42, 58, 138}},
    [ENCODING_MFM] = {0x4E, 1, 12, FULL_SYNC, 80, 50, 22, {54, 54, 84, 116}},
};

static const track_t blank_track = {.storage.blank_encoding = ENCODING_MFM};

size_t layout_data_lead(encoding_t encoding)
{
    return recordings[encoding].zeros + recordings[encoding].syncs + 1;
}

/* A sector with no data has no room for any, unless the track can spare it. */
static size_t sectors_length(const track_t *track, bool with_absent_data)
{
    size_t length = 0;
    for (unsigned i = 0; i < track->count; i++) {
        const sector_t *sector = &track->sectors[i];
        const recording_t *recording = &recordings[sector->encoding];
        size_t frame = layout_data_lead(sector->encoding) + CRC_BYTES;
        bool has_data = with_absent_data || !(sector->flags & SECTOR_NO_DATA);
        length += recording->width *
                  (frame + ID_BYTES + recording->after_id + (has_data ? frame + sector->size : 0));
    }
    return length;
}

size_t layout_least_length(const track_t *track)
{
    return track ? SHORT_LEAD_IN + sectors_length(track, false) + LEAST_GAP * (track->count + 1)
                 : 0;
}

size_t layout_usual_length(const disk_t *disk)
{
    unsigned too_long = 0;
    for (unsigned i = 0; i < disk->cylinders * disk->heads; i++) {
        too_long +=
            layout_least_length(&disk->tracks[i / disk->heads][i % disk->heads]) > LENGTH_8_INCH;
    }
    return disk->media == MEDIA_5_INCH                    ? LENGTH_5_INCH
           : 2 * too_long > disk->cylinders * disk->heads ? LENGTH_HIGH_DENSITY
                                                          : LENGTH_8_INCH;
}

static void put_run(layout_sink_t *sink, encoding_t encoding, uint8_t byte, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        sink->put(sink, encoding, byte, BYTE_PLAIN);
    }
}

static void put_gap(layout_sink_t *sink, encoding_t encoding, size_t count)
{
    put_run(sink, encoding, recordings[encoding].filler, count);
}

static void put_mark(layout_sink_t *sink, encoding_t encoding, uint8_t mark)
{
    put_run(sink, encoding, 0, recordings[encoding].zeros);
    for (unsigned i = 0; i < recordings[encoding].syncs; i++) {
        sink->put(sink, encoding, mark == MARK_INDEX ? INDEX_SYNC_BYTE : SYNC_BYTE, BYTE_SYNC);
    }
    sink->put(sink, encoding, mark, BYTE_MARK);
}

static void put_field(layout_sink_t *sink, encoding_t encoding, uint8_t mark, const uint8_t *bytes,
                      size_t size, bool is_bad)
{
    unsigned crc =
        crc_add(crc_add(crc_start(encoding), &mark, 1), bytes, size) ^ (is_bad ? 0xFFFFU : 0);
    put_mark(sink, encoding, mark);
    for (size_t i = 0; i < size; i++) {
        sink->put(sink, encoding, bytes[i], BYTE_PLAIN);
    }
    sink->put(sink, encoding, (uint8_t)(crc >> 8), BYTE_PLAIN);
    sink->put(sink, encoding, (uint8_t)crc, BYTE_PLAIN);
}

void layout_data_field(const sector_t *sector, layout_sink_t *sink)
{
    uint8_t mark = sector->flags & SECTOR_DELETED ? MARK_DELETED : MARK_DATA;
    if (is_data_mark(sector->capture.mark) && sector_is_as_captured(sector)) {
        mark = sector->capture.mark;
    }
    put_field(sink, sector->encoding, mark, sector->data, sector->size,
              sector->flags & SECTOR_DATA_ERROR);
}

/* Returns its length. */
static size_t put_lead_in(layout_sink_t *sink, encoding_t encoding, size_t most)
{
    const recording_t *recording = &recordings[encoding];
    size_t whole = recording->width *
                   (recording->before_index + layout_data_lead(encoding) + recording->after_index);
    if (whole > most) {
        put_gap(sink, encoding, SHORT_LEAD_IN / recording->width);
        return SHORT_LEAD_IN;
    }
    put_gap(sink, encoding, recording->before_index);
    put_mark(sink, encoding, MARK_INDEX);
    put_gap(sink, encoding, recording->after_index);
    return whole;
}

void layout_track(const track_t *track, size_t length, layout_sink_t *sink)
{
    if (!track || track->count == 0) {
        put_gap(sink, ENCODING_MFM, length);
        return;
    }
    size_t least = layout_least_length(track), gaps = track->count + 1;
    length = length > least ? length : least;
    bool is_roomy = least - sectors_length(track, false) + sectors_length(track, true) <= length;
    size_t spare = length - sectors_length(track, is_roomy);
    encoding_t encoding = track->sectors[0].encoding;
    spare -= put_lead_in(sink, encoding, spare > ROOMY_GAP * gaps ? spare - ROOMY_GAP * gaps : 0);
    size_t widest = spare / gaps;
    for (unsigned i = 0; i < track->count; i++) {
        const sector_t *sector = &track->sectors[i];
        const recording_t *recording = &recordings[encoding = sector->encoding];
        const uint8_t id[ID_BYTES] = {sector->id.cylinder, sector->id.head, sector->id.number,
                                      sector->id.size_code};
        put_field(sink, encoding, MARK_ID, id, ID_BYTES, sector->flags & SECTOR_ID_ERROR);
        put_gap(sink, encoding, recording->after_id);
        if (!(sector->flags & SECTOR_NO_DATA)) {
            layout_data_field(sector, sink);
        } else if (is_roomy) {
            put_gap(sink, encoding, layout_data_lead(encoding) + sector->size + CRC_BYTES);
        }
        size_t gap =
            recording
                ->after_data[(sector->size > 128) + (sector->size > 256) + (sector->size > 512)];
        gap = gap * recording->width < widest ? gap : widest / recording->width;
        put_gap(sink, encoding, gap);
        spare -= gap * recording->width;
    }
    put_gap(sink, encoding, spare / recordings[encoding].width);
}

bool layout_same_data(const sector_t *a, const sector_t *b)
{
    return a->flags & b->flags & SECTOR_NO_DATA ||
           (a->flags == b->flags && memcmp(a->data, b->data, a->size) == 0);
}

likeness_t layout_compare(const track_t *a, const track_t *b)
{
    a = a ? a : &blank_track;
    b = b ? b : &blank_track;
    likeness_t likeness = a->count == b->count ? TRACKS_SAME : TRACKS_DIFFER;
    for (unsigned i = 0; likeness != TRACKS_DIFFER && i < a->count; i++) {
        const sector_t *x = &a->sectors[i], *y = &b->sectors[i];
        if (memcmp(&x->id, &y->id, sizeof x->id) != 0 || x->encoding != y->encoding ||
            x->size != y->size || (x->flags ^ y->flags) & (SECTOR_ID_ERROR | SECTOR_NO_DATA)) {
            likeness = TRACKS_DIFFER;
        } else if (!layout_same_data(x, y)) {
            likeness = TRACKS_SAME_BUT_DATA;
        }
    }
    return likeness;
}

typedef struct {
    layout_sink_t sink;
    cells_t *cells;
    size_t at, end;
    bool previous;
} cell_sink_t;

static void put_word(cell_sink_t *to, unsigned word)
{
    if (to->at + BYTE_CELLS <= to->end) {
        cells_put_word(to->cells, to->at, word);
    }
    to->at += BYTE_CELLS;
    to->previous = word & 1;
}

static void put_cells(layout_sink_t *sink, encoding_t encoding, uint8_t byte, byte_kind_t kind)
{
    cell_sink_t *to = (cell_sink_t *)sink;
    unsigned word = cells_encode(encoding, to->previous, byte);
    if (encoding == ENCODING_MFM) {
        put_word(to, kind != BYTE_SYNC ? word : byte == SYNC_BYTE ? SYNC_CELLS : INDEX_SYNC_CELLS);
        return;
    }
    if (kind == BYTE_MARK) {
        word = cells_interleave(byte == MARK_INDEX ? FM_INDEX_CLOCK : FM_MARK_CLOCK, byte);
    }
    put_word(to, cells_interleave(0, (uint8_t)(word >> 8)));
    put_word(to, cells_interleave(0, (uint8_t)word));
}

static size_t cell_at(const cells_t *cells, uint32_t position)
{
    return (size_t)(((uint64_t)position * cells->count + TRACK_TURN / 2) / TRACK_TURN);
}

static void clear_cell(cells_t *cells, size_t at)
{
    cells_put_word(cells, at, cells_word(cells, at) & 0x7FFF);
}

static void write_over(cells_t *cells, const sector_t *old, const sector_t *sector)
{
    size_t lead =
        layout_data_lead(sector->encoding) * recordings[sector->encoding].width * BYTE_CELLS;
    size_t at = cell_at(cells, old->capture.data_at) + cells->count - lead;
    cell_sink_t sink = {{put_cells}, cells, at, SIZE_MAX, cells_word(cells, at - 1) >> 15};
    layout_data_field(sector, &sink.sink);
    if (sink.previous) {
        clear_cell(cells, sink.at);
    }
}

/* Gap is added at the index hole, or after the sector that crosses it. */
static bool lengthen(const cells_t *cells, const track_t *track, size_t count, cells_t *longer)
{
    const sector_t *last = track->count ? &track->sectors[track->count - 1] : NULL;
    size_t split = last && last->capture.end > TRACK_TURN
                       ? (cell_at(cells, last->capture.end) + 4 * BYTE_CELLS) % cells->count
                       : cells->count;
    size_t added = count - cells->count;
    unsigned gap = last && last->encoding == ENCODING_FM ? 0x5555 : 0x9254;
    if (!cells_reset(longer, count)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        bool is_set = i < split           ? cells_get(cells, i)
                      : i < split + added ? gap >> (15 - (i - split) % BYTE_CELLS) & 1
                                          : cells_get(cells, i - added);
        bool is_crowded = i >= split && i <= split + added && i > 0 && cells_get(longer, i - 1);
        if (is_set && !is_crowded) {
            cells_set(longer, i);
        }
    }
    return true;
}

size_t layout_kept_cells(const track_capture_t *kept)
{
    return kept->cells.count * (kept->is_fm ? 2 : 1);
}

static likeness_t compare_cells(const cells_t *cells, const track_t *track, track_t *decoded)
{
    track_clear(decoded);
    return decode_cells(cells, ANY_TURN_TIME, decoded) ? layout_compare(decoded, track)
                                                       : TRACKS_DIFFER;
}

static bool reuse(const track_t *track, const track_capture_t *kept, size_t count, cells_t *cells)
{
    cells_t twice = {0};
    track_t old = {0};
    bool ok = (!kept->is_fm || cells_double(&kept->cells, &twice)) &&
              lengthen(kept->is_fm ? &twice : &kept->cells, track, count, cells);
    likeness_t likeness = ok ? compare_cells(cells, track, &old) : TRACKS_DIFFER;
    if (likeness == TRACKS_SAME_BUT_DATA) {
        for (unsigned i = 0; i < old.count; i++) {
            if (!layout_same_data(&old.sectors[i], &track->sectors[i])) {
                write_over(cells, &old.sectors[i], &track->sectors[i]);
            }
        }
        likeness = compare_cells(cells, track, &old);
    }
    cells_free(&twice);
    track_clear(&old);
    return likeness == TRACKS_SAME;
}

bool layout_cells(const track_t *track, const track_capture_t *kept, size_t count, cells_t *cells)
{
    track = track ? track : &blank_track;
    if (kept && kept->cells.count > 0 && layout_kept_cells(kept) <= count &&
        reuse(track, kept, count, cells)) {
        return true;
    }
    size_t least = layout_least_length(track) * BYTE_CELLS;
    if (!cells_reset(cells, count > least ? count : least)) {
        return false;
    }
    cell_sink_t sink = {{put_cells}, cells, 0, cells->count, false};
    layout_track(track, cells->count / BYTE_CELLS, &sink.sink);
    /* The end need not fall on a byte, and must not be silent. */
    for (size_t at = sink.at + 1; at + 1 < cells->count; at += 2) {
        cells_set(cells, at);
    }
    return true;
}
