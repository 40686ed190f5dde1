/* The input is a system file, or the system tracks. Whatever is found in it is also booted. */
#include "bios/booting/choice.h"
#include "bios/own_system.h"
#include "images/catalogue.h"
#include "images/cpmfs.h"
#include "test/fuzz/fuzz.h"
#include "test/images/system_samples.h"

static const char *const FORMATS[] = {"ibm-3740", "apple2-dos-order", "morrow8-1k", "kaypro2"};

/* The last has a partner, which is left as it should be. */
static const char *const PLACES[] = {NULL, "CPM3.SYS", "CCP.COM", "BDOS3.SPR", "BNKBDOS3.SPR"};

static void write_input(cpmfs_t *fs, const char *name, feed_t feed)
{
    buffer_t partner = {0};
    sample_plus_module(SAMPLE_RESBDOS3, &partner);
    cpmfs_write(fs, 0, "RESBDOS3.SPR", partner.bytes, partner.size, NULL);
    buffer_free(&partner);
    if (name) {
        cpmfs_write(fs, 0, name, feed.bytes, feed.size, NULL);
    } else {
        sample_write_tracks(fs->disk, &fs->format, 0, feed.bytes, feed.size, 1, 0);
    }
}

static void check_choice(const medium_t *medium)
{
    static boot_choice_t choice;
    uint64_t revision = medium->disk->revision;
    bool boots = boot_choose(&choice, medium, 1, true);
    REQUIRE(medium->disk->revision == revision);
    REQUIRE(boots ? choice.found : choice.reason.text[0] != '\0');
    const system_t *layout = &choice.system.layout;
    if (choice.found && layout->kind == SYSTEM_CPM_3) {
        REQUIRE(system_plus_is_sound(&choice.system.plus));
    } else if (choice.found) {
        unsigned end = layout->end ? layout->end : layout->bios;
        REQUIRE(layout->ccp < layout->bdos && layout->bdos < end && end <= layout->bios);
        REQUIRE(end - layout->ccp <= BIOS_MAX_SYSTEM_SIZE);
    }
    system_plus_find_ccp(medium->disk, &medium->format, &choice.system.plus);
}

void fuzz_one(feed_t feed)
{
    static catalogue_t catalogue;
    REQUIRE(catalogue.count > 0 || catalogue_add_builtin(&catalogue, NULL));
    const format_t *format = catalogue_find(&catalogue, FORMATS[take_byte(&feed) % COUNT(FORMATS)]);
    const char *name = PLACES[take_byte(&feed) % COUNT(PLACES)];
    medium_t medium = {.disk = format_blank_disk(format), .format = *format};
    cpmfs_t fs;
    REQUIRE(medium.disk && cpmfs_open(&fs, medium.disk, format, NULL));
    write_input(&fs, name, feed);
    cpmfs_close(&fs);
    check_choice(&medium);
    disk_free(medium.disk);
}

void fuzz_seeds(void)
{
    static system_plus_t plus;
    own_system_t ours;
    buffer_t seed = {0};
    REQUIRE(own_system_build(&ours, false, 0xF200));
    for (uint8_t i = 0; i < 6; i++) {
        APPEND(&seed, i, i / 4);
        buffer_append(&seed, ours.bytes, sizeof ours.bytes);
        add_seed(&seed);
    }
    for (unsigned banked = 0; banked < 2; banked++) {
        sample_plus(&plus, banked ? 0xF600 : 0xDD00, 0xFC00, banked * 0xC000, banked * 0x9000);
        APPEND(&seed, 0, 1);
        sample_plus_file(&plus, &seed);
        add_seed(&seed);
        APPEND(&seed, 1, (uint8_t)(2 * banked));
        buffer_append(&seed, plus.ccp, plus.ccp_size);
        add_seed(&seed);
        APPEND(&seed, 0, (uint8_t)(3 + banked));
        sample_plus_module(banked ? SAMPLE_BNKBDOS3 : SAMPLE_BDOS3, &seed);
        add_seed(&seed);
    }
}
