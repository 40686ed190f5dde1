#include "tools/session/journal.h"

#include "tools/session/files.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { PATH_SIZE = PATH_MAX + 32, MOST_JOURNAL_BYTES = 1 << 30 };

static const char signature[] = "cobra80 journal\x1A";
static const char changed_by_another[] = "another program has changed the file since it was read";

/* Runs of the file, by rising offset. Their bytes lie one after another in `stored` and `wanted`.
 */
typedef struct {
    uint64_t offset;
    size_t size;
} run_t;

typedef struct {
    buffer_t runs, stored, wanted;
} journal_t;

static void journal_path(const char *image, char path[PATH_SIZE])
{
    char real[PATH_MAX];
    snprintf(path, PATH_SIZE, "%s.cobra80-journal", host_real_path(image, real) ? real : image);
}

static run_t *runs_of(const journal_t *journal, size_t *count)
{
    *count = journal->runs.size / sizeof(run_t);
    return (run_t *)(void *)journal->runs.bytes;
}

static void free_journal(journal_t *journal)
{
    buffer_free(&journal->runs);
    buffer_free(&journal->stored);
    buffer_free(&journal->wanted);
}

static void add_run(journal_t *journal, uint64_t offset, size_t size)
{
    size_t count;
    run_t *runs = runs_of(journal, &count);
    if (count > 0 && runs[count - 1].offset + runs[count - 1].size == offset) {
        runs[count - 1].size += size;
    } else {
        buffer_append(&journal->runs, &(run_t){offset, size}, sizeof(run_t));
    }
}

/* A short file is filled up to each record that lies past its end. */
static bool plan(const disk_t *disk, uint64_t end, journal_t *journal)
{
    buffer_t changes = {0};
    hard_disk_changes(disk, &changes);
    for (size_t at = 0; at < changes.size; at += sizeof(hard_change_t)) {
        const hard_change_t *change = (const void *)(changes.bytes + at);
        if (change->offset > end) {
            size_t gap = (size_t)(change->offset - end);
            add_run(journal, end, gap);
            buffer_fill(&journal->stored, FORMAT_FILLER, gap);
            buffer_fill(&journal->wanted, FORMAT_FILLER, gap);
        }
        add_run(journal, change->offset, RECORD_SIZE);
        buffer_append(&journal->stored, change->stored, RECORD_SIZE);
        buffer_append(&journal->wanted, change->wanted, RECORD_SIZE);
        end = change->offset + RECORD_SIZE > end ? change->offset + RECORD_SIZE : end;
    }
    bool failed =
        changes.failed || journal->runs.failed || journal->stored.failed || journal->wanted.failed;
    buffer_free(&changes);
    return !failed;
}

static bool archive_journal(journal_t *journal, archive_t *archive)
{
    char start[sizeof signature - 1];
    memcpy(start, signature, sizeof start);
    archive_bytes(archive, start, sizeof start);
    archive_require(archive, memcmp(start, signature, sizeof start) == 0);
    archive_begin(archive, "RUNS", 1);
    size_t count, total = 0;
    const run_t *runs = runs_of(journal, &count);
    ARCHIVE(archive, count, MOST_JOURNAL_BYTES);
    for (size_t i = 0; i < count && !archive->failed; i++) {
        run_t run = archive->loading ? (run_t){0} : runs[i];
        ARCHIVE(archive, run.offset, INT64_MAX / 2);
        ARCHIVE(archive, run.size, MOST_JOURNAL_BYTES - total);
        total += run.size;
        if (archive->loading) {
            buffer_append(&journal->runs, &run, sizeof run);
        }
    }
    archive_run(archive, &journal->stored, MOST_JOURNAL_BYTES);
    archive_run(archive, &journal->wanted, MOST_JOURNAL_BYTES);
    archive_end(archive);
    return archive_require(archive, journal->stored.size == total &&
                                        journal->wanted.size == total && !journal->runs.failed);
}

enum { HAS_OLD = 1, HAS_NEW = 2, HAS_OTHER = 4 };

/* Which bytes the file holds where the journal would change it. What it lacks counts as old. */
static unsigned compare(int handle, const journal_t *journal)
{
    enum { CHUNK = 16384 };
    size_t count, at = 0;
    const run_t *runs = runs_of(journal, &count);
    unsigned found = 0;
    for (const run_t *run = runs; count-- > 0; run++) {
        for (size_t done = 0, size; done < run->size; done += size, at += size) {
            uint8_t bytes[CHUNK];
            size = run->size - done < CHUNK ? run->size - done : CHUNK;
            ptrdiff_t got = host_file_read_at(handle, run->offset + done, bytes, size, NULL);
            found |= got < 0 ? HAS_OTHER : (size_t)got < size ? HAS_OLD : 0U;
            for (size_t i = 0; got > 0 && i < (size_t)got; i++) {
                bool is_old = bytes[i] == journal->stored.bytes[at + i],
                     is_new = bytes[i] == journal->wanted.bytes[at + i];
                found |= is_old && is_new ? 0U : is_old ? HAS_OLD : is_new ? HAS_NEW : HAS_OTHER;
            }
        }
    }
    return found;
}

/* From the last run to the first, so that files' data is there before the directory names it. */
static host_patch_t *patches_of(const journal_t *journal, const buffer_t *bytes, size_t *count)
{
    const run_t *runs = runs_of(journal, count);
    host_patch_t *patches = calloc(*count + 1, sizeof *patches);
    for (size_t i = 0, at = 0; patches && i < *count; at += runs[i++].size) {
        patches[*count - 1 - i] = (host_patch_t){runs[i].offset, bytes->bytes + at, runs[i].size};
    }
    return patches;
}

static bool patch(file_source_t *file, const journal_t *journal, const buffer_t *bytes,
                  problem_t *problem)
{
    size_t count;
    host_patch_t *patches = patches_of(journal, bytes, &count);
    int handle = patches ? host_open(file->path, HOST_UPDATE, problem) : -1;
    bool ok = (patches || FAIL(problem, "out of memory")) && handle >= 0 &&
              (host_file_status(handle).inode == file->status.inode ||
               FAIL(problem, "%s", changed_by_another)) &&
              host_file_patch(handle, patches, count, problem);
    host_close(handle);
    free(patches);
    file_source_refresh(file);
    return ok;
}

/* Its time and size stand for the rest of the file, which is too large to compare. */
static bool is_as_we_left_it(const file_source_t *file, const journal_t *journal,
                             problem_t *problem)
{
    host_status_t now = host_status(file->path, true);
    if (now.kind == HOST_MISSING) {
        return FAIL(problem, "the file has been moved or removed since it was read");
    }
    return (now.inode == file->status.inode && now.size == file->status.size &&
            now.modified == file->status.modified &&
            !(compare(file->handle, journal) & (HAS_NEW | HAS_OTHER))) ||
           FAIL(problem, "%s", changed_by_another);
}

/* The journal is as private as the image. A failed patch is undone, or else left for the next open.
 */
static bool commit(file_source_t *file, journal_t *journal, problem_t *problem)
{
    char path[PATH_SIZE];
    journal_path(file->path, path);
    buffer_t bytes = {0};
    archive_t archive = archive_for_saving(&bytes);
    bool noted = (archive_journal(journal, &archive) || FAIL(problem, "out of memory")) &&
                 host_file_save(path,
                                &(host_save_t){.bytes = bytes.bytes,
                                               .size = bytes.size,
                                               .replaces_link = true,
                                               .mode = file->status.mode},
                                problem);
    buffer_free(&bytes);
    bool saved = noted && patch(file, journal, &journal->wanted, problem) &&
                 (!(compare(file->handle, journal) & (HAS_OLD | HAS_OTHER)) ||
                  FAIL(problem, "it did not read back as it was written"));
    if (noted && !saved) {
        patch(file, journal, &journal->stored, NULL);
    }
    if (noted && (saved || !(compare(file->handle, journal) & HAS_NEW))) {
        host_remove(path, NULL);
    }
    return saved;
}

bool journal_save(file_source_t *file, const disk_t *disk, problem_t *problem)
{
    journal_t journal = {0};
    bool ok = (plan(disk, file->status.size, &journal) || FAIL(problem, "out of memory")) &&
              (journal.runs.size == 0 ||
               ((!file->unfinished ||
                 FAIL(problem, "an earlier save was cut off, and cannot be finished")) &&
                is_as_we_left_it(file, &journal, problem) && commit(file, &journal, problem))) &&
              (hard_disk_saved(disk) || FAIL(problem, "out of memory"));
    free_journal(&journal);
    return ok;
}

/* A save that was cut off may have grown the file, but it leaves no gap behind the end. */
static bool stays_by_the_file(const journal_t *journal, uint64_t end)
{
    size_t count;
    for (const run_t *run = runs_of(journal, &count); count-- > 0; run++) {
        if (run->offset > end) {
            return false;
        }
    }
    return true;
}

static void finish_in_memory(file_source_t *file, journal_t *journal)
{
    file->unfinished = patches_of(journal, &journal->wanted, &file->unfinished_count);
    file->unfinished_bytes = journal->wanted;
    journal->wanted = (buffer_t){0};
    file_source_refresh(file);
}

void journal_recover(file_source_t *file, bool with_lock)
{
    char path[PATH_SIZE];
    journal_path(file->path, path);
    buffer_t bytes = {0};
    journal_t journal = {0};
    if (file->status.kind == HOST_FILE && host_status(path, false).kind == HOST_FILE &&
        host_file_read(path, MOST_JOURNAL_BYTES, &bytes, NULL)) {
        archive_t archive = archive_for_loading(bytes.bytes, bytes.size);
        bool is_journal =
            archive_journal(&journal, &archive) && stays_by_the_file(&journal, file->status.size);
        if (is_journal && compare(file->handle, &journal) == (HAS_OLD | HAS_NEW) &&
            !(with_lock && patch(file, &journal, &journal.wanted, NULL))) {
            finish_in_memory(file, &journal);
        } else if (is_journal && with_lock) {
            host_remove(path, NULL);
        }
    }
    buffer_free(&bytes);
    free_journal(&journal);
}

void journal_discard(const char *path)
{
    char journal[PATH_SIZE];
    journal_path(path, journal);
    if (host_status(journal, false).kind == HOST_FILE) {
        host_remove(journal, NULL);
    }
}
