/* The input is a script for the 8272: commands, single accesses, waits and changes of disk. */
#include "fdc/fdc.h"
#include "test/fuzz/properties.h"

#include <string.h>

enum { SEND, MOVE, FINISH, READ, WAIT, TERMINAL_COUNT, INSERT, RESET, SNAPSHOT, STEPS };
enum { DISKS = 4, PROTECTED_DISK = 3, PROTECT = 0x80, WAIT_UNIT = 32 };

/* A run ends after this many events. A command that is left alone must end in fewer. */
enum { EVENT_BUDGET = 40000, MOST_IDLE_EVENTS = 200000 };

typedef struct {
    fdc_t fdc;
    fdc_time_t now;
    disk_t *disks[DISKS];
    unsigned events;
} rig_t;

static void observe(void *context, const fdc_report_t *report)
{
    const rig_t *rig = context;
    REQUIRE(report->command_size <= FDC_MAX_COMMAND && report->result_size <= FDC_MAX_RESULT);
    REQUIRE(report->time <= rig->now && report->data_size <= FDC_MAX_SECTOR);
    if (report->kind == FDC_REPORT_WRITE || report->kind == FDC_REPORT_FORMAT) {
        REQUIRE(!rig->fdc.drives[report->drive].write_protected);
    }
}

static void wait_until(rig_t *rig, fdc_time_t time)
{
    REQUIRE(time != FDC_NEVER && time >= rig->now);
    rig->now = time;
    for (; fdc_next_event(&rig->fdc) <= time; rig->events++) {
        fdc_run_event(&rig->fdc);
    }
}

/* Serves the execution phase, giving `data` over and over. */
static void move(rig_t *rig, size_t count, feed_t data)
{
    for (size_t moved = 0; moved < count && rig->events < EVENT_BUDGET;) {
        uint8_t status = fdc_read_status(&rig->fdc);
        if (!(status & FDC_MAIN_REQUEST)) {
            wait_until(rig, fdc_next_event(&rig->fdc));
        } else if (!(status & FDC_MAIN_EXECUTING)) {
            return;
        } else if (status & FDC_MAIN_TO_CPU) {
            fdc_read_data(&rig->fdc, rig->now);
            moved++;
        } else {
            fdc_write_data(&rig->fdc, data.size ? data.bytes[moved % data.size] : 0, rig->now);
            moved++;
        }
    }
}

static void finish(rig_t *rig)
{
    unsigned start = rig->events;
    while (rig->fdc.phase != FDC_PHASE_COMMAND && rig->fdc.phase != FDC_PHASE_RESULT) {
        wait_until(rig, fdc_next_event(&rig->fdc));
        REQUIRE(rig->events - start < MOST_IDLE_EVENTS);
    }
    for (unsigned count = 0; fdc_read_status(&rig->fdc) & FDC_MAIN_TO_CPU; count++) {
        REQUIRE(count < FDC_MAX_RESULT);
        fdc_read_data(&rig->fdc, rig->now);
    }
}

static void check_archive(rig_t *rig)
{
    buffer_t saved = {0};
    archive_t archive = archive_for_saving(&saved);
    fdc_archive(&rig->fdc, &archive, rig->now);
    fdc_time_t next = fdc_next_event(&rig->fdc);
    archive = archive_for_loading(saved.bytes, saved.size);
    fdc_archive(&rig->fdc, &archive, rig->now);
    REQUIRE(!archive.failed && fdc_next_event(&rig->fdc) == next);
    buffer_free(&saved);
}

static void insert(rig_t *rig, uint8_t choice)
{
    unsigned disk = choice / FDC_DRIVES % (DISKS + 1);
    fdc_insert(&rig->fdc, choice % FDC_DRIVES, disk < DISKS ? rig->disks[disk] : NULL,
               disk == PROTECTED_DISK || choice & PROTECT, rig->now);
}

static void take_step(rig_t *rig, feed_t *feed)
{
    switch (take_byte(feed) % STEPS) {
    case SEND:
        for (feed_t bytes = take_bytes(feed, take_byte(feed) % 16U); bytes.size > 0;) {
            fdc_write_data(&rig->fdc, take_byte(&bytes), rig->now);
        }
        break;
    case MOVE: {
        size_t count = take_word(feed);
        move(rig, count, take_bytes(feed, take_byte(feed) % 16U));
        break;
    }
    case FINISH:
        finish(rig);
        break;
    case READ:
        fdc_read_data(&rig->fdc, rig->now);
        break;
    case WAIT:
        wait_until(rig, rig->now + take_word(feed) * (fdc_time_t)WAIT_UNIT);
        break;
    case TERMINAL_COUNT:
        fdc_terminal_count(&rig->fdc, rig->now);
        break;
    case INSERT:
        insert(rig, take_byte(feed));
        break;
    case RESET:
        fdc_reset(&rig->fdc);
        break;
    default:
        check_archive(rig);
    }
    fdc_interrupt(&rig->fdc);
}

void fuzz_one(feed_t feed)
{
    static rig_t rig;
    rig = (rig_t){.disks = {odd_disk(MEDIA_8_INCH), format_blank_disk(small_format(1)),
                            odd_disk(MEDIA_5_INCH), odd_disk(MEDIA_8_INCH)}};
    uint64_t untouched = rig.disks[PROTECTED_DISK]->revision;
    fdc_observer_t observer = {.report = observe, .context = &rig};
    fdc_init(&rig.fdc);
    fdc_add_observer(&rig.fdc, &observer);
    for (unsigned drive = 0; drive < FDC_DRIVES; drive++) {
        insert(&rig, (uint8_t)(drive * FDC_DRIVES + drive));
    }
    while (feed.size > 0 && rig.events < EVENT_BUDGET) {
        take_step(&rig, &feed);
    }
    finish(&rig);
    fdc_remove_observer(&rig.fdc, &observer);
    REQUIRE(rig.disks[PROTECTED_DISK]->revision == untouched);
    if (rig.disks[0]->revision != untouched) {
        check_disk(rig.disks[0]);
    }
    for (unsigned i = 0; i < DISKS; i++) {
        disk_free(rig.disks[i]);
    }
}

void fuzz_seeds(void)
{
    static const uint8_t transfers[] = {FDC_READ_TRACK,    FDC_WRITE_DATA,   FDC_READ_DATA,
                                        FDC_WRITE_DELETED, FDC_READ_DELETED, FDC_SCAN_EQUAL,
                                        FDC_SCAN_LOW,      FDC_SCAN_HIGH};
    buffer_t seed = {0};
    for (unsigned i = 0; i < 2 * COUNT(transfers); i++) {
        unsigned unit = i % 2;
        APPEND(&seed, SEND, 3, FDC_SPECIFY, 0xFF, 0x03);
        APPEND(&seed, SEND, 9, transfers[i / 2] | (unit ? FDC_MFM : FDC_MULTI_TRACK), unit, 0, 0, 1,
               2 * unit, 3, 7, 0x80);
        APPEND(&seed, MOVE, 100, 0, 1, 0xE5, SNAPSHOT, MOVE, 0, 2, 0, TERMINAL_COUNT, FINISH);
        add_seed(&seed);
    }
    APPEND(&seed, SEND, 3, FDC_SPECIFY, 0xFF, 0x03, SEND, 3, FDC_SEEK, 0, 2, WAIT, 0, 9);
    APPEND(&seed, SEND, 1, FDC_SENSE_INTERRUPT, FINISH, SEND, 6, FDC_FORMAT, 0, 0, 3, 27, 0xE5);
    APPEND(&seed, MOVE, 12, 0, 4, 2, 0, 1, 0, FINISH, SEND, 2, FDC_READ_ID, 0, FINISH);
    APPEND(&seed, SEND, 2, FDC_RECALIBRATE, 0, INSERT, 4, SEND, 2, FDC_SENSE_DRIVE, 0, READ, RESET);
    add_seed(&seed);
}
