/* The snapshot format: a computer with everything that it was lent, to and from bytes in memory.
 * docs/snapshots.md describes it. Any bytes may be given to the readers. A problem gives the cause
 * only. */
#ifndef COBRA80_BIOS_SNAPSHOT_H
#define COBRA80_BIOS_SNAPSHOT_H

#include "bios/computer.h"
#include "bios/waiting.h"
#include "images/container.h"

enum {
    SNAPSHOT_VERSION = 2,
    SNAPSHOT_HEADER_SIZE = 28,
    SNAPSHOT_MAX_SIZE = 160 << 20, /* of the file, and of the state once it is unpacked */
    SNAPSHOT_NAME_SIZE = 256,
    SNAPSHOT_VOLUME_SIZE = 8 << 20,
};

typedef enum {
    SNAPSHOT_EMPTY,
    SNAPSHOT_IMAGE,    /* a disk that came from a file */
    SNAPSHOT_BUILT_IN, /* one that did not */
    SNAPSHOT_FOLDER,
    SNAPSHOT_AWAITS_BUILT_IN,
} snapshot_medium_t;

typedef struct {
    snapshot_medium_t kind;
    char name[SNAPSHOT_NAME_SIZE]; /* only for showing: it has no slash and no control code */
    bool write_protected;
    container_t container;
    disk_t *disk;
    buffer_t volume; /* a folder's records, less the zeros at the end */
} snapshot_drive_t;

typedef struct {
    input_t input; /* a key or a pause */
    bool waits_for_guest;
} snapshot_key_t;

/* All but the computer. One that has been read owns what it points to. */
typedef struct {
    snapshot_drive_t drives[BIOS_DRIVES];
    buffer_t tape, program;
    char tail[BIOS_TAIL_SIZE];
    uint32_t overshoot; /* how far the last instruction ran past the end of a timed run */
    buffer_t keys;      /* of snapshot_key_t: those not yet typed */
    bool keys_scripted, keys_begun;
    tstates_t last_key;
    waiting_t polls;
    buffer_t computer; /* what computer_archive gave */
} snapshot_t;

/* Appends the state of `computer` and `snapshot`, and changes neither. */
bool snapshot_write_state(snapshot_t *snapshot, computer_t *computer, buffer_t *state,
                          problem_t *problem);

/* `snapshot` must be all zeros, and needs snapshot_free even after a failure. */
bool snapshot_read_state(snapshot_t *snapshot, const uint8_t *state, size_t size,
                         problem_t *problem);
void snapshot_free(snapshot_t *snapshot);

/* Lends the tape, the program and `media` to a computer that has been set up, and restores it.
 * `media` must have disks just where the snapshot has. After a failure the computer is fit for
 * nothing, so try a spare one first. */
bool snapshot_restore(const snapshot_t *snapshot, const medium_t media[BIOS_DRIVES],
                      computer_t *computer, problem_t *problem);

/* The file around the state: its header and its compression. */
bool snapshot_recognise(const uint8_t *bytes, size_t size);
bool snapshot_pack(const buffer_t *state, buffer_t *file, problem_t *problem);
bool snapshot_unpack(const uint8_t *file, size_t size, buffer_t *state, problem_t *problem);

#endif
