/* What a hard disk's directory and files look like through one format. Private to hard.c. */
#ifndef COBRA80_IMAGES_DETECT_HARD_EVIDENCE_H
#define COBRA80_IMAGES_DETECT_HARD_EVIDENCE_H

#include "images/detect.h"
#include "images/source.h"

/* A slice of a source. */
typedef struct {
    image_source_t *source;
    uint64_t start, end;
} window_t;

/* Fills in the evidence and the score of the candidate's format. */
void hard_weigh(const window_t *window, candidate_t *candidate);

/* The best format with no skew for a directory at most `most_reserved` bytes into the window, whose
 * blocks fill the window. False if no directory with files is seen. */
bool hard_infer(const window_t *window, uint64_t most_reserved, candidate_t *candidate);

#endif
