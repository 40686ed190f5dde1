/* Reading a sample through a candidate's format, to see how much sense it makes. */
#ifndef COBRA80_IMAGES_DETECT_EVIDENCE_H
#define COBRA80_IMAGES_DETECT_EVIDENCE_H

#include "images/detect/sample.h"

/* True joins are smooth about half the time, and false ones about a tenth. */
enum { JOINS_PER_SMOOTH_ONE = 4 };

/* Fills in what the candidate's evidence says of the directory and the files. Unless `always`, it
 * leaves the files alone when the directory makes no sense. Returns whether it does make sense. */
bool evidence_gather(const sample_t *sample, candidate_t *candidate, bool always);

/* The score: roughly the bits of evidence for the candidate, with its origin's head start. */
int evidence_score(const candidate_t *candidate);

/* Blank records with junk among them are found on any kind of disk, and are no directory. */
bool evidence_shows_directory(const evidence_t *evidence);

/* No file, live or deleted, and nothing in the file area. */
bool evidence_is_blank(const evidence_t *evidence);

#endif
