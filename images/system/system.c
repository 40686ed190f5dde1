#include "images/system.h"

#include "images/system/code.h"
#include "images/system/route.h"
#include "images/system/structure.h"

#include <string.h>

enum {
    LEAST_START_SCORE = 24, /* of a CCP's head, under its best simple route */
    MOST_STARTS = 96,       /* bounds the time that a hostile disk can take */
    MOST_FULL_SEARCHES = 6,
    MOST_PASSED_OVER = 8,
    MOST_FACTOR = 17,
    ROUNDS = 2,
    SHORTEST_SYSTEM = 0x1500,
    LEAST_IMPROVEMENT = 7, /* what a wrong sector can gain by chance */
};

typedef struct {
    area_t area;
    unsigned starts, full_searches;
    system_t *system;
    problem_t reason;
} search_t;

/* The best route so far from one start. */
typedef struct {
    const area_t *area;
    route_t route;
    uint16_t ccp;
    unsigned score;
    reading_t reading;
} best_t;

static void try_route(best_t *best, const route_t *route, const uint16_t *addresses, unsigned count)
{
    reading_t reading;
    route_read(best->area, route, &reading);
    for (unsigned i = 0; i < count; i++) {
        unsigned score = code_score((code_t){reading.bytes, addresses[i], SYSTEM_MAX_SIZE});
        if (score > best->score + (best->score > 0 ? LEAST_IMPROVEMENT : 0)) {
            *best = (best_t){best->area, *route, addresses[i], score, reading};
        }
    }
}

static void try_order_throughout(best_t *best, route_t route, int order, const uint16_t *addresses,
                                 unsigned count)
{
    for (unsigned i = 0; i < ROUTE_MOST_LEGS; i++) {
        route.legs[i].order = order;
    }
    try_route(best, &route, addresses, count);
    if (best->area->format->heads == 2) {
        route.one_side = true;
        try_route(best, &route, addresses, count);
    }
}

/* A raw image may have its first tracks, in a lower density, padded to the size of the rest. */
static void try_padded_tracks(best_t *best, route_t route, const uint16_t *addresses,
                              unsigned count)
{
    static const unsigned SIZES[] = {26 * 128, 18 * 128, 16 * 128, 10 * 256, 16 * 256};
    unsigned track_size = best->area->format->dpb.spt * (unsigned)RECORD_SIZE;
    for (size_t i = 0; i < sizeof SIZES / sizeof *SIZES; i++) {
        route_t padded = route;
        for (unsigned leg = 0; SIZES[i] < track_size && route.track + leg < FORMAT_MAX_LEAD;
             leg++) {
            padded.legs[leg].held = SIZES[i];
            try_order_throughout(best, padded, 1, addresses, count);
        }
    }
}

static void try_variant(best_t *best, const route_t *route)
{
    uint16_t ccp = best->ccp;
    try_route(best, route, &ccp, 1);
}

static int last_order(const best_t *best)
{
    return best->reading.widest <= MOST_FACTOR ? (int)best->reading.widest - 1 : MOST_FACTOR;
}

/* A loader may pass over some sectors where it changes track. */
static void improve_change_of_track(best_t *best, unsigned leg)
{
    route_t route = best->route;
    for (unsigned count = 0; count <= MOST_PASSED_OVER; count++) {
        route.legs[leg - 1].trim = 0;
        route.legs[leg].skip = count;
        try_variant(best, &route);
        route.legs[leg - 1].trim = count;
        route.legs[leg].skip = 0;
        try_variant(best, &route);
    }
}

/* Tracks differ in density, so each may have an order of its own. */
static void improve_order(best_t *best, unsigned leg)
{
    route_t route = best->route;
    for (int order = ORDER_OF_FORMAT; order <= last_order(best); order++) {
        route.legs[leg].order = order;
        try_variant(best, &route);
    }
}

static void improve(best_t *best)
{
    for (unsigned round = 0, before = 0; round < ROUNDS && best->score > before; round++) {
        before = best->score;
        for (unsigned leg = 1; leg < best->reading.legs; leg++) {
            improve_change_of_track(best, leg);
        }
        for (unsigned leg = 0; leg < best->reading.legs; leg++) {
            improve_order(best, leg);
        }
    }
}

static bool pieces_are_readable(const disk_t *disk, const reading_t *reading, unsigned size,
                                problem_t *reason)
{
    for (unsigned i = 0, at = 0; i < reading->piece_count && at < size; i++) {
        const sector_place_t *place = &reading->pieces[i].place;
        const sector_t *sector =
            disk_find_sector(disk, place->cylinder, place->head, place->id.number);
        if (!sector || sector->flags & ROUTE_DAMAGE) {
            return FAIL(reason, "its system is damaged: track %u side %u sector %u is %s",
                        place->cylinder, place->head, place->id.number,
                        sector ? "unreadable" : "missing");
        }
        at += reading->pieces[i].length;
    }
    return true;
}

static void take_pieces(system_t *system, const reading_t *reading, unsigned size)
{
    for (unsigned left = size; left > 0; system->piece_count++) {
        system_piece_t *piece = &system->pieces[system->piece_count];
        *piece = reading->pieces[system->piece_count];
        piece->length = piece->length < left ? piece->length : (uint16_t)left;
        left -= piece->length;
    }
}

static bool accept(search_t *search, const best_t *best)
{
    const reading_t *reading = &best->reading;
    system_t system = {
        .ccp = best->ccp, .inverted = best->route.inverted, .reversed = best->route.reversed};
    bool identified = structure_identify(reading->bytes, &system);
    unsigned size = identified ? (unsigned)system.bios - system.ccp : SYSTEM_MAX_SIZE;
    if (!identified || reading->length < size) {
        if (pieces_are_readable(search->area.disk, reading, size, &search->reason) &&
            structure_has_ccp(reading->bytes, best->ccp)) {
            problem_set(&search->reason, "it has a CCP for %04Xh, but no whole BDOS behind it",
                        best->ccp);
        }
        return false;
    }
    if (!pieces_are_readable(search->area.disk, reading, size, &search->reason)) {
        return false;
    }
    take_pieces(&system, reading, size);
    *search->system = system;
    return true;
}

/* The PL/M of CP/M 1 scores so little that chance can put another route ahead of the right one. */
static bool accept_plain_route(search_t *search, route_t start, uint16_t ccp)
{
    best_t plain = {.area = &search->area};
    try_order_throughout(&plain, start, 1, &ccp, 1);
    search_t quiet = *search;
    return code_find_flaw((code_t){plain.reading.bytes, ccp, SHORTEST_SYSTEM}) == 0 &&
           accept(&quiet, &plain);
}

static bool try_start(search_t *search, const route_t *start, const uint8_t *head)
{
    static const int USUAL_ORDERS[] = {1, 2, ORDER_OF_FORMAT, ORDER_ON_TRACK};
    uint16_t addresses[CCP_PAGES];
    unsigned count = structure_link_addresses(head, addresses);
    if (count == 0 || search->starts == MOST_STARTS) {
        return false;
    }
    search->starts++;
    best_t best = {.area = &search->area};
    for (size_t i = 0; i < sizeof USUAL_ORDERS / sizeof *USUAL_ORDERS; i++) {
        try_order_throughout(&best, *start, USUAL_ORDERS[i], addresses, count);
    }
    if (best.score < LEAST_START_SCORE || search->full_searches == MOST_FULL_SEARCHES) {
        return false;
    }
    search->full_searches++;
    try_padded_tracks(&best, *start, addresses, count);
    for (int order = 3; order <= last_order(&best); order++) {
        try_order_throughout(&best, *start, order, addresses, count);
    }
    improve(&best);
    if (accept(search, &best)) {
        return true;
    }
    /* A wrong order can make up for a skipped sector, and so hide the right one. */
    for (size_t i = 0; i < sizeof USUAL_ORDERS / sizeof *USUAL_ORDERS; i++) {
        best_t other = {.area = &search->area};
        try_order_throughout(&other, *start, USUAL_ORDERS[i], &best.ccp, 1);
        improve(&other);
        best = other.score > best.score ? other : best;
    }
    return accept(search, &best) || accept_plain_route(search, *start, best.ccp);
}

/* What a CCP's head may look like, from the most to the least telling. */
typedef enum { HEAD_USUAL, HEAD_TWO_JUMPS, HEAD_ONE_JUMP, HEAD_KINDS } head_kind_t;

enum { HEAD_SIZE = CCP_HEAD_SIZE + 1 };

/* The usual head has the length of the command buffer after two jumps to the same page. */
static head_kind_t kind_of_head(const uint8_t *head, unsigned offset)
{
    bool two_jumps = head[3] == CODE_JUMP;
    if (two_jumps && head[2] == head[5] && head[CCP_HEAD_SIZE] == RECORD_SIZE - 1) {
        return HEAD_USUAL;
    }
    if (offset % RECORD_SIZE != 0) {
        return HEAD_KINDS;
    }
    return two_jumps ? HEAD_TWO_JUMPS : HEAD_ONE_JUMP;
}

static bool search_sector(search_t *search, route_t start, const sector_t *sector, head_kind_t kind)
{
    uint8_t jump = start.inverted ? (uint8_t)~CODE_JUMP : CODE_JUMP;
    unsigned step = kind == HEAD_USUAL ? 1 : RECORD_SIZE;
    for (; start.offset + HEAD_SIZE <= sector->size; start.offset += step) {
        if (sector->data[start.reversed ? sector->size - 1 - start.offset : start.offset] != jump) {
            continue;
        }
        uint8_t head[HEAD_SIZE];
        route_copy(sector, start.offset, HEAD_SIZE, start.inverted, start.reversed, head);
        if (kind_of_head(head, start.offset) == kind && try_start(search, &start, head)) {
            return true;
        }
    }
    return false;
}

static bool search_area(search_t *search, route_t start, head_kind_t kind)
{
    const area_t *area = &search->area;
    for (start.track = 0; start.track < area->count; start.track++) {
        const area_track_t *track = &area->tracks[start.track];
        for (start.sector = 0; start.sector < track->count; start.sector++) {
            const sector_t *sector = disk_find_sector(area->disk, track->cylinder, track->head,
                                                      track->first_id + start.sector);
            if (sector && track->open[start.sector] && search_sector(search, start, sector, kind)) {
                return true;
            }
        }
    }
    return false;
}

static bool search_every_way(search_t *search)
{
    for (head_kind_t kind = HEAD_USUAL; kind < HEAD_KINDS; kind++) {
        for (unsigned way = 0; way < 4; way++) {
            route_t start = {.inverted = (way & 1) != search->area.format->inverted,
                             .reversed = way >= 2};
            if (search_area(search, start, kind)) {
                return true;
            }
        }
    }
    return false;
}

bool system_find(const disk_t *disk, const format_t *format, system_t *system, problem_t *reason)
{
    search_t search = {.system = system};
    area_open(&search.area, disk, format);
    search_t shorter = search;
    if (search_every_way(&search) ||
        (area_end_at_short_track(&shorter.area) && search_every_way(&shorter))) {
        return true;
    }
    if (search.reason.text[0]) {
        return FAIL(reason, "%s", search.reason.text);
    }
    return FAIL(reason, search.area.count == 0 ? "it has no system tracks"
                                               : "there is no CCP on its system tracks");
}

bool system_read(const disk_t *disk, const system_t *system, uint8_t bytes[SYSTEM_MAX_SIZE])
{
    memset(bytes, 0, SYSTEM_MAX_SIZE);
    size_t at = 0;
    for (unsigned i = 0; i < system->piece_count && i < SYSTEM_MAX_PIECES; i++) {
        const system_piece_t *piece = &system->pieces[i];
        const sector_t *sector = disk_find_sector(disk, piece->place.cylinder, piece->place.head,
                                                  piece->place.id.number);
        if (!sector || sector->flags & ROUTE_DAMAGE || at + piece->length > SYSTEM_MAX_SIZE ||
            (size_t)piece->offset + piece->length > sector->size) {
            return false;
        }
        route_copy(sector, piece->offset, piece->length, system->inverted, system->reversed,
                   bytes + at);
        at += piece->length;
    }
    return true;
}
