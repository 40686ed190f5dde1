/* The directory of a folder's synthetic disk: 4K blocks with 16-bit numbers, and 1,024 entries. */
#ifndef COBRA80_TOOLS_SESSION_FOLDER_DIRECTORY_H
#define COBRA80_TOOLS_SESSION_FOLDER_DIRECTORY_H

#include "images/volume.h"
#include "tools/session/folder/names.h"

enum {
    FOLDER_BLOCK_RECORDS = 32,
    FOLDER_BLOCK_SIZE = FOLDER_BLOCK_RECORDS * RECORD_SIZE,
    FOLDER_BLOCKS = 2048,
    FOLDER_ENTRIES = 1024,
    FOLDER_ENTRY_BLOCKS = 8,
    FOLDER_DIRECTORY_BLOCKS = FOLDER_ENTRIES * CPMFS_ENTRY_SIZE / FOLDER_BLOCK_SIZE,
};

extern const dpb_t folder_dpb;

typedef struct {
    file_key_t key;
    uint16_t attributes; /* as in cpmfs_file_t */
    uint32_t records;
    uint16_t *blocks; /* owned; 0 is a hole */
} guest_file_t;

typedef struct {
    guest_file_t files[FOLDER_ENTRIES];
    size_t count;
} guest_files_t;

static inline size_t blocks_for(uint32_t records)
{
    return (records + FOLDER_BLOCK_RECORDS - 1) / FOLDER_BLOCK_RECORDS;
}

static inline size_t entries_for(uint32_t records)
{
    return records == 0 ? 1 : (blocks_for(records) + FOLDER_ENTRY_BLOCKS - 1) / FOLDER_ENTRY_BLOCKS;
}

/* Makes sense of any bytes. NULL when memory runs out. */
guest_files_t *folder_directory_read(const uint8_t *directory);
void guest_files_free(guest_files_t *files);
guest_file_t *guest_files_find(guest_files_t *files, const file_key_t *key);

/* Marks the blocks that are in use, and returns the number of free entries. */
size_t folder_directory_survey(const uint8_t *directory, bool used[FOLDER_BLOCKS]);

/* How many entries a search has to look at. */
unsigned folder_directory_length(const uint8_t *directory);
bool folder_directory_has(const uint8_t *directory, const file_key_t *key);

/* Gives an FCB the blocks that opening its extent would. True if that changed it. */
bool folder_directory_mend_fcb(const uint8_t *directory, const file_key_t *key, uint8_t *fcb);

/* There must be enough free entries from `first` on. Returns the one behind the last it took. */
size_t folder_directory_add(uint8_t *directory, size_t first, const guest_file_t *file);
void folder_directory_remove(uint8_t *directory, const file_key_t *key);

#endif
