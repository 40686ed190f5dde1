/* An Intel 8272 with no DMA controller. docs/floppy.md describes its behaviour.
 *
 * On its own it has a drive for each of its four units. A board points `drives` at its own, which
 * may be more, and chooses among them with fdc_connect. It must not move after fdc_init.
 *
 * The owner calls fdc_run_event whenever the time in fdc_next_event has come, and always before it
 * touches a register at a later time. It looks at fdc_interrupt after every call. A sector is
 * written to the disk whole, as its CRC passes, and a formatted track at the closing index hole. */
#ifndef COBRA80_FDC_FDC_H
#define COBRA80_FDC_FDC_H

#include "fdc/drive.h"
#include "fdc/registers.h"

enum {
    FDC_DRIVES = 4,
    FDC_MAX_COMMAND = 9,
    FDC_MAX_RESULT = 7,
    FDC_MAX_SIZE_CODE = 7, /* a larger N counts as this */
    FDC_MAX_SECTOR = 128 << FDC_MAX_SIZE_CODE,
};

typedef enum {
    FDC_REPORT_COMMAND,  /* its last byte has arrived */
    FDC_REPORT_READ,     /* a sector has been read or scanned */
    FDC_REPORT_WRITE,    /* a sector is about to change: the disk still has the old one */
    FDC_REPORT_FORMAT,   /* a track is about to be replaced: the disk still has the old one */
    FDC_REPORT_RESULT,   /* follows every command; some have no result bytes */
    FDC_REPORT_SEEK_END, /* a head has come to rest; this has no command */
} fdc_report_kind_t;

/* The pointers last only for the call. */
typedef struct {
    fdc_report_kind_t kind;
    fdc_time_t time;
    fdc_time_t command_time; /* when the command's last byte arrived */
    const uint8_t *command, *result;
    unsigned command_size, result_size;
    unsigned drive, cylinder, head; /* the physical place; `drive` counts in fdc_t.drives */
    const disk_t *disk;             /* NULL in an empty drive */
    const sector_t *sector;         /* READ and WRITE */
    unsigned sector_index;          /* its place in the track */
    const uint8_t *data;            /* READ and WRITE: the bytes; FORMAT: four for each new ID */
    size_t data_size;
} fdc_report_t;

/* Owned by whoever observes. It must not change the controller. */
typedef struct fdc_observer {
    void (*report)(void *context, const fdc_report_t *report);
    void *context;
    struct fdc_observer *next;
} fdc_observer_t;

typedef enum {
    FDC_PHASE_COMMAND,
    FDC_PHASE_SEARCH,   /* waiting for an ID field to pass */
    FDC_PHASE_BYTE_DUE, /* waiting for the disk to reach a byte */
    FDC_PHASE_REQUEST,  /* waiting for the CPU to move that byte */
    FDC_PHASE_TAIL,     /* waiting for the end of the sector */
    FDC_PHASE_ENDING,   /* the outcome is known, but not yet due */
    FDC_PHASE_RESULT,
} fdc_phase_t;

/* What the controller knows of one drive. */
typedef struct {
    uint8_t cylinder; /* PCN */
    uint8_t target, steps_left;
    bool recalibrating;
    fdc_time_t step_at; /* FDC_NEVER unless it is seeking */
    uint8_t seek_end;   /* an ST0 that waits to be sensed, or 0 */
    bool ready_changed;
} fdc_unit_t;

/* The execution phase of a command that reads or writes. */
typedef struct {
    uint8_t unit, head;
    sector_id_t id; /* the ID register */
    uint8_t st0, st1, st2;
    uint8_t cylinder_status; /* ST2 bits to give if the search fails */
    bool saw_id, terminal_count;
    bool to_cpu;
    fdc_time_t give_up_at; /* the second index pulse of a search */
    uint8_t sector_index, sector_flags, sectors_done;
    fdc_time_t byte_at, field_end;
    uint32_t byte_time, data_delay; /* data_delay runs from the ID's end to the data */
    uint32_t position, length;      /* in `buffer` */
    uint8_t scan_status;            /* SH and SN for the sector so far */
} fdc_transfer_t;

typedef struct {
    drive_t *drives;
    uint8_t connected[FDC_DRIVES]; /* which of them each unit reaches */
    fdc_unit_t units[FDC_DRIVES];
    uint8_t seeking, unsensed; /* a bit for each unit; with next_step, derived from `units` */
    fdc_time_t next_step;
    uint8_t specification[2];
    bool polling; /* of the READY lines, which Specify starts */
    fdc_phase_t phase;
    fdc_time_t event_at, command_time;
    fdc_time_t decoded_at; /* when the main status will show the execution phase, or FDC_NEVER */
    uint8_t command[FDC_MAX_COMMAND], result[FDC_MAX_RESULT];
    uint8_t command_size, result_size, result_position;
    uint8_t data_register;
    bool result_interrupt;
    uint8_t loaded_unit;
    fdc_time_t unload_at;
    fdc_transfer_t transfer;
    fdc_observer_t *observers;
    drive_t default_drives[FDC_DRIVES];
    uint8_t buffer[FDC_MAX_SECTOR];
} fdc_t;

void fdc_init(fdc_t *fdc);

/* Abandons everything in progress. The heads stay where they are. */
void fdc_reset(fdc_t *fdc);

/* NULL ejects. Another disk ends a command on that drive; the same one only sets its protection. */
void fdc_insert(fdc_t *fdc, unsigned drive, disk_t *disk, bool write_protected, fdc_time_t now);

/* Puts another of `drives` on a unit, which ends a command there. The unit's cylinder number moves
 * with the head, so that a driver need not recalibrate. */
void fdc_connect(fdc_t *fdc, unsigned unit, unsigned drive, fdc_time_t now);

uint8_t fdc_read_status(const fdc_t *fdc);
uint8_t fdc_read_data(fdc_t *fdc, fdc_time_t now);
void fdc_write_data(fdc_t *fdc, uint8_t value, fdc_time_t now);

/* When a data byte has been requested just at `*now`: moves it and those after it in the sector,
 * each at the moment of its request, for as long as that is before `until`. Returns how many, at
 * most `limit`, and leaves `*now` at the last. INT falls and rises between them unseen. */
size_t fdc_stream(fdc_t *fdc, uint8_t *bytes, size_t limit, fdc_time_t *now, fdc_time_t until);

/* A pulse on TC. A byte that is already requested is still moved. */
void fdc_terminal_count(fdc_t *fdc, fdc_time_t now);

/* The level of INT. */
bool fdc_interrupt(const fdc_t *fdc);

static inline fdc_time_t fdc_next_event(const fdc_t *fdc)
{
    fdc_time_t other = fdc->decoded_at < fdc->next_step ? fdc->decoded_at : fdc->next_step;
    return fdc->event_at < other ? fdc->event_at : other;
}

void fdc_run_event(fdc_t *fdc);

void fdc_add_observer(fdc_t *fdc, fdc_observer_t *observer);
void fdc_remove_observer(fdc_t *fdc, const fdc_observer_t *observer);

/* The data sheet's name for the command that starts with this byte, or "Invalid". */
const char *fdc_command_name(uint8_t first_byte);

/* Insert the disks before loading. `now` is the machine's time, already loaded. After a failed
 * load the controller must be restored or set up afresh. */
void fdc_archive(fdc_t *fdc, archive_t *archive, fdc_time_t now);

#endif
