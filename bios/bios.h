/* The BIOS. Its jump table and disk tables are in emulated RAM, and its routines are C, entered
 * through the trap that docs/bios.md describes. A call takes emulated time, during which the CPU
 * stands still; all its progress is in bios_t, so it can be left and resumed at any T-state. */
#ifndef COBRA80_BIOS_BIOS_H
#define COBRA80_BIOS_BIOS_H

#include "bios/clock.h"
#include "bios/console.h"
#include "bios/event.h"
#include "bios/floppy_driver.h"
#include "images/system_image.h"
#include "images/system_plus.h"
#include "images/volume.h"

/* The numbers in the stubs. SYS.COM holds those up to BIOS_EXTENSION, so they never change. */
typedef enum {
    BIOS_BOOT,
    BIOS_WBOOT,
    BIOS_CONST,
    BIOS_CONIN,
    BIOS_CONOUT,
    BIOS_LIST,
    BIOS_PUNCH,
    BIOS_READER,
    BIOS_HOME,
    BIOS_SELDSK,
    BIOS_SETTRK,
    BIOS_SETSEC,
    BIOS_SETDMA,
    BIOS_READ,
    BIOS_WRITE,
    BIOS_LISTST,
    BIOS_SECTRAN,
    BIOS_UNUSED,
    BIOS_EXTENSION,
    BIOS_START_PROGRAM, /* these three exist only while one program is being run */
    BIOS_RETURN_CODE,
    BIOS_BDOS_ERROR,
    BIOS_AUXOUT, /* these exist only under CP/M 3 */
    BIOS_AUXIN,
    BIOS_CONOST,
    BIOS_AUXIST,
    BIOS_AUXOST,
    BIOS_DEVTBL,
    BIOS_DEVINI,
    BIOS_DRVTBL,
    BIOS_MULTIO,
    BIOS_FLUSH,
    BIOS_MOVE,
    BIOS_TIME,
    BIOS_SELMEM,
    BIOS_SETBNK,
    BIOS_XMOVE,
    BIOS_USERF,
    BIOS_GATE, /* see hidden_bdos.h */
    BIOS_ENTRIES,
} bios_entry_t;

enum { BIOS_DRIVES = MACHINE_ALL_DRIVES, BIOS_MAX_SYSTEM_SIZE = 0x2000, BIOS_TAIL_SIZE = 128 };

/* The calls that come by the million, and say little. */
static inline bool bios_is_chatter(unsigned entry)
{
    return entry == BIOS_CONST || entry == BIOS_CONOUT || entry == BIOS_SELMEM;
}

/* What is in a drive: a disk with its format, a volume, or neither. They are not owned. */
typedef struct {
    disk_t *disk;
    format_t format;
    volume_t *volume;
    bool write_protected;
} medium_t;

/* NULL for an empty drive. */
const dpb_t *medium_dpb(const medium_t *medium);

/* Whether it is a disk that the 8272 reads. The BIOS reaches any other medium directly. */
bool medium_is_floppy(const medium_t *medium);

/* Where a drive's tables are in the guest's memory; all 0 if nowhere. */
typedef struct {
    uint16_t address, size, dpb;
} bios_share_t;

typedef struct {
    medium_t medium;
    bios_share_t share;
    bool translated; /* its DPH has a table, so SETSEC gets physical records, counted from 1 */
    bool changed;    /* since the BDOS logged it in */
    bool refreshed;  /* a volume, at warm boot, and no drive has been logged in since */
} bios_drive_t;

typedef enum { OWN_NONE, OWN_CPM_22, OWN_PERSONAL } bios_own_kind_t;

/* A maker's BIOS that stays in memory behind our jumps, for the sake of its private routines. */
typedef struct {
    uint16_t size;           /* 0 if none does */
    uint16_t room, room_end; /* all that our stubs and tables may take; an end of 0 is 10000h */
    uint64_t kept_jumps;     /* a bit for each place in the jump table that we leave alone */
    uint8_t bytes[SYSTEM_MAX_MAKERS_BIOS];
} bios_maker_t;

/* The CCP and BDOS. */
typedef struct {
    system_t layout;   /* with no pieces, the system does not lie on drive A's system tracks */
    bool follows_disk; /* a reset takes drive A's system, if it has one */
    uint16_t tpa_end;  /* when not 0, programs end here, at a jump to the BDOS */
    uint16_t work, work_size;            /* room for the disk tables; the BIOS sets it */
    uint8_t bytes[BIOS_MAX_SYSTEM_SIZE]; /* as loaded last; a warm boot falls back on these */
    uint16_t overflow_size; /* more room behind `work_size`, used only when that is too little */
    struct {
        bios_own_kind_t kind;
        uint16_t highest_bios;
    } own; /* for one of ours, which the BIOS moves down if the tables need the room */
    bios_maker_t maker;
    system_plus_t plus; /* for SYSTEM_CPM_3, in place of `bytes`; `layout` has its addresses */
} bios_system_t;

/* One program to run instead of the CCP. Its warm boot ends the run, unless it has made a SUBMIT
 * script: the CCP then runs that to its end, or to the first failure. */
typedef struct {
    const uint8_t *bytes; /* not owned; NULL for none */
    size_t size;
    char tail[BIOS_TAIL_SIZE]; /* as it would follow the program's name, with its leading space */
    /* If not empty, the CCP gets this line in the program's place. CP/M 3 needs one. */
    char command[BIOS_TAIL_SIZE];
    const char *const *failures; /* texts that fail the run if they are printed; not owned */
    size_t failure_count;
} bios_program_t;

enum { BIOS_LONGEST_FAILURE_TEXT = 200, BIOS_HELD_SIZE = 10 };

/* How that run stands. */
typedef struct {
    bool in_ccp, command_given;
    uint16_t script_drives; /* a bit for each drive that it has made a script on */
    bool has_commands_left; /* in a CP/M 2's script, when that was last closed */
    bool failed;
    uint16_t printed_failure;        /* 1 for the first of the program's `failures`; or 0 */
    bool ccp_speaks, ccp_spoke_last; /* in this call to the BDOS; and the last printable byte */
    bool types_a_file, has_searched, may_find_nothing;
    bool after_command, in_line;
    char held[BIOS_HELD_SIZE];                  /* output that may be the start of a prompt */
    char recent[2 * BIOS_LONGEST_FAILURE_TEXT]; /* the last of the output */
} bios_job_t;

/* Where the BDOS's calls are heard: see bdos_hook.h. */
typedef struct {
    uint16_t address;    /* 0 for nowhere */
    uint8_t code[4];     /* that is there, unless a program has taken the BDOS's memory */
    uint8_t drive, user; /* the current ones, as the calls have set them */
    bool answered;       /* this call is not to reach the BDOS */
} bios_hook_t;

/* Which devices the host has tied to something. */
typedef struct {
    bool list, punch, reader, serial;
} bios_connections_t;

typedef enum {
    BIOS_RUNNING, /* go on at `resume_at` */
    BIOS_WAITS_FOR_KEY,
    BIOS_WAITS_FOR_READER,
    BIOS_WAITS_FOR_SERIAL, /* for a byte to come */
    BIOS_WAITS_TO_SEND,    /* to the console or the serial line */
} bios_wait_t;

typedef struct {
    bool active;
    bios_entry_t entry;
    bool begun;    /* the routine has had its first step */
    bool finished; /* only its cost in time remains */
    bool failed;   /* a sector transfer for it has failed */
    bios_wait_t wait;
    tstates_t resume_at;
    uint16_t progress; /* the routine's own: for the loader, the pieces that it has asked for */
} bios_call_t;

/* What CP/M 3's SETBNK and XMOVE have said. */
typedef struct {
    uint8_t dma, move_from, move_to;
    bool dma_named, move_named; /* since the last transfer, and the last move */
} bios_banks_t;

/* The deblocking buffer. Its bytes are the driver's. */
typedef struct {
    bool valid, dirty;
    uint8_t drive;
    uint16_t track, index; /* the logical track, and the sector's translated index on it */
    uint64_t revision;     /* of the disk, when a clean buffer last agreed with it */
} bios_buffer_t;

typedef struct {
    listener_t listener;
    bool hushed; /* the listener needs no EVENT_BIOS_RETURN for chatter */
    bios_connections_t connections;
    bios_program_t program;
    bool run_profile;
    bios_clock_t clock;

    bool installed; /* it has booted, and owns the console */
    bios_system_t system;
    console_t console;
    bios_call_t call;
    bios_hook_t hook;
    bios_job_t job;

    bios_drive_t drives[BIOS_DRIVES];
    uint8_t drive; /* as selected; it may be beyond the last */
    uint16_t track, sector, dma;
    bios_banks_t banks;
    bios_buffer_t buffer;
    floppy_driver_t driver;
    struct {
        uint8_t drive;
        uint32_t next, end; /* records of a newly allocated block, which need no reading first */
    } unallocated;

    bool reader_full, reader_ended;
    uint8_t reader_byte;
    bool fatal_error; /* the BDOS has reported one to the program that is being run */
    bool told_of_userf;
    bool exited;
    uint8_t exit_status;
} bios_t;

/* The address that bios_system_own takes to mean the most memory for programs. */
enum { BIOS_HIGHEST_POSSIBLE = 0xFE00 };

/* One of our own systems, with its BIOS at that address or below. False if it does not fit. */
bool bios_system_own(bios_system_t *system, bios_own_kind_t kind, uint16_t highest_bios);

/* Takes the disk's system: one that boots, for choice. A failure changes nothing. */
bool bios_system_from_disk(bios_system_t *system, const medium_t *medium, problem_t *reason);

/* A 1.x BDOS takes every disk for the format that is built into it, and would ruin any other. */
bool bios_system_suits(const bios_system_t *system, const medium_t *medium);

/* Whether its addresses are in order, with room for the disk tables. */
bool bios_system_is_sound(const bios_system_t *system);

/* The length of the command, at bytes[8], that the CCP would run at start. We skip it. */
unsigned bios_system_command_length(const bios_system_t *system);

/* The size of the largest program. */
size_t bios_program_room(const bios_system_t *system);

/* Writes the jump table into the plain board's RAM and points the CPU at BOOT. */
void bios_install(bios_t *bios, machine_t *machine);

/* Takes the place of the 64k board's boot ROM: starts this SYS.COM without reading a disk. */
void bios_start_sys_com(machine_t *machine, const uint8_t *file, size_t size);

/* Whether a stub for that entry would be obeyed now. */
bool bios_has_entry(const bios_t *bios, bios_entry_t entry);

/* After MACHINE_TRAP: starts a call and returns true, if the CPU is in one of our stubs. */
bool bios_enter(bios_t *bios, machine_t *machine);

/* A machine_server_t, for the calls that are over at once. After a false, the call may have begun.
 */
bool bios_serve(void *context, machine_t *machine, tstates_t until);

/* Takes the active call one step on. Its `resume_at` must have come. */
void bios_step(bios_t *bios, machine_t *machine);

/* Lets a waiting call go back to before its trap, so that the CPU can take an interrupt. */
void bios_suspend(bios_t *bios, machine_t *machine);

const char *bios_entry_name(bios_entry_t entry);

/* All but the listener, the connections, the program, and the media's pointers and protection. */
void bios_archive(bios_t *bios, archive_t *archive);

#endif
