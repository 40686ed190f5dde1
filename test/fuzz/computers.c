#include "test/fuzz/computers.h"

#include "bios/own_system.h"
#include "roms/roms.h"

#include <string.h>

enum { SYSTEM_BIOS = 0xFA00, BOOT_TIME = 10 * MACHINE_HZ, HASH_FACTOR = 31 };

static rig_t rig;

static void hear(void *context, const event_t *event)
{
    (void)context;
    rig.heard = (rig.heard * HASH_FACTOR + event->kind) * HASH_FACTOR + event->value;
    REQUIRE(event->kind != EVENT_NOTICE || strlen(event->text) > 0);
}

static bool read_record(void *context, uint32_t record, uint8_t bytes[RECORD_SIZE])
{
    (void)context;
    if (record >= VOLUME_RECORDS) {
        return false;
    }
    memcpy(bytes, rig.records[record], RECORD_SIZE);
    return true;
}

static bool write_record(void *context, uint32_t record, const uint8_t bytes[RECORD_SIZE])
{
    (void)context;
    if (record >= VOLUME_RECORDS) {
        return false;
    }
    memcpy(rig.records[record], bytes, RECORD_SIZE);
    return true;
}

static void refresh(void *context)
{
    (void)context;
}

static disk_t *new_disk(unsigned drive)
{
    return drive == PROTECTED_DRIVE ? odd_disk(MEDIA_8_INCH) : disk_with_files(small_format(drive));
}

/* The computer points at each disk_t, so the old tracks move into it. */
static void restore_disk(unsigned drive)
{
    static disk_t *originals[VOLUME_DRIVE];
    if (!originals[drive]) {
        originals[drive] = new_disk(drive);
        rig.media[drive] =
            (medium_t){new_disk(drive), *small_format(drive), NULL, drive == PROTECTED_DRIVE};
    }
    disk_t *disk = rig.media[drive].disk;
    if (disk->revision != originals[drive]->revision) {
        REQUIRE(drive != PROTECTED_DRIVE);
        disk_t *copy = disk_copy(originals[drive]);
        disk_t used = *disk;
        *disk = *copy;
        *copy = used;
        disk->revision = originals[drive]->revision;
        disk_free(copy);
    }
}

volume_t *blank_volume(void)
{
    static volume_t volume = {
        .dpb =
            {.spt = 64, .bsh = 3, .blm = 7, .dsm = VOLUME_RECORDS / 8 - 1, .drm = 31, .al0 = 0x80},
        .read = read_record,
        .write = write_record,
        .refresh = refresh,
    };
    memset(rig.records, FORMAT_FILLER, sizeof rig.records);
    return &volume;
}

static void restore_media(void)
{
    for (unsigned drive = 0; drive < VOLUME_DRIVE; drive++) {
        restore_disk(drive);
    }
    rig.media[VOLUME_DRIVE].volume = blank_volume();
}

static void choose_system(computer_kind_t kind, bios_system_t *system)
{
    own_system_t ours;
    REQUIRE(own_system_build(&ours, kind == PLAIN_WITH_PERSONAL, SYSTEM_BIOS));
    *system = (bios_system_t){
        .layout = {.kind = SYSTEM_CPM_2, .ccp = ours.ccp, .bdos = ours.bdos, .bios = ours.bios}};
    memcpy(system->bytes, ours.bytes, sizeof ours.bytes);
    REQUIRE(kind != PLAIN_WITH_DISK_SYSTEM || bios_system_from_disk(system, &rig.media[0], NULL));
}

static void boot(computer_kind_t kind)
{
    bios_system_t system;
    bool tied = kind % 2;
    computer_config_t config = {.listener.hear = hear, .connections = {tied, tied, tied, true}};
    if (kind < COBRA_64K_AT_PROMPT) {
        choose_system(kind, &system);
        config.system = &system;
    } else {
        const rom_t *rom = rom_find(kind == COBRA_80K_IN_ROM ? "boot80.rom" : "boot64.rom");
        config.machine =
            (machine_config_t){.board = kind == COBRA_80K_IN_ROM ? BOARD_80K : BOARD_64K,
                               .boot_rom = rom->bytes,
                               .boot_rom_size = rom->size};
        config.skip_rom = kind == COBRA_64K_AT_PROMPT;
    }
    computer_t *computer = &rig.computer;
    memset(computer, 0, sizeof *computer);
    computer_init(computer, &config);
    for (unsigned drive = 0; drive < MACHINE_DRIVES; drive++) {
        computer_insert(computer, drive, &rig.media[drive]);
    }
    while (kind <= COBRA_64K_AT_PROMPT && !computer_waits_for_key(computer)) {
        REQUIRE(computer_run(computer, BOOT_TIME) == COMPUTER_WAITING);
    }
}

rig_t *start_computer(computer_kind_t kind)
{
    static computer_t started[COMPUTER_KINDS];
    static bool has_started[COMPUTER_KINDS];
    restore_media();
    if (!has_started[kind]) {
        boot(kind);
        started[kind] = rig.computer;
        has_started[kind] = true;
    }
    rig.computer = started[kind];
    rig.heard = 0;
    return &rig;
}

void run_computer(computer_t *computer, tstates_t length, tstates_t slice)
{
    tstates_t end = computer_now(computer) + length;
    while (computer_now(computer) < end && !computer->bios.exited) {
        tstates_t now = computer_now(computer);
        computer_run(computer, end - now < slice ? end : now + slice);
        REQUIRE(computer_now(computer) >= now);
    }
}
