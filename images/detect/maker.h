/* The tables that a maker's BIOS leaves on the system tracks: disk parameter blocks, and sector
 * translation tables. A BIOS serves several formats, so they are only ever suggestions. */
#ifndef COBRA80_IMAGES_DETECT_MAKER_H
#define COBRA80_IMAGES_DETECT_MAKER_H

#include "images/detect/sample.h"

enum { MAKER_MOST_DPBS = 32, MAKER_MOST_SKEWS = 4, MAKER_RECORDS = 320 };

typedef struct {
    uint8_t bytes[MAKER_RECORDS * RECORD_SIZE]; /* the start of the sample */
    size_t size;
    dpb_t dpbs[MAKER_MOST_DPBS];
    int32_t dpb_records[MAKER_MOST_DPBS]; /* where each lies */
    unsigned dpb_count;
} maker_t;

/* Whether 15 bytes could be the DPB of a floppy. */
bool maker_read_dpb(const uint8_t *bytes, dpb_t *dpb);

void maker_scan(maker_t *maker, const sample_t *sample);

/* Whether DPB `index` lies before the candidate's files and puts the directory on its track. */
bool maker_dpb_applies(const maker_t *maker, unsigned index, const sample_t *sample,
                       const candidate_t *candidate);

/* Sets `in_bios` if a DPB agrees with the candidate's, and returns that one's DSM; else 0. */
unsigned maker_confirm(const maker_t *maker, const sample_t *sample, candidate_t *candidate);

/* Finds translation tables for such tracks, by sector or by record. Returns how many. */
unsigned maker_skews(const maker_t *maker, unsigned sectors, unsigned sector_size,
                     uint8_t skews[MAKER_MOST_SKEWS][FORMAT_MAX_SECTORS]);

#endif
