#include "images/flux/census.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { ID_FIELD = 1 + ID_BYTES + CRC_BYTES, LARGEST_CODE = 7, LARGEST_USUAL_CODE = 3 };

/* A reading with more bad clocks than this that passes its CRC has probably done so by chance. */
enum { MOST_FAULTS_IN_RETRY = 4, CUT_SHORT = SECTOR_MAX_SIZE };

/* In bytes: from an ID's mark to its data's, and how far a mark moves between revolutions. */
static const unsigned farthest_data[] = {[ENCODING_FM] = 45, [ENCODING_MFM] = 80};
static const unsigned most_wander[] = {[ENCODING_FM] = 28, [ENCODING_MFM] = 55};

/* In revolutions. Two sectors with one ID are further apart than this, and than half their length.
 */
static const double LEAST_APART = 0.012, SURELY_APART = 0.04;

typedef struct {
    census_t *census;
    const pass_t *pass;
    encoding_t encoding;
    int last; /* the sector whose ID came last, or -1 */
    size_t last_at;
} scan_t;

double census_angle(const census_t *census, coding_t coding, double bytes)
{
    return bytes * BYTE_CELLS * coding.cell_time / turns_period(&census->turns);
}

bool census_spend(census_t *census, size_t cells)
{
    bool can = cells <= census->budget;
    census->budget -= can ? cells : 0;
    return can;
}

static double position_of(const scan_t *scan, size_t cell)
{
    const census_t *census = scan->census;
    const pass_t *pass = scan->pass;
    return pass->clocked
               ? turns_position(&census->turns, clocked_time_of(pass->clocked, census->flux, cell))
               : 1 + (double)cell / (double)pass->cells->count;
}

static unsigned turn_of(const census_t *census, const sighting_t *sector, double position)
{
    double turn = round(position - sector->angle), last = census->wraps ? 1 : MOST_TURNS - 1;
    return (unsigned)(turn < 0 ? 0 : turn > last ? last : turn);
}

/* The way forward from one angle to another, between -0.5 and 0.5. */
static double ahead(double from, double to)
{
    return to - from - round(to - from);
}

static void note_verdict(sighting_t *sector, unsigned turn, verdict_t verdict)
{
    if (verdict > sector->verdicts[turn]) {
        sector->verdicts[turn] = (uint8_t)verdict;
    }
}

static void note_anchor(const scan_t *scan, const mark_t *mark, anchor_t *anchor)
{
    if (scan->pass->clocked && anchor->rate == 0) {
        *anchor =
            anchor_before(scan->pass->clocked, scan->census->flux, mark->at + MEND_MARK_CELLS);
    }
}

/* Some controllers leave the sync bytes out of the CRC, or write fewer than three. */
static bool crc_passes(const uint8_t *field, size_t size, bool may_be_odd, uint16_t *start)
{
    const uint8_t sync = SYNC_BYTE;
    if (crc_add(*start, field, size) == 0) {
        return true;
    }
    uint16_t other = CRC_START;
    for (unsigned syncs = 0; may_be_odd && syncs <= FULL_SYNC; syncs++) {
        if (other != *start && crc_add(other, field, size) == 0) {
            *start = other;
            return true;
        }
        other = crc_add(other, &sync, 1);
    }
    return false;
}

static size_t size_for(sector_id_t id, bool is_good)
{
    unsigned most = is_good ? LARGEST_CODE : LARGEST_USUAL_CODE;
    return sector_size_of_code(id.size_code < most ? id.size_code : most);
}

void census_correct_id(census_t *census, sighting_t *sector, sector_id_t id)
{
    size_t size = size_for(id, true);
    sector->id = id;
    sector->id_is_good = true;
    if (size != sector->size && sector->field) {
        uint8_t *field = calloc(1, 1 + size + CRC_BYTES);
        if (!field) {
            census->failed = true;
            return;
        }
        field[0] = sector->field[0];
        free(sector->field);
        sector->field = field;
        sector->state = DATA_BAD;
        sector->faults = CUT_SHORT;
        sector->span =
            sector->data_after + census_angle(census, sector->coding, (double)size + CRC_BYTES);
        buffer_free(&sector->readings);
    }
    sector->size = size;
}

static sighting_t *known_sector(const scan_t *scan, sector_id_t id, bool is_good, double position)
{
    census_t *census = scan->census;
    double wander = census_angle(census, scan->pass->coding, most_wander[scan->encoding]);
    double length = census_angle(census, scan->pass->coding, (double)size_for(id, is_good));
    double apart = fmax(fmax(wander, LEAST_APART), fmin(length / 2, SURELY_APART));
    sighting_t *nearest = NULL;
    double least = 1;
    for (unsigned i = 0; i < census->count; i++) {
        sighting_t *sector = &census->sectors[i];
        double distance = fabs(ahead(sector->angle, position));
        bool is_same = memcmp(&sector->id, &id, sizeof id) == 0;
        double reach = !census->flux                     ? 0
                       : is_same                         ? apart
                       : !is_good || !sector->id_is_good ? wander
                                                         : 0;
        if (sector->coding.encoding == scan->encoding && distance < reach && distance < least) {
            nearest = sector;
            least = distance;
        }
    }
    return nearest;
}

static sighting_t *add_sector(census_t *census, sighting_t sector)
{
    if (census->count >= TRACK_MAX_SECTORS) {
        return NULL;
    }
    if (census->count % 32 == 0) {
        sighting_t *sectors = realloc(census->sectors, (census->count + 32) * sizeof *sectors);
        if (!sectors) {
            census->failed = true;
            return NULL;
        }
        census->sectors = sectors;
    }
    census->sectors[census->count] = sector;
    return &census->sectors[census->count++];
}

static bool is_cut(const scan_t *scan, const mark_t *mark, size_t bytes)
{
    return scan->pass->clocked && mark->at + bytes * BYTE_CELLS > scan->pass->cells->count;
}

static void take_id(scan_t *scan, const mark_t *mark)
{
    census_t *census = scan->census;
    uint8_t field[ID_FIELD];
    unsigned faults = cells_read(scan->pass->cells, scan->encoding, mark->at + BYTE_CELLS,
                                 field + 1, ID_FIELD - 1);
    field[0] = mark->value;
    uint16_t start = crc_start(scan->encoding);
    bool is_good = faults <= 2 && crc_passes(field, ID_FIELD,
                                             scan->encoding == ENCODING_MFM && faults == 0, &start);
    sector_id_t id = {field[1], field[2], field[3], field[4]};
    double position = position_of(scan, mark->at);
    scan->last = -1;
    if (is_cut(scan, mark, ID_FIELD)) {
        return;
    }
    sighting_t *sector = known_sector(scan, id, is_good, position);
    if (!sector && (is_good || mark->syncs >= 2)) {
        sector = add_sector(census, (sighting_t){.id = id,
                                                 .coding = scan->pass->coding,
                                                 .angle = position - floor(position),
                                                 .size = size_for(id, false)});
    }
    if (!sector) {
        return;
    }
    if (is_good && !sector->id_is_good) {
        census_correct_id(census, sector, id);
        sector->is_odd = start != crc_start(scan->encoding);
    }
    unsigned turn = turn_of(census, sector, position);
    note_verdict(sector, turn, is_good ? VERDICT_NO_DATA : VERDICT_BAD_ID);
    if (!sector->id_is_good) {
        note_anchor(scan, mark, &sector->id_anchors[turn]);
    }
    scan->last = (int)(sector - census->sectors);
    scan->last_at = mark->at;
}

/* The sector whose ID was just seen, or else one that another pass saw just before this angle. */
static sighting_t *owner_of_data(const scan_t *scan, const mark_t *mark, double position)
{
    census_t *census = scan->census;
    unsigned farthest = farthest_data[scan->encoding];
    if (scan->last >= 0 && mark->at - scan->last_at <= farthest * BYTE_CELLS) {
        return &census->sectors[scan->last];
    }
    sighting_t *owner = NULL;
    double least = census_angle(census, scan->pass->coding, farthest);
    for (unsigned i = 0; census->flux && i < census->count; i++) {
        double distance = ahead(census->sectors[i].angle, position);
        if (census->sectors[i].coding.encoding == scan->encoding && distance > 0 &&
            distance < least) {
            owner = &census->sectors[i];
            least = distance;
        }
    }
    return owner;
}

static void note_reading(sighting_t *sector, const uint8_t *data)
{
    for (size_t at = 0; at < sector->readings.size; at += sector->size) {
        if (memcmp(sector->readings.bytes + at, data, sector->size) == 0) {
            return;
        }
    }
    if (sector->readings.size < SECTOR_MAX_READINGS * sector->size) {
        buffer_append(&sector->readings, data, sector->size);
    }
}

/* Takes `field` over, and keeps it if it is the best so far. */
static void judge_reading(const scan_t *scan, sighting_t *sector, uint8_t *field, unsigned faults,
                          bool passes, unsigned turn)
{
    bool has_timing = scan->census->flux && !scan->census->flux->from_cells;
    data_state_t state = !passes ? DATA_BAD : faults == 0 || !has_timing ? DATA_GOOD : DATA_DOUBTED;
    if (passes && sector->state == DATA_DOUBTED &&
        memcmp(field, sector->field, 1 + sector->size) == 0) {
        sector->state = turn != sector->turn ? DATA_GOOD : state;
    } else if (state > sector->state ||
               (state == sector->state && state != DATA_GOOD && faults < sector->faults)) {
        bool is_retried = sector->faults < CUT_SHORT && sector->state != DATA_UNSEEN;
        sector->recovery = is_retried || scan->pass->is_retry ? RECOVERY_RETRIED : RECOVERY_NONE;
        uint8_t *old = sector->field;
        sector->field = field;
        field = old;
        sector->state = state;
        sector->faults = faults;
        sector->turn = turn;
    }
    free(field);
}

/* Returns the cell from which to look on. */
static size_t take_data(scan_t *scan, const mark_t *mark)
{
    census_t *census = scan->census;
    const pass_t *pass = scan->pass;
    double position = position_of(scan, mark->at);
    sighting_t *sector = owner_of_data(scan, mark, position);
    scan->last = -1;
    if (!sector || (sector->state == DATA_GOOD && !census->reads_all)) {
        return mark->at;
    }
    size_t size = sector->size + CRC_BYTES, start = mark->at + BYTE_CELLS;
    unsigned turn = turn_of(census, sector, position);
    bool cut = is_cut(scan, mark, 1 + size), is_mfm = scan->encoding == ENCODING_MFM;
    uint8_t *field = NULL;
    if (sector->state == DATA_UNSEEN || (!cut && census_spend(census, size * BYTE_CELLS))) {
        field = calloc(1, 1 + size);
        census->failed |= !field;
    }
    if (!field) {
        note_anchor(scan, mark, &sector->anchors[turn]);
        return mark->at;
    }
    size_t present =
        cut && pass->cells->count > start ? (pass->cells->count - start) / BYTE_CELLS : 0;
    unsigned faults =
        cells_read(pass->cells, scan->encoding, start, field + 1, cut ? present : size);
    field[0] = mark->value;
    uint16_t crc = is_mfm ? census->data_crc : CRC_START;
    bool may_be_odd = is_mfm && faults == 0 &&
                      (sector->is_odd || mark->syncs < FULL_SYNC || crc != CRC_AFTER_SYNC);
    bool passes = !cut && (!pass->is_retry || faults <= MOST_FAULTS_IN_RETRY) &&
                  crc_passes(field, 1 + size, may_be_odd, &crc);
    census->data_crc = is_mfm ? crc : census->data_crc;
    if (sector->state == DATA_UNSEEN || (passes && sector->state == DATA_BAD)) {
        double first = position_of(scan, start);
        sector->data_after = fmax(0, ahead(sector->angle, first));
        sector->span = sector->data_after + position_of(scan, start + size * BYTE_CELLS) - first;
    }
    if (!cut && !pass->is_retry) {
        note_verdict(sector, turn, passes ? VERDICT_GOOD : VERDICT_BAD_DATA);
        if (!passes) {
            note_reading(sector, field + 1);
        }
    }
    judge_reading(scan, sector, field, cut ? CUT_SHORT : faults, passes, turn);
    if (sector->state != DATA_GOOD) {
        note_anchor(scan, mark, &sector->anchors[turn]);
    }
    return passes && faults == 0 ? start + sector->size * BYTE_CELLS : mark->at;
}

void census_take(census_t *census, const pass_t *pass)
{
    scan_t scan = {census, pass, pass->coding.encoding, .last = -1};
    size_t count = pass->cells->count;
    mark_t mark;
    for (size_t from = 0; cells_find_mark(pass->cells, scan.encoding, from, count, &mark);) {
        if (mark.value == MARK_ID) {
            take_id(&scan, &mark);
            from = mark.at;
        } else {
            from = take_data(&scan, &mark);
        }
    }
    /* On one revolution of cells, the last ID's data may lie past the index hole. */
    if (!pass->clocked && scan.last >= 0 &&
        cells_find_mark(pass->cells, scan.encoding, 0, count, &mark) && mark.value != MARK_ID) {
        mark.at += count;
        take_data(&scan, &mark);
    }
}

static int by_angle(const void *a, const void *b)
{
    double first = ((const sighting_t *)a)->angle, second = ((const sighting_t *)b)->angle;
    return (first > second) - (first < second);
}

void census_sort(census_t *census)
{
    if (census->count > 1) {
        qsort(census->sectors, census->count, sizeof *census->sectors, by_angle);
    }
}

void census_clear(census_t *census)
{
    for (unsigned i = 0; i < census->count; i++) {
        free(census->sectors[i].field);
        buffer_free(&census->sectors[i].readings);
    }
    free(census->sectors);
    census->sectors = NULL;
    census->count = 0;
}
