/* Whether the files of a disk are read rightly. That is another question than whether it is safe to
 * write (certainty_t): the files can be proved while the length of the directory is a guess. The
 * answer rests on what the files show of themselves, and on detection's runners-up.
 * docs/formats.md gives the rules. */
#ifndef COBRA80_IMAGES_PROOF_H
#define COBRA80_IMAGES_PROOF_H

#include "images/cpmfs.h"
#include "images/image.h"

typedef enum {
    PROOF_UNPROVED, /* nothing speaks against the reading, and too little for it */
    PROOF_PROVED,
    PROOF_BROKEN,
} proof_state_t;

/* What is amiss with one file. */
typedef enum {
    FLAW_NONE,
    FLAW_CHECKSUM,
    FLAW_BLOCKS,
    FLAW_HOLE,
    FLAW_UNWRITTEN,
    FLAW_START,
    FLAW_TEXT,
    FLAW_RIVAL,  /* only this: a layout that is about as likely gives it other bytes */
    FLAW_LAYOUT, /* only this: the reading as a whole is broken */
    FLAW_COUNT,
} flaw_t;

typedef struct {
    unsigned files;              /* that were examined, and are not empty */
    unsigned flawed[FLAW_COUNT]; /* of those, by the first thing that is amiss */
    unsigned sealed;             /* those whose checksums hold over more than a sector */
    unsigned headers;            /* those whose checksums hold, but lie within a sector */
    unsigned hollow;             /* programs and texts whose first record was never written */
    unsigned right_starts, right_ends;
    unsigned seams, smooth; /* where a file goes on in another sector, and does so smoothly */
    unsigned calls, landed; /* routines that programs call, and that start where another ends */
    unsigned unowned;       /* written sectors among the files that are no file's, live or erased */
    unsigned junk;          /* directory entries */
} proof_findings_t;

typedef struct {
    proof_state_t state;
    problem_t reason;
    proof_findings_t findings;
    /* Whether `disk get` should fail: the reading is broken, or a rival is about as likely. */
    bool in_doubt;
    uint8_t *flaws; /* a flaw_t for each of the file system's files; owned */
} proof_t;

/* `detection` may be NULL. False if memory runs out. */
bool proof_make(proof_t *proof, const cpmfs_t *fs, const detection_t *detection);
/* The same for an image's own file system. A named format has had no rivals, so they are sought. */
bool proof_of_image(proof_t *proof, const cpmfs_t *fs, const image_t *image,
                    const catalogue_t *catalogue);
void proof_free(proof_t *proof);

/* Appends the evidence in words, as candidate_explain does. */
void proof_explain(const proof_t *proof, buffer_t *out);

/* "proved", "unproved" or "broken". */
const char *proof_state_name(proof_state_t state);
/* A name for scripts, and words that fit after a file's name and a colon. */
const char *flaw_name(flaw_t flaw);
const char *flaw_text(flaw_t flaw);

#endif
