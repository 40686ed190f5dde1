/* A bare Z80 with a RAM-disk BIOS, to call a BDOS or type at a CCP: ours, or the original as a
 * black box. Every system is linked for 20K, as the original is. The BIOS costs the same T-states
 * under each, and spoils every register that a BIOS may. A rig lasts until the test ends. */
#ifndef COBRA80_TEST_CPM_RIG_H
#define COBRA80_TEST_CPM_RIG_H

#include "bios/own_system.h"
#include "core/z80.h"
#include "test/cpm/names.h"
#include "test/support/support.h"

enum { RIG_CCP = 0x3400, RIG_BDOS = 0x3C00, RIG_BIOS = 0x4A00, RIG_DRIVES = 3 };
enum { RIG_STACK = 0x3000 };

typedef enum { RIG_ORIGINAL, RIG_OURS, RIG_PERSONAL } rig_system_t;
typedef enum { RIG_RETURNED, RIG_WARM_BOOTED, RIG_WAITING } rig_outcome_t;

typedef struct {
    unsigned track_records, block_shift, extent_mask, blocks, entries, reserved_tracks;
    bool skewed; /* as the standard 8" disk is */
    bool fixed;  /* no directory checksums */
} rig_format_t;

extern const rig_format_t rig_ibm_3740;

typedef struct {
    rig_format_t format;
    uint8_t *bytes; /* NULL for no drive */
    size_t size;
    uint16_t dph, dpb, allocation;
    uint8_t read_result, write_result; /* not 0: the BIOS fails with this */
} rig_drive_t;

typedef struct {
    uint8_t memory[0x10000];
    uint8_t system[OWN_SYSTEM_MAX_SIZE];
    z80_t cpu;
    int trap; /* the BIOS entry being called, or -1 */

    rig_drive_t drives[RIG_DRIVES];
    unsigned drive, track, sector;
    uint16_t dma;

    const char *keys; /* still to be typed */
    bool keys_show;   /* a status call sees them; else only a read does */
    uint8_t reader;
    buffer_t console, printer, punch;
    buffer_t log; /* a line for each write to disk, and each call of the extension */
    uint8_t extension_result;
    rig_outcome_t outcome;
} rig_t;

/* The system, with page zero set up and an empty disk of that format in drives A and B. */
rig_t *rig_new(rig_system_t system, const rig_format_t *format);

/* Puts an empty disk in a drive. */
void rig_insert(rig_t *rig, unsigned number, const rig_format_t *format);

/* Puts a copy of the original's distribution disk in drive A. */
void rig_insert_original(rig_t *rig);

/* Gives the BIOS the signature of ours. */
void rig_add_extension(rig_t *rig);

/* Loads the system afresh, as a warm boot does, without entering it. */
void rig_reload(rig_t *rig);

/* Calls the BDOS, sets `outcome` and returns HL. Asserts what holds for every call that returns:
 * A = L, B = H, and the stack and the Z80's own registers are as they were. */
unsigned rig_call(rig_t *rig, unsigned function, unsigned argument);

/* Enters the CCP at that offset, or goes on from where it waited, until it waits for more keys than
 * these. Both return what was printed meanwhile. */
const char *rig_enter(rig_t *rig, unsigned offset, const char *keys);
const char *rig_type(rig_t *rig, const char *keys);

/* Returns what is in the buffer, and empties it. */
const char *rig_take(buffer_t *buffer);

/* Clears an FCB of 36 bytes and gives it a name such as "B:X?.TXT". Returns its bytes. */
uint8_t *rig_fcb(rig_t *rig, unsigned address, const char *name);

/* Writes a file through the BDOS, padded with 1Ah. Bit 7 of the name's letters sets attributes. */
void rig_put_file(rig_t *rig, const char *name, const void *bytes, size_t size);

/* A directory entry of drive `number`, on the disk itself. */
uint8_t *rig_entry(rig_t *rig, unsigned number, unsigned entry);
unsigned rig_get_word(const rig_t *rig, unsigned address);
void rig_set_word(rig_t *rig, unsigned address, unsigned value);

/* Adds each test twice, with _i as RIG_OURS and as RIG_PERSONAL. The list ends with NULL. */
void rig_add_for_both(TCase *tests, const TTest *const *list);

/* For a test whose rig is called `rig`. */
#define expect(function, argument, result)                                                         \
    ck_assert_uint_eq(rig_call(rig, function, argument), result)
#define expect_found(function, argument) ck_assert_uint_lt(rig_call(rig, function, argument), 4)
#define expect_shown(expected) ck_assert_str_eq(rig_take(&rig->console), expected)

#endif
