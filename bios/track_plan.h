/* What FORMAT has to write on a track, for the extension's function of that name. */
#ifndef COBRA80_BIOS_TRACK_PLAN_H
#define COBRA80_BIOS_TRACK_PLAN_H

#include "bios/bios.h"

typedef enum {
    TRACK_PLANNED,
    TRACK_LEFT_ALONE,
    TRACK_IMPOSSIBLE, /* for a Z80 that polls an 8272 */
    TRACK_PAST_END = 0xFF,
} track_plan_result_t;

/* In the order of the guest's block. */
typedef struct {
    uint8_t is_mfm, size_code, sectors, gap, filler;
    sector_id_t ids[FORMAT_MAX_SECTORS];
} track_plan_t;

track_plan_result_t track_plan_make(track_plan_t *plan, const medium_t *medium, unsigned cylinder,
                                    unsigned head);

#endif
