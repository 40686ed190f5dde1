/* A folder's state, shared by the files of tools/session/folder. */
#ifndef COBRA80_TOOLS_SESSION_FOLDER_STATE_H
#define COBRA80_TOOLS_SESSION_FOLDER_STATE_H

#include "tools/session/folder/directory.h"
#include "tools/session/folder/folder.h"
#include "tools/session/folder/host.h"

enum { FOLDER_PADDING = 0x1A };

/* A file as it was when both sides last agreed on it. */
typedef struct pairing {
    guest_file_t guest;
    char host_name[HOST_NAME_SIZE];
    host_stamp_t stamp;
    bool loaded;            /* its bytes have been in memory */
    unsigned long checksum; /* of the host's bytes, once loaded */
    bool failure_told;      /* the user has heard that they cannot be read */
    bool erased;            /* on both sides; a new file of that name gets the old spelling */
    bool displaced;         /* it went to another name, since the host had its own version */
    bool attributes_due;    /* the host's file has yet to get them */
    struct pairing *next;
} pairing_t;

struct folder {
    char *path;
    bool for_writing, reads_ahead, renews_times;
    bool apart; /* `path` is only a name */
    volume_t volume;
    uint8_t *disk;
    pairing_t *pairings;
    pairing_t *unread[FOLDER_BLOCKS]; /* whose bytes belong in the block, and are not there yet */
    bool written[FOLDER_BLOCKS];      /* by the guest, since the last whole save */
    size_t next_block;                /* where the search for a host file's room begins */
    uint64_t revision, saved_revision;
    uint64_t copied_revision;         /* what went to another folder */
    unsigned long told[LEFT_REASONS]; /* a checksum of the last notice of each kind */
    const bool *frozen;
    void (*changed)(void *context);
    void *context;
};

/* With an empty disk. NULL when memory runs out. */
folder_t *folder_new(const char *path);

pairing_t *pairing_find(const folder_t *folder, const file_key_t *key);

/* Takes over `guest->blocks`. NULL when memory runs out. */
pairing_t *pairing_add(folder_t *folder, const guest_file_t *guest);
void pairing_remove(folder_t *folder, pairing_t *pairing);
void pairing_path(const folder_t *folder, const pairing_t *pairing, char path[PATH_MAX]);

/* Reads its bytes into the disk, unless that is done. Fails if the host has changed them. */
bool pairing_load(folder_t *folder, pairing_t *pairing, problem_t *problem);

/* Whether the guest's file, whatever its name, still has the pairing's bytes in its blocks. */
bool pairing_has_contents(const folder_t *folder, const pairing_t *pairing,
                          const guest_file_t *file);

typedef enum { HOST_SAME, HOST_CHANGED, HOST_GONE } host_state_t;

/* Appends what the host's file holds now to `bytes`, if it had to read it. */
host_state_t pairing_host_state(const folder_t *folder, const pairing_t *pairing, buffer_t *bytes);

/* Brings the host's changes in, and says what is left out. */
bool folder_refresh(folder_t *folder, bool *changed, problem_t *problem);

#endif
