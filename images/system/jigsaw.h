/* Puts a program together from the sectors of the system tracks, in whatever order they lie.
 *
 * A sector belongs where the program's calls land on the starts of its routines, and where its own
 * jumps are short. That places most of them. One that holds only text or data is placed by its
 * neighbours, and by the order that the placed ones have shown. */
#ifndef COBRA80_IMAGES_SYSTEM_JIGSAW_H
#define COBRA80_IMAGES_SYSTEM_JIGSAW_H

#include "images/system/code.h"
#include "images/system/pool.h"

enum { JIGSAW_MOST_SLOTS = CODE_MAX_SIZE / RECORD_SIZE + 1 };

/* A byte of the pool whose address is known. */
typedef struct {
    unsigned position, address;
} anchor_t;

typedef struct {
    unsigned from, to; /* the addresses that are wanted; at most CODE_MAX_SIZE of them */
    anchor_t anchor;   /* among them */
    bool by_record;    /* a raw image may not show its true sectors, so records move one by one */
} puzzle_t;

typedef struct {
    uint8_t bytes[CODE_MAX_SIZE]; /* from `from` on; 0 where nothing fits */
    unsigned grid, tile_size;     /* slot n starts at the address grid + n * tile_size */
    unsigned slot_count;
    const pool_record_t *sources[JIGSAW_MOST_SLOTS]; /* NULL where nothing fits */
} solution_t;

/* False when memory runs out. */
bool jigsaw_solve(const pool_t *pool, const puzzle_t *puzzle, solution_t *solution);

/* Whether no sector between two addresses is damaged. */
bool jigsaw_is_readable(const solution_t *solution, unsigned from, unsigned to, problem_t *reason);

#endif
