/* A hard disk in a snapshot: its records in pieces of 4K, each a byte that fills it or else in
 * full. A loaded disk reads from those pieces, so the blank part of it takes no memory. */
#include "images/hard_disk.h"
#include "images/uniform.h"

#include <stdlib.h>
#include <string.h>

enum { PIECE_RECORDS = 32, PIECE_SIZE = PIECE_RECORDS * RECORD_SIZE, IN_FULL = 256 };
enum { MOST_RECORDS = HARD_MAX_CYLINDERS * FORMAT_MAX_RECORDS };

typedef struct {
    image_source_t source;
    uint32_t *pieces; /* the byte that fills each, or IN_FULL plus its number among `full` */
    buffer_t full;
} pieces_t;

static size_t read_range(image_source_t *source, uint64_t offset, uint8_t *to, size_t count)
{
    const pieces_t *stored = (pieces_t *)source;
    count = count < source->size - offset ? count : (size_t)(source->size - offset);
    for (size_t done = 0, part; done < count; done += part) {
        uint32_t piece = stored->pieces[(offset + done) / PIECE_SIZE];
        size_t within = (size_t)((offset + done) % PIECE_SIZE);
        part = count - done < PIECE_SIZE - within ? count - done : PIECE_SIZE - within;
        if (piece < IN_FULL) {
            memset(to + done, (int)piece, part);
        } else {
            memcpy(to + done, stored->full.bytes + (size_t)(piece - IN_FULL) * PIECE_SIZE + within,
                   part);
        }
    }
    return count;
}

static void close_pieces(image_source_t *source)
{
    pieces_t *stored = (pieces_t *)source;
    free(stored->pieces);
    buffer_free(&stored->full);
    free(stored);
}

static hard_disk_t *load(archive_t *archive, uint32_t records, uint32_t count)
{
    pieces_t *stored =
        count <= archive->size - archive->position ? calloc(1, sizeof *stored) : NULL;
    if (!stored) {
        return NULL;
    }
    stored->source = source_of_bytes(NULL, 0);
    stored->source.size = (uint64_t)records * RECORD_SIZE;
    stored->source.read = read_range;
    stored->source.close = close_pieces;
    stored->pieces = calloc(count + 1, sizeof *stored->pieces);
    archive_require(archive, stored->pieces != NULL);
    for (uint32_t i = 0; stored->pieces && i < count && !archive->failed; i++) {
        stored->pieces[i] = (uint32_t)archive_number(archive, 0, IN_FULL);
        if (stored->pieces[i] == IN_FULL) {
            stored->pieces[i] += (uint32_t)(stored->full.size / PIECE_SIZE);
            uint8_t *bytes = buffer_fill(&stored->full, 0, PIECE_SIZE);
            archive_bytes(archive, bytes, archive_require(archive, bytes != NULL) ? PIECE_SIZE : 0);
        }
    }
    hard_disk_t *hard = archive->failed ? NULL : hard_disk_new(&stored->source, 0, records);
    source_close(&stored->source);
    return hard;
}

static void save(const disk_t *disk, archive_t *archive, uint32_t count)
{
    for (uint32_t piece = 0; piece < count && !archive->failed; piece++) {
        uint8_t bytes[PIECE_SIZE];
        for (uint32_t i = 0; i < PIECE_RECORDS; i++) {
            uint32_t place = piece * PIECE_RECORDS + i;
            archive_require(archive, hard_disk_read(disk, place, bytes + i * RECORD_SIZE) ||
                                         !hard_disk_has(disk, place));
        }
        if (archive_number(archive, is_uniform(bytes, PIECE_SIZE) ? bytes[0] : IN_FULL, IN_FULL) ==
            IN_FULL) {
            archive_bytes(archive, bytes, PIECE_SIZE);
        }
    }
}

void hard_disk_archive(disk_t *disk, archive_t *archive)
{
    if (!archive_begin_optional(archive, "HARD", 1, disk->hard != NULL)) {
        return;
    }
    uint32_t records =
        (uint32_t)archive_number(archive, disk->hard ? hard_disk_records(disk) : 0, MOST_RECORDS);
    uint32_t count = (records + PIECE_RECORDS - 1) / PIECE_RECORDS;
    if (archive->loading) {
        disk->hard = load(archive, records, count);
        archive_require(archive, disk->hard != NULL);
    } else {
        save(disk, archive, count);
    }
    archive_end(archive);
}
