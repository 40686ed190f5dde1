/* Reading a sample's files through a candidate's format, to see how much sense they make. */
#ifndef COBRA80_IMAGES_DETECT_EVIDENCE_H
#define COBRA80_IMAGES_DETECT_EVIDENCE_H

#include "images/detect/directory.h"

/* Starts the candidate's evidence afresh, but for what it says of the image, and adds the
 * directory's. A one-sided format becomes `each_side` if the other side has files in it too. */
void evidence_gather_directory(const sample_t *sample, candidate_t *candidate, entries_t *listing);

/* Adds the rest, and sets the score. */
void evidence_gather_files(const sample_t *sample, candidate_t *candidate,
                           const entries_t *listing);

/* The evidence, in bits, that a file ends with this record. */
int evidence_of_end(const sample_t *sample, int32_t record);

/* No file, live or deleted, and next to nothing in the file area. */
bool evidence_is_blank(const evidence_t *evidence);

/* Whether the files run on so well that no other order of the sectors need be sought. */
bool evidence_is_smooth(const evidence_t *evidence);

/* Whether it is listed or stated, fits the image, and has far more smooth joins than a false order.
 */
bool evidence_is_expected(const candidate_t *candidate);

#endif
