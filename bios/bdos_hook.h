/* Our BIOS hears the guest's calls to the BDOS, from function 13 up, before the BDOS does. The CPU
 * stops as it jumps to the BDOS's first instruction, so that takes no emulated time, and changes
 * nothing in memory. The hook itself answers 105, the time, for a BDOS that lacks it.
 *
 * A call that names a file is EVENT_BDOS_CALL. Its listener may get the drive ready for it, with
 * the functions here: that is a change from outside, as inserting a disk is. */
#ifndef COBRA80_BIOS_BDOS_HOOK_H
#define COBRA80_BIOS_BDOS_HOOK_H

#include "bios/bios.h"

enum { BDOS_FCB_SIZE = 33, BDOS_FCB_NAME = 1, BDOS_NAME_SIZE = 11 };

typedef enum {
    BDOS_OTHER,
    BDOS_OPENS,
    BDOS_CLOSES,
    BDOS_SEARCHES,
    BDOS_DELETES,
    BDOS_READS,
    BDOS_WRITES,
    BDOS_MAKES,
    BDOS_RENAMES,
    BDOS_EXAMINES,     /* anything else that needs the file to be there */
    BDOS_SEEKS_COMMAND /* our CCP has not found a command on the current drive */
} bdos_action_t;

typedef struct {
    uint8_t function;
    bdos_action_t action;
    uint8_t drive, user; /* that the FCB means; the drive is below BIOS_DRIVES */
    bool by_ccp;
    uint8_t fcb[BDOS_FCB_SIZE];
} file_call_t;

/* The call that is about to be made. */
file_call_t bdos_hook_call(const bios_t *bios, const machine_t *machine);

/* The name in its FCB, without attributes. */
void bdos_hook_file_name(const file_call_t *call, uint8_t name[BDOS_NAME_SIZE]);

/* Answers BDOS_SEEKS_COMMAND with a program, if it fits. Without an answer, our own commands are
 * searched. */
void bdos_hook_give_command(bios_t *bios, machine_t *machine, const uint8_t *bytes, size_t size);

/* Clears those of `taken` that the drive's allocation vector has as free. */
void bdos_hook_read_map(const bios_t *bios, const machine_t *machine, unsigned drive, bool *taken,
                        unsigned blocks);

/* A drive's directory has been changed behind the BDOS, and now has that many entries in use. */
void bdos_hook_write_map(bios_t *bios, machine_t *machine, unsigned drive, const bool *taken,
                         unsigned blocks, unsigned entries);

/* Whether SUBMIT keeps a job's commands under this name, which has no attributes. */
bool bdos_hook_is_script(const uint8_t name[BDOS_NAME_SIZE]);

#endif
