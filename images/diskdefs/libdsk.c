/* What the names of libdsk's built-in formats add to a definition that has one as libdsk:format. */
#include "images/diskdefs/definition.h"

static const struct {
    const char *name;
    unsigned heads, sectors, sector_size, first_id;
    side_order_t sides;
    bool is_fm;
} formats[] = {
    // clang-format off
    {"pcw180", 1, 9, 512, 1, SIDES_ALTERNATE, false},
    {"pcw200", 1, 10, 512, 1, SIDES_ALTERNATE, false},
    {"pcw720", 2, 9, 512, 1, SIDES_ALTERNATE, false},
    {"pcw800", 2, 10, 512, 1, SIDES_ALTERNATE, false},
    {"pcw1200", 2, 15, 512, 1, SIDES_ALTERNATE, false},
    {"pcw1440", 2, 18, 512, 1, SIDES_ALTERNATE, false},
    {"cpcsys", 1, 9, 512, 0x41, SIDES_ALTERNATE, false},
    {"cpcdata", 1, 9, 512, 0xC1, SIDES_ALTERNATE, false},
    {"ibm160", 1, 8, 512, 1, SIDES_ALTERNATE, false},
    {"ibm320", 2, 8, 512, 1, SIDES_ALTERNATE, false},
    {"ibm360", 2, 9, 512, 1, SIDES_ALTERNATE, false},
    {"ibm720", 2, 9, 512, 1, SIDES_OUT_AND_BACK, false},
    {"ibm1200", 2, 15, 512, 1, SIDES_OUT_AND_BACK, false},
    {"ibm1440", 2, 18, 512, 1, SIDES_OUT_AND_BACK, false},
    {"pcpm320", 2, 8, 512, 1, SIDES_OUT_AND_BACK, false},
    {"acorn160", 1, 16, 256, 0, SIDES_ALTERNATE, false},
    {"acorn320", 1, 16, 256, 0, SIDES_ALTERNATE, false},
    {"acorn640", 2, 16, 256, 0, SIDES_OUT_AND_OUT, false},
    {"acorn800", 2, 5, 1024, 0, SIDES_ALTERNATE, false},
    {"acorn1600", 2, 10, 1024, 0, SIDES_ALTERNATE, false},
    {"bbc100", 1, 10, 256, 0, SIDES_ALTERNATE, true},
    {"bbc200", 1, 10, 256, 0, SIDES_ALTERNATE, true},
    {"mbee400", 1, 10, 512, 0, SIDES_ALTERNATE, false},
    {"mgt800", 2, 10, 512, 1, SIDES_OUT_AND_OUT, false},
    {"trdos640", 2, 16, 256, 1, SIDES_ALTERNATE, false},
    {"ampro200", 1, 10, 512, 1, SIDES_ALTERNATE, false},
    {"ampro400d", 2, 10, 512, 17, SIDES_ALTERNATE, false},
    {"ampro400s", 1, 5, 1024, 1, SIDES_ALTERNATE, false},
    {"ampro800", 2, 5, 1024, 17, SIDES_ALTERNATE, false},
    // clang-format on
};

void diskdef_apply_libdsk(diskdef_t *def)
{
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
        if (span_is(def->libdsk_format, formats[i].name) &&
            formats[i].sectors == def->values[SECTRK] &&
            formats[i].sector_size == def->values[SECLEN]) {
            def->has_sides = formats[i].heads == 2;
            def->sides = formats[i].sides;
            def->raw_alternates = formats[i].sides != SIDES_ALTERNATE;
            def->has_encoding = def->has_first_id = true;
            def->encoding = formats[i].is_fm ? ENCODING_FM : ENCODING_MFM;
            def->first_id = formats[i].first_id;
        }
    }
}
