/* A host folder as a synthetic disk of 8 MB. The guest reads and writes records of a disk in
 * memory; saving compares its directory with what the host last had, and carries the differences
 * over. The folder also hears which files the guest names to the BDOS, and puts those on the disk
 * just in time, so it may hold more than the disk does. docs/folders.md gives the rules. A problem
 * gives the cause only. */
#ifndef COBRA80_TOOLS_SESSION_FOLDER_FOLDER_H
#define COBRA80_TOOLS_SESSION_FOLDER_FOLDER_H

#include "bios/bdos_hook.h"
#include "images/cpmfs.h"
#include "images/volume.h"
#include "tools/session/folder/rules.h"

typedef struct folder folder_t;

/* Without `for_writing`, the host is never touched. If it cannot be, `protection` says why. */
folder_t *folder_open(const char *path, bool for_writing, const folder_rules_t *rules,
                      problem_t *protection, problem_t *problem);
void folder_close(folder_t *folder);

/* An archive's loose files. Writes to it stay in memory. */
folder_t *folder_open_packed(const char *path, const folder_rules_t *rules, problem_t *problem);
bool folder_is_packed(const folder_t *folder);

/* Appends a file of its user 0, as the archive has it. */
bool folder_read_packed(const folder_t *folder, const char *name, buffer_t *out);

/* A snapshot's disk, which has nothing to do with the host. NULL when memory runs out. */
folder_t *folder_open_apart(const char *name, const uint8_t *bytes, size_t size);

/* Gives `folder`, which must be saved, the disk of `apart`, if the host has each of that disk's
 * files just as the disk does. The host is not written to. */
bool folder_rejoin(folder_t *folder, const folder_t *apart);

volume_t *folder_volume(folder_t *folder);

/* The running system that has the folder in a drive. The calls come from inside a run. */
typedef struct {
    void *context;
    const bool *frozen; /* nothing is saved or refreshed unasked while this is set */
    /* Clears those of the blocks that the BDOS takes to be free. */
    void (*read_map)(void *context, const folder_t *folder, bool *taken, unsigned blocks);
    /* Files have come or gone. The BDOS must take this map, and search that many entries. */
    void (*changed)(void *context, const folder_t *folder, const bool *taken, unsigned blocks,
                    unsigned entries);
    /* Finds elsewhere a file that the folder lacks. `origin` gets a name for messages. */
    bool (*borrow)(void *context, const file_call_t *call, buffer_t *bytes, buffer_t *origin);
} folder_client_t;

void folder_follow(folder_t *folder, const folder_client_t *client);

/* The guest is about to make this call on the folder's drive. True if `call->fcb` was changed,
 * because its file has moved to other blocks. */
bool folder_hear(folder_t *folder, file_call_t *call);

/* The guest's program has ended, so none of its files is open any more. The next command is to see
 * the names that the host has by then. */
void folder_end_program(folder_t *folder);

/* The run of `exec` is over, so the next save takes its temporary files too. */
void folder_end_job(folder_t *folder);

/* Whether a file was not there for want of room, or a change did not reach the name that the guest
 * gave it. A notice has said which. */
bool folder_fell_short(const folder_t *folder);

/* The first text with bare LF line ends that the guest has read since the last call, or NULL. The
 * caller frees the name. */
char *folder_take_bare_text(folder_t *folder);

/* Counts the guest's writes. */
uint64_t folder_revision(const folder_t *folder);
bool folder_has_changes(const folder_t *folder);

/* After a failure the other files are saved, but no file has been erased whose bytes are nowhere
 * else. */
bool folder_save(folder_t *folder, problem_t *problem);

/* Writes the files that are not yet saved into another folder, which it makes if need be. After a
 * failure, the problem names those that are still only in memory, and the next call takes only
 * them. */
bool folder_save_elsewhere(folder_t *folder, const char *path, problem_t *problem);

#endif
