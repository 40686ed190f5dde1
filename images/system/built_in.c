/* The one disk format that a 1.x BDOS knows. */
#include "images/system.h"

#include <string.h>

/* A 1.4 BDOS has a skew table and seven parameters near its start, for makers to change. */
enum {
    SKEW_AT = 0x81A,
    PARAMETERS_AT = 0x83A,
    MOST_SECTORS = PARAMETERS_AT - SKEW_AT,
    STANDARD_SKEW = 6,
};

enum { SPT, DRM, BSH, BLM, DSM, AL0, OFF, PARAMETERS };

static const uint8_t STANDARD[PARAMETERS] = {26, 63, 3, 7, 242, 0xC0, 2};

static bool are_parameters(const uint8_t *values)
{
    return values[BSH] >= STANDARD[BSH] && values[BSH] < 8 &&
           values[BLM] == (1U << values[BSH]) - 1;
}

static bool parameters_suit(const uint8_t *values, const dpb_t *dpb)
{
    return values[SPT] == dpb->spt && values[DRM] == dpb->drm && values[BSH] == dpb->bsh &&
           values[AL0] == dpb->al0 && values[OFF] == dpb->off && dpb->exm == 0 &&
           dpb->dsm <= UINT8_MAX;
}

static bool skew_suits(const uint8_t *table, const format_t *format)
{
    bool same = format->sectors <= MOST_SECTORS;
    for (unsigned i = 0; same && i < format->sectors; i++) {
        same = table[i] == format->skew[i] + 1;
    }
    return same;
}

static bool has_own_format(system_kind_t kind, const uint8_t *bytes)
{
    const uint8_t *own = bytes + PARAMETERS_AT;
    return kind == SYSTEM_CPM_1_4 && are_parameters(own) && memcmp(own, STANDARD, PARAMETERS) != 0;
}

bool system_suits_format(system_kind_t kind, const uint8_t bytes[SYSTEM_MAX_SIZE],
                         const format_t *format)
{
    if (kind >= SYSTEM_CPM_2) {
        return true;
    }
    if (format->sector_size != RECORD_SIZE || format->heads != 1) {
        return false;
    }
    const uint8_t *own = bytes + PARAMETERS_AT;
    if (has_own_format(kind, bytes)) {
        return parameters_suit(own, &format->dpb) && skew_suits(bytes + SKEW_AT, format);
    }
    return parameters_suit(STANDARD, &format->dpb) && format_skew_factor(format) == STANDARD_SKEW;
}

unsigned system_record_of_sector(system_kind_t kind, const uint8_t bytes[SYSTEM_MAX_SIZE],
                                 unsigned sector)
{
    uint8_t standard[MOST_SECTORS];
    bool is_own = has_own_format(kind, bytes);
    unsigned count = is_own ? bytes[PARAMETERS_AT + SPT] : STANDARD[SPT];
    skew_from_factor(standard, STANDARD[SPT], STANDARD_SKEW);
    for (unsigned record = 0; record < count && record < MOST_SECTORS; record++) {
        if ((is_own ? bytes[SKEW_AT + record] : standard[record] + 1U) == sector) {
            return record;
        }
    }
    return UINT16_MAX;
}

bool system_suits_file_system(system_kind_t kind, const uint8_t bytes[SYSTEM_MAX_SIZE],
                              const dpb_t *dpb)
{
    bool suits =
        parameters_suit(has_own_format(kind, bytes) ? bytes + PARAMETERS_AT : STANDARD, dpb);
    for (unsigned sector = 1; suits && sector <= dpb->spt; sector++) {
        suits = system_record_of_sector(kind, bytes, sector) != UINT16_MAX;
    }
    return suits || kind >= SYSTEM_CPM_2;
}
