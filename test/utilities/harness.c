#include "test/utilities/harness.h"

#include "images/cpmfs.h"
#include "images/image.h"
#include "roms/roms.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { END_OF_TEXT = 0x1A, DISK_SIZE = 77 * 26 * RECORD_SIZE };

typedef struct {
    image_t image;
    cpmfs_t fs;
} open_disk_t;

static void open_disk(open_disk_t *disk, buffer_t contents)
{
    catalogue_t catalogue = {0};
    problem_t problem = {0};
    ck_assert(catalogue_add_builtin(&catalogue, &problem));
    const format_t *format = catalogue_find(&catalogue, "ibm-3740");
    ck_assert(
        image_open(&disk->image, contents.bytes, contents.size, &catalogue, format, &problem));
    ck_assert(cpmfs_open(&disk->fs, disk->image.disk, format, &problem));
    catalogue_free(&catalogue);
}

static void close_disk(open_disk_t *disk)
{
    cpmfs_close(&disk->fs);
    image_close(&disk->image);
}

static void put_file(cpmfs_t *fs, unsigned user, const char *name, const void *bytes, size_t size)
{
    problem_t problem = {0};
    ck_assert_msg(cpmfs_write(fs, user, name, bytes, size, &problem), "%s: %s", name, problem.text);
}

/* As "0A:NAME". */
static const char *full_name(const char *name)
{
    if (!strchr(name, ':')) {
        return text("0A:%s", name);
    }
    return isdigit((unsigned char)*name) ? name : text("0%s", name);
}

static void put_script_files(cpmfs_t *fs, char drive, const script_file_t *file)
{
    for (; file && file->name; file++) {
        char *rest;
        unsigned user = (unsigned)strtoul(full_name(file->name), &rest, 10);
        if (*rest == drive) {
            put_file(fs, user, rest + 2, file->bytes,
                     file->size ? file->size : strlen(file->bytes));
        }
    }
}

static bool is_command(const char *name)
{
    return rom_find(name) && strstr(name, ".COM");
}

static void put_padded_command(cpmfs_t *fs, const rom_t *ours, bool use_ours)
{
    const cpmfs_file_t *theirs = cpmfs_find(fs, 0, ours->name);
    if (!theirs) {
        return;
    }
    size_t size = theirs->size > ours->size ? theirs->size : ours->size;
    buffer_t program = {0};
    problem_t problem = {0};
    if (use_ours) {
        buffer_append(&program, ours->bytes, ours->size);
    } else {
        ck_assert(cpmfs_read(fs, theirs, &program, &problem));
    }
    buffer_fill(&program, 0, size - program.size);
    put_file(fs, 0, ours->name, program.bytes, size);
    buffer_free(&program);
}

static void put_commands(cpmfs_t *fs, setup_t setup)
{
    if (setup > OURS_ON_THEIR_SYSTEM) {
        const rom_t *loader = rom_find("SYS.COM");
        put_file(fs, 0, loader->name, loader->bytes, loader->size);
    }
    for (const rom_t *file = rom_disk_files; file->name; file++) {
        if (setup > OURS_ON_THEIR_SYSTEM) {
            put_file(fs, 0, file->name, file->bytes, file->size);
        } else if (is_command(file->name)) {
            put_padded_command(fs, file, setup == OURS_ON_THEIR_SYSTEM);
        }
    }
}

static const char *image_path(const outcome_t *outcome, char drive)
{
    return text("%s/%c.img", outcome->folder, tolower(drive));
}

static void make_disk(const outcome_t *outcome, char drive, setup_t setup, const script_t *script)
{
    open_disk_t disk;
    buffer_t bytes = {0};
    problem_t problem = {0};
    if (drive == 'A' && setup <= OURS_ON_THEIR_SYSTEM) {
        open_disk(&disk, read_file(corpus_path("disks/dri-cpm22-orig.dsk")));
    } else {
        buffer_fill(&bytes, FORMAT_FILLER, DISK_SIZE);
        open_disk(&disk, bytes);
        buffer_free(&bytes);
    }
    if (drive == 'A') {
        put_commands(&disk.fs, setup);
    }
    put_script_files(&disk.fs, drive, script->files);
    bytes = (buffer_t){0};
    ck_assert(image_encode(&disk.image, &bytes, &problem));
    write_file(image_path(outcome, drive), bytes.bytes, bytes.size);
    buffer_free(&bytes);
    close_disk(&disk);
}

static void collect_files(outcome_t *outcome, char drive)
{
    open_disk_t disk;
    open_disk(&disk, read_file(image_path(outcome, drive)));
    for (size_t i = 0; i < disk.fs.file_count; i++) {
        const cpmfs_file_t *file = &disk.fs.files[i];
        const char *name = text("%u%c:%s", file->user, drive, file->text);
        buffer_t bytes = {0};
        problem_t problem = {0};
        ck_assert(cpmfs_read(&disk.fs, file, &bytes, &problem));
        write_file(text("%s/%s", outcome->folder, name), bytes.bytes, bytes.size);
        buffer_free(&bytes);
        if (drive != 'A' || !is_command(file->text)) {
            outcome->directory = text("%s%s %u%s%s\n", outcome->directory, name, file->records,
                                      file->attributes & CPMFS_READ_ONLY ? " R/O" : "",
                                      file->attributes & CPMFS_SYSTEM ? " SYS" : "");
        }
    }
    close_disk(&disk);
}

static const char *readable(buffer_t bytes)
{
    buffer_t shown = {0};
    for (size_t i = 0; i < bytes.size; i++) {
        if (bytes.bytes[i] == 0) {
            buffer_append(&shown, "^@", 2);
        } else if (bytes.bytes[i] != '\r') {
            buffer_append_byte(&shown, bytes.bytes[i]);
        }
    }
    const char *kept = text("%s", buffer_text(&shown));
    buffer_free(&shown);
    return kept;
}

outcome_t run_script(setup_t setup, script_t script)
{
    static const char *const setup_options[] = {
        [THEIR_COMMANDS] = "--system disk",
        [OURS_ON_THEIR_SYSTEM] = "--system disk",
        [OURS_ON_64K_BOARD] = "--system builtin --board 64k",
        [OURS_ON_PLAIN_BOARD] = "--system builtin --board plain",
        [OURS_ON_PERSONAL] = "--system personal",
    };
    static unsigned runs;
    outcome_t outcome = {.folder = scratch_path(text("run%u", runs++)), .directory = ""};
    ck_assert_int_eq(mkdir(outcome.folder, S_IRWXU), 0);
    make_disk(&outcome, 'A', setup, &script);
    make_disk(&outcome, 'B', setup, &script);
    const char *reader = script.reader ? script.reader : "";
    write_file(text("%s/reader", outcome.folder), reader, strlen(reader));

    run_t run =
        run_shell(script.keys,
                  "cd '%s' && touch list punch && cobra80 --headless --stats %s %s "
                  "--reader reader --list list --punch punch "
                  "--format ibm-3740 a.img --format ibm-3740 b.img >console",
                  outcome.folder, setup_options[setup], script.options ? script.options : "");
    ck_assert_msg(run.status == 0, "status %d: %s", run.status, run.err);
    const char *last_notice = run.err;
    for (const char *at = run.err; (at = strstr(at, "cobra80: ")); at++) {
        last_notice = at + strlen("cobra80: ");
    }
    outcome.tstates = strtoull(last_notice, NULL, 10);
    outcome.console = read_file(text("%s/console", outcome.folder));
    outcome.list = read_file(text("%s/list", outcome.folder));
    outcome.punch = read_file(text("%s/punch", outcome.folder));
    outcome.out = strstr(readable(outcome.console), "A>");
    ck_assert_msg(outcome.out, "no prompt: %s", run.err);
    collect_files(&outcome, 'A');
    collect_files(&outcome, 'B');
    return outcome;
}

buffer_t outcome_file(const outcome_t *outcome, const char *name)
{
    return read_file(text("%s/%s", outcome->folder, full_name(name)));
}

const char *outcome_text(const outcome_t *outcome, const char *name)
{
    buffer_t file = outcome_file(outcome, name);
    const char *all = buffer_text(&file);
    return text("%.*s", (int)strcspn(all, (const char[]){END_OF_TEXT, 0}), all);
}

static void assert_same_bytes(const char *what, buffer_t theirs, buffer_t ours)
{
    enum { BEFORE = 200 };
    size_t at = 0;
    while (at < theirs.size && at < ours.size && theirs.bytes[at] == ours.bytes[at]) {
        at++;
    }
    size_t from = at > BEFORE ? at - BEFORE : 0;
    ck_assert_msg(at == theirs.size && at == ours.size,
                  "%s differs at byte %zu (%zu and %zu bytes).\nTheirs:\n%.400s\nOurs:\n%.400s",
                  what, at, theirs.size, ours.size, buffer_text(&theirs) + from,
                  buffer_text(&ours) + from);
}

static const char *without_temporary_files(const char *directory)
{
    const char *kept = "";
    for (const char *line = directory; *line; line = strchr(line, '\n') + 1) {
        const char *entry = text("%.*s\n", (int)strcspn(line, "\n"), line);
        if (!strstr(entry, ".$$$ ")) {
            kept = text("%s%s", kept, entry);
        }
    }
    return kept;
}

void assert_same_files(const outcome_t *theirs, const outcome_t *ours)
{
    const char *directory = without_temporary_files(theirs->directory);
    ck_assert_str_eq(directory, without_temporary_files(ours->directory));
    for (const char *line = directory; *line; line = strchr(line, '\n') + 1) {
        const char *name = text("%.*s", (int)strcspn(line, " "), line);
        assert_same_bytes(name, outcome_file(theirs, name), outcome_file(ours, name));
    }
}

outcome_t assert_same_as_original(script_t script)
{
    outcome_t theirs = run_script(THEIR_COMMANDS, script);
    outcome_t ours = run_script(OURS_ON_THEIR_SYSTEM, script);
    assert_same_bytes("the console", theirs.console, ours.console);
    assert_same_bytes("the printer", theirs.list, ours.list);
    assert_same_bytes("the punch", theirs.punch, ours.punch);
    assert_same_files(&theirs, &ours);
    return ours;
}
