#include "tools/session/program.h"

#include "images/cpmfs.h"
#include "roms/roms.h"
#include "tools/session/files.h"

#include <ctype.h>
#include <dirent.h>
#include <limits.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

enum { MAX_PROGRAM_SIZE = 0x10000, MAX_TAIL = BIOS_TAIL_SIZE - 2 };

typedef enum { ABSENT, LOADED, UNREADABLE } search_t;

bool program_make_tail(const session_config_t *config, char tail[BIOS_TAIL_SIZE],
                       problem_t *problem)
{
    size_t length = 0;
    tail[0] = '\0';
    for (unsigned i = 0; i < config->argument_count; i++) {
        if (length + 1 + strlen(config->arguments[i]) > MAX_TAIL) {
            return FAIL(problem, "%s: its arguments are longer than CP/M's %d characters",
                        config->program, MAX_TAIL);
        }
        length += (size_t)sprintf(tail + length, " %s", config->arguments[i]);
    }
    return true;
}

static bool is_file(const char *folder, const char *name, char path[PATH_MAX])
{
    struct stat status;
    snprintf(path, PATH_MAX, "%s%s", folder, name);
    return stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
}

/* In any letter case; an exact match wins, and then the first in byte order. */
static bool find_host_file(const char *folder, const char *name, char path[PATH_MAX])
{
    if (is_file(folder, name, path)) {
        return true;
    }
    char best[NAME_MAX + 1] = "";
    DIR *listing = opendir(*folder ? folder : ".");
    for (const struct dirent *entry; listing && (entry = readdir(listing)) != NULL;) {
        if (strcasecmp(entry->d_name, name) == 0 && (!*best || strcmp(entry->d_name, best) < 0) &&
            is_file(folder, entry->d_name, path)) {
            snprintf(best, sizeof best, "%s", entry->d_name);
        }
    }
    if (listing) {
        closedir(listing);
    }
    snprintf(path, PATH_MAX, "%s%s", folder, best);
    return *best != '\0';
}

static search_t load_from_host(const char *folder, const char *name, buffer_t *out,
                               problem_t *problem)
{
    char path[PATH_MAX];
    if (!find_host_file(folder, name, path)) {
        return ABSENT;
    }
    return host_file_read(path, MAX_PROGRAM_SIZE, out, problem) ? LOADED : UNREADABLE;
}

static search_t load_built_in(const char *name, buffer_t *out)
{
    for (const rom_t *file = rom_disk_files; file->name; file++) {
        if (strcasecmp(file->name, name) == 0) {
            buffer_append(out, file->bytes, file->size);
            return LOADED;
        }
    }
    return ABSENT;
}

static search_t load_from_drive(const mount_t *drive, const char *name, buffer_t *out,
                                problem_t *problem)
{
    if (drive->awaits_built_in) {
        return load_built_in(name, out);
    }
    if (drive->kind == DRIVE_FOLDER) {
        char folder[PATH_MAX];
        snprintf(folder, sizeof folder, "%s/", drive->path);
        return load_from_host(folder, name, out, problem);
    }
    cpmfs_t fs;
    if (drive->kind == DRIVE_EMPTY ||
        !cpmfs_open(&fs, drive->file.image.disk, &drive->file.image.format, NULL)) {
        return ABSENT;
    }
    const cpmfs_file_t *file = cpmfs_find(&fs, 0, name);
    search_t found = !file ? ABSENT : cpmfs_read(&fs, file, out, problem) ? LOADED : UNREADABLE;
    cpmfs_close(&fs);
    return found;
}

static search_t load_from_anywhere(session_t *session, const char *name, problem_t *problem)
{
    search_t found = load_from_host("", name, &session->program, problem);
    for (unsigned drive = 0; found == ABSENT && drive < BIOS_DRIVES; drive++) {
        if (!session->drives[drive].awaits_built_in) {
            found = load_from_drive(&session->drives[drive], name, &session->program, problem);
        }
    }
    return found == ABSENT ? load_built_in(name, &session->program) : found;
}

static search_t search(session_t *session, problem_t *problem)
{
    const char *given = session->config.program;
    const char *slash = strrchr(given, '/');
    unsigned drive = (unsigned)(toupper((unsigned char)given[0]) - 'A');
    bool on_drive = !slash && drive < BIOS_DRIVES && given[1] == ':';
    const char *start = slash ? slash + 1 : on_drive ? given + 2 : given;
    char name[PATH_MAX];
    snprintf(name, sizeof name, "%s%s", start, strchr(start, '.') ? "" : ".COM");
    if (on_drive) {
        return load_from_drive(&session->drives[drive], name, &session->program, problem);
    }
    if (slash) {
        char folder[PATH_MAX];
        snprintf(folder, sizeof folder, "%.*s", (int)(start - given), given);
        return load_from_host(folder, name, &session->program, problem);
    }
    return load_from_anywhere(session, name, problem);
}

static bool is_part_of_ccp(const char *name)
{
    static const char *const commands[] = {"DIR", "ERA", "REN", "SAVE", "TYPE", "USER"};
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        if (strcasecmp(name, commands[i]) == 0) {
            return true;
        }
    }
    return false;
}

bool program_load(session_t *session, problem_t *problem)
{
    const char *given = session->config.program;
    search_t found = search(session, problem);
    if (found == ABSENT && is_part_of_ccp(given)) {
        return FAIL(problem, "%s: it is part of the CCP; pipe the command to cobra80 --headless .",
                    given);
    }
    if (found != LOADED) {
        return FAIL(problem, "%s: %s", given,
                    found == ABSENT ? "there is no such program" : problem->text);
    }
    return session->program.size > 0 || FAIL(problem, "%s: the file is empty", given);
}
