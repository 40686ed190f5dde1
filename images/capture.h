/* What a capture of a disk knows beyond its sectors: where they lie, how hard they were to read,
 * and the bit cells of their tracks. It is part of the disk model (images/disk.h), and is all zeros
 * where the file says nothing of the kind. */
#ifndef COBRA80_IMAGES_CAPTURE_H
#define COBRA80_IMAGES_CAPTURE_H

#include "images/buffer.h"

/* Positions count from the index hole, and TRACK_TURN of them make one revolution. */
enum { TRACK_TURN = 1 << 24, TRACK_ARCS = 256, SECTOR_MAX_READINGS = 16 };

/* What it took to get a sector with a good CRC. */
typedef enum {
    RECOVERY_NONE,
    RECOVERY_RETRIED,  /* another revolution, or another clock */
    RECOVERY_MERGED,   /* several revolutions together */
    RECOVERY_REPAIRED, /* the CRC picked it from likely readings, so it may be false */
    RECOVERY_PROVED,   /* the same, and its file's own checksum agrees */
    RECOVERY_REFUTED,  /* the same, but its file shows it to be false; it has its error again */
} recovery_t;

typedef struct {
    /* The ID's address mark (FE), the first data byte, and the end of the last CRC. The last two
     * may lie past TRACK_TURN. `end` is 0 if nothing was measured. */
    uint32_t id_at, data_at, end;
    uint8_t mark; /* of the data field, F8 to FB */
    recovery_t recovery;
    buffer_t readings;    /* a weak sector's other readings, each as long as its data */
    uint32_t fingerprint; /* the last three hold until the sector is written */
} sector_capture_t;

/* A run of clock and data cells, top bit first. The last is followed by the first. */
typedef struct {
    buffer_t bits;
    size_t count;
} cells_t;

typedef struct {
    cells_t cells;       /* one revolution as it was read; later writes do not change them */
    bool is_fm;          /* a cell is then as long as two of MFM */
    uint32_t turn_time;  /* in nanoseconds */
    uint16_t source;     /* the file's own number for the track: cylinder * 2 + side */
    uint8_t revolutions; /* of flux in the file; 0 if it has only cells or bytes */
    buffer_t noise;      /* of the flux in each of TRACK_ARCS, from 0 for perfect timing to 255 */
} track_capture_t;

#endif
