#include "images/loss.h"

#include "images/container.h"

#include <string.h>

enum { ERROR_FLAGS = SECTOR_DATA_ERROR | SECTOR_NO_DATA | SECTOR_ID_ERROR };

void track_pair_sectors(const track_t *track, const track_t *other, int pairs[TRACK_MAX_SECTORS])
{
    bool taken[TRACK_MAX_SECTORS] = {false};
    for (unsigned i = 0; track && i < track->count; i++) {
        pairs[i] = -1;
        for (unsigned j = 0; other && j < other->count && pairs[i] < 0; j++) {
            if (!taken[j] && other->sectors[j].id.number == track->sectors[i].id.number) {
                taken[j] = true;
                pairs[i] = (int)j;
            }
        }
    }
}

static void note(losses_t *losses, loss_kind_t kind, bool lost, loss_t place)
{
    if (lost && losses->of[kind].count++ == 0) {
        losses->of[kind] = place;
    }
}

static bool same_bytes(const buffer_t *a, const buffer_t *b)
{
    return a->size == b->size && memcmp(buffer_text(a), buffer_text(b), a->size) == 0;
}

static void compare_sectors(const sector_t *a, const sector_t *b, loss_t place, losses_t *losses)
{
    bool has_data = !(a->flags & SECTOR_NO_DATA);
    unsigned changed = a->flags ^ b->flags;
    note(losses, LOSS_DATA,
         has_data && (a->size != b->size || memcmp(a->data, b->data, a->size) != 0), place);
    note(losses, LOSS_IDS, memcmp(&a->id, &b->id, sizeof a->id) != 0, place);
    note(losses, LOSS_DENSITY, a->encoding != b->encoding, place);
    note(losses, LOSS_ERRORS, changed & (has_data ? ERROR_FLAGS : ERROR_FLAGS & ~SECTOR_DATA_ERROR),
         place);
    note(losses, LOSS_DELETED_MARKS, has_data && changed & SECTOR_DELETED, place);
    note(losses, LOSS_SURPLUS, !same_bytes(&a->storage.surplus, &b->storage.surplus), place);
}

static void compare_tracks(const track_t *a, const track_t *b, loss_t place, losses_t *losses)
{
    int pairs[TRACK_MAX_SECTORS], previous = -1;
    bool reordered = false;
    track_pair_sectors(a, b, pairs);
    for (unsigned i = 0; a && i < a->count; i++) {
        place.number = a->sectors[i].id.number;
        note(losses, LOSS_SECTORS, pairs[i] < 0, place);
        if (b && pairs[i] >= 0) {
            compare_sectors(&a->sectors[i], &b->sectors[pairs[i]], place, losses);
            reordered |= pairs[i] < previous;
            previous = pairs[i];
        }
    }
    note(losses, LOSS_ORDER, reordered, place);
    track_pair_sectors(b, a, pairs);
    for (unsigned i = 0; b && i < b->count; i++) {
        place.number = b->sectors[i].id.number;
        note(losses, LOSS_ABSENCE, pairs[i] < 0, place);
    }
}

losses_t losses_between(const disk_t *original, const disk_t *copy)
{
    losses_t losses = {0};
    loss_t place = {.count = 1};
    for (unsigned cylinder = 0; cylinder < DISK_MAX_CYLINDERS; cylinder++) {
        for (unsigned head = 0; head < DISK_MAX_HEADS; head++) {
            place.cylinder = (uint8_t)cylinder;
            place.head = (uint8_t)head;
            compare_tracks(disk_track(original, cylinder, head), disk_track(copy, cylinder, head),
                           place, &losses);
        }
    }
    const buffer_t *comment = &original->comment;
    note(
        &losses, LOSS_COMMENT,
        strspn(buffer_text(comment), " \t\r\n") < comment->size &&
            !memmem(buffer_text(&copy->comment), copy->comment.size, comment->bytes, comment->size),
        place);
    note(&losses, LOSS_TRAILER,
         container_trailer_matters(original) && !same_bytes(&original->trailer, &copy->trailer),
         place);
    return losses;
}

static void describe(loss_kind_t kind, const loss_t *loss, buffer_t *out)
{
    static const char *const words[LOSS_KINDS] = {
        [LOSS_SECTORS] = "",
        [LOSS_ABSENCE] = "the absence of ",
        [LOSS_DATA] = "the length or data of ",
        [LOSS_IDS] = "the ID fields of ",
        [LOSS_DENSITY] = "the density of ",
        [LOSS_ERRORS] = "the read errors of ",
        [LOSS_DELETED_MARKS] = "the deleted-data marks of ",
        [LOSS_ORDER] = "the order of the sectors on ",
        [LOSS_SURPLUS] = "the further readings or gap bytes of ",
        [LOSS_COMMENT] = "the comment",
        [LOSS_TRAILER] = "the bytes after the last track",
    };
    buffer_printf(out, "%s", words[kind]);
    if (kind >= LOSS_COMMENT) {
        return;
    }
    buffer_printf(out, "%u %s%s (%strack %u side %u", loss->count,
                  kind == LOSS_ORDER ? "track" : "sector", loss->count == 1 ? "" : "s",
                  loss->count == 1 ? "" : "first ", loss->cylinder, loss->head);
    if (kind != LOSS_ORDER) {
        buffer_printf(out, " sector %u", loss->number);
    }
    buffer_append_byte(out, ')');
}

bool losses_describe(const losses_t *losses, loss_kind_t end, const char *separator, buffer_t *out)
{
    bool any = false;
    for (loss_kind_t kind = 0; kind < end; kind++) {
        if (losses->of[kind].count > 0) {
            buffer_printf(out, "%s", any ? separator : "");
            describe(kind, &losses->of[kind], out);
            any = true;
        }
    }
    return any;
}
