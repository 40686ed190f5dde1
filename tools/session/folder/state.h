/* A folder's state, shared by the files of tools/session/folder. */
#ifndef COBRA80_TOOLS_SESSION_FOLDER_STATE_H
#define COBRA80_TOOLS_SESSION_FOLDER_STATE_H

#include "tools/session/folder/directory.h"
#include "tools/session/folder/folder.h"
#include "tools/session/folder/listing.h"

enum { FOLDER_PADDING = 0x1A };

/* A file as it was when both sides last agreed on it. */
typedef struct pairing {
    guest_file_t guest;
    host_entry_t host;
    unsigned write_bits;    /* of its mode, before the guest made it R/O */
    bool loaded;            /* its bytes have been in memory */
    unsigned long checksum; /* of the host's bytes, once loaded */
    bool bare_text;         /* they are text with LF alone */
    bool failure_told;      /* the user has heard that they cannot be read */
    bool outdated;          /* the guest has written over its blocks */
    bool erased;            /* on both sides; a new file of that name gets the old spelling */
    bool displaced;         /* it went to another name, since the host had its own version */
    bool attributes_due;    /* the host's file has yet to get them */
    bool borrowed;          /* it is a copy from elsewhere, and its path is only for messages */
    bool unseen;            /* the host has just made this version, and the guest has not read it */
    bool guarded;           /* the guest went on to erase it unseen, so the host keeps it */
    bool newcomer;          /* it was new for this command: ERA means it, but SAVE may not */
    struct pairing *next;
} pairing_t;

/* What the running program has done with a name. */
typedef struct {
    file_key_t key;
    uint64_t last_call;
    bool open, read;
    bool writing;          /* an FCB may have blocks that the directory lacks */
    bool moved;            /* an FCB may have blocks that are no longer the file's */
    bool evicted;          /* it has left the disk, to make room */
    host_status_t version; /* the one that left */
} file_use_t;

struct folder {
    char *path;
    folder_rules_t rules;
    folder_client_t client;
    bool for_writing;
    bool apart;      /* `path` is only a name, and there is only the disk */
    buffer_t packed; /* an archive's files, which the listing points into */
    bool is_packed;
    volume_t volume;
    uint8_t *disk;
    listing_t listing;
    pairing_t *pairings;
    pairing_t *unread[FOLDER_BLOCKS]; /* whose bytes belong in the block, and are not there yet */
    bool written[FOLDER_BLOCKS];      /* by the guest, since the last save */
    bool claimed[FOLDER_BLOCKS];      /* by the guest, since the block was last a host file's */
    size_t next_block;                /* where the search for a host file's room begins */
    bool rearranged;                  /* files have come or gone, and the client has yet to hear */

    bool listing_due;  /* a command has ended since the last */
    buffer_t uses;     /* of file_use_t */
    buffer_t patterns; /* of file_key_t: the program works through these, so their files stay */
    uint64_t calls;
    size_t sure_writes; /* how many more are sure to find room */
    bool closed_a_file; /* since the last save */
    bool job_is_over, fell_short, shortage_told;
    char *bare_text;

    uint64_t revision, saved_revision, listed_revision;
    uint64_t copied_revision;         /* what went to another folder */
    buffer_t copied;                  /* of file_key_t: what did, in a copy that then failed */
    uint64_t partly_copied_revision;  /* which that list is about */
    problem_t trouble;                /* the last that the listing met */
    buffer_t former;                  /* see former.c */
    unsigned long told[LEFT_REASONS]; /* a checksum of the last notice of each kind */
};

static inline bool folder_is_frozen(const folder_t *folder)
{
    return folder->client.frozen && *folder->client.frozen;
}

/* folder.c */

/* With an empty disk. NULL when memory runs out. */
folder_t *folder_new(const char *path);

/* pairing.c */

pairing_t *pairing_find(const folder_t *folder, const file_key_t *key);

/* Adds a copy, with its own blocks and path. NULL when memory runs out. */
pairing_t *pairing_add(folder_t *folder, const pairing_t *model);
void pairing_remove(folder_t *folder, pairing_t *pairing);

/* How long the file is for the guest. It has to read a text to tell. */
uint32_t entry_records(const folder_t *folder, const host_entry_t *entry);

/* Reads its bytes into the disk, unless that is done. Fails if the host has changed them. */
bool pairing_load(folder_t *folder, pairing_t *pairing, problem_t *problem);

/* Whether the guest's file, whatever its name, still has the pairing's bytes in its blocks. */
bool pairing_has_contents(const folder_t *folder, const pairing_t *pairing,
                          const guest_file_t *file);

/* Whether the guest still has the file, with nothing in it to save. */
bool pairing_is_saved(const folder_t *folder, const pairing_t *pairing, guest_files_t *files);

typedef enum { HOST_SAME, HOST_CHANGED, HOST_GONE } host_state_t;

/* Appends what the host's file holds now to `bytes`, if it had to read it. That may be NULL. */
host_state_t pairing_host_state(const pairing_t *pairing, buffer_t *bytes);

/* room.c */

typedef struct {
    size_t blocks, entries;
} room_size_t;

typedef struct {
    bool used[FOLDER_BLOCKS];
    room_size_t free;
    size_t next_entry;
} room_t;

static inline room_size_t room_for(uint32_t records)
{
    return (room_size_t){blocks_for(records), entries_for(records)};
}

static inline room_size_t room_sum(room_size_t a, room_size_t b)
{
    return (room_size_t){a.blocks + b.blocks, a.entries + b.entries};
}

static inline bool room_holds(room_size_t room, room_size_t wanted)
{
    return room.blocks >= wanted.blocks && room.entries >= wanted.entries;
}

/* The guest may also have the blocks of files that it has erased and the host has not. */
void room_survey(const folder_t *folder, bool for_guest, room_t *room);

/* The same, after taking files off the disk until there is that much, if it can. */
void room_make(folder_t *folder, bool for_guest, room_size_t wanted, room_t *room);

/* Puts a file on the disk, unread. NULL if it does not fit, or memory runs out. */
pairing_t *room_admit(folder_t *folder, room_t *room, const host_entry_t *entry, uint32_t records);

/* Takes a saved file off the disk. */
void room_drop(folder_t *folder, pairing_t *pairing);

/* Tells the client, if files have come or gone. */
void room_report(folder_t *folder);

/* calls.c */

/* NULL if the running program has not named it. */
file_use_t *use_find(const folder_t *folder, const file_key_t *key);

/* refresh.c */

typedef enum {
    REFRESH_NAMES, /* files come and go; one that has changed waits until it is opened */
    REFRESH_ALL,
} refresh_depth_t;

/* Brings the host's changes in, and says what is left out. */
bool folder_refresh(folder_t *folder, refresh_depth_t depth, problem_t *problem);

/* The same for a running guest, with a notice of any failure. */
void folder_catch_up(folder_t *folder, refresh_depth_t depth);

/* former.c */

/* The host is about to lose this version of a file. */
void former_remember(folder_t *folder, const pairing_t *pairing);

/* The version that had this key and these bytes, which become exactly its own again; or NULL. */
const host_entry_t *former_restore(const folder_t *folder, const file_key_t *key, buffer_t *bytes);
void former_free(folder_t *folder);

/* Whether only a last record's padding follows the first `size` bytes. */
bool is_padded_from(const buffer_t *bytes, uint64_t size);

#endif
