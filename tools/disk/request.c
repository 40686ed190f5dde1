#include "tools/disk/request.h"

#include "images/cpmfs.h"
#include "tools/session/catalogues.h"
#include "tools/session/notice.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { HELP_COLUMN = 26 };
enum {
    COMMON_OPTIONS = TAKES(OPTION_FORMAT) | TAKES(OPTION_DISKDEFS) | TAKES(OPTION_NO_CATALOGUE) |
                     TAKES(OPTION_HELP)
};

static const struct {
    const char *name, *brief, *value, *help;
} options[OPTION_COUNT] = {
    [OPTION_FORMAT] = {"--format", NULL, "NAME", "the format; `cobra80 disk formats` lists them"},
    [OPTION_DISKDEFS] = {"--diskdefs", NULL, "FILE", "more formats, in cpmtools' syntax"},
    [OPTION_NO_CATALOGUE] = {"--no-catalogue", NULL, NULL, "detect without the built-in formats"},
    [OPTION_JSON] = {"--json", NULL, NULL, "print JSON, one object on a line"},
    [OPTION_OUTPUT] = {"--output", "-o", "PATH", "where to write"},
    [OPTION_USER] = {"--user", "-u", "N", "the CP/M user number"},
    [OPTION_FORCE] = {"--force", NULL, NULL, "go on where something would be lost"},
    [OPTION_TEXT] = {"--text", "-t", NULL, "convert line ends and the closing ^Z"},
    [OPTION_WHOLE_RECORDS] = {"--whole-records", NULL, NULL, "ignore CP/M 3's byte counts"},
    [OPTION_DELETED] = {"--deleted", NULL, NULL, "deleted files"},
    [OPTION_MATCH] = {"--match", NULL, "PATTERN", "only the files that match"},
    [OPTION_AS] = {"--as", NULL, "NAME", "the file's name on the disk"},
    [OPTION_ATTRIBUTES] = {"--attributes", NULL, "RSA", "any of read-only, system and archived"},
    [OPTION_SYSTEM] = {"--system", NULL, NULL, "add our CP/M and its commands, so that it boots"},
    [OPTION_CONTAINER] = {"--container", NULL, "KIND",
                          "imd, edsk, cpcemu or raw, whatever the name"},
    [OPTION_REPAIR] = {"--repair", NULL, NULL, "write a mended copy"},
    [OPTION_DISKDEF] = {"--diskdef", NULL, NULL, "print the format for cpmtools"},
    [OPTION_SECTOR] = {"--sector", NULL, "T/H/S", "a sector, by track, side and number; or T/S"},
    [OPTION_BLOCK] = {"--block", NULL, "N", "a block; the directory starts in block 0"},
    [OPTION_FILE] = {"--file", NULL, "NAME", "a file"},
    [OPTION_SECTORS] = {"--sectors", NULL, NULL, "compare only the sectors"},
    [OPTION_FILES] = {"--files", NULL, NULL, "compare only the files"},
    [OPTION_HEALTH] = {"--health", NULL, NULL, "show health, not roles"},
    [OPTION_HELP] = {"--help", "-h", NULL, "print this"},
};

static bool takes(const subcommand_t *command, disk_option_t option)
{
    return (command->options | COMMON_OPTIONS) & TAKES(option);
}

void request_print_help(const subcommand_t *command)
{
    printf("Usage: cobra80 disk %s [OPTION...] %s\n\n%s\nOptions:\n", command->name,
           command->arguments, command->details);
    for (disk_option_t i = 0; i < OPTION_COUNT; i++) {
        if (takes(command, i)) {
            int width = printf("  %2s%c %s %s", options[i].brief ? options[i].brief : "",
                               options[i].brief ? ',' : ' ', options[i].name,
                               options[i].value ? options[i].value : "");
            printf("%*s%s\n", HELP_COLUMN - width, "", options[i].help);
        }
    }
    printf("\nExamples:\n%s", command->examples);
}

int request_misuse(const request_t *request, const char *format, ...)
{
    problem_t complaint;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(complaint.text, sizeof complaint.text, format, arguments);
    va_end(arguments);
    notice("%s; see `cobra80 disk %s --help`", complaint.text, request->command->name);
    return STATUS_USAGE;
}

bool take_number(const char **text, unsigned max, unsigned *number)
{
    const char *start = *text;
    size_t digits = strspn(start, "0123456789abcdefABCDEF");
    bool has_suffix = tolower((unsigned char)start[digits]) == 'h';
    bool has_prefix = start[0] == '0' && tolower((unsigned char)start[1]) == 'x';
    char *end;
    unsigned long value = strtoul(start, &end, has_suffix || has_prefix ? 16 : 10);
    if (digits == 0 || end == start || value > max) {
        return false;
    }
    *number = (unsigned)value;
    *text = end + has_suffix;
    return true;
}

static disk_option_t find_option(const char *word, size_t length)
{
    disk_option_t i = 0;
    for (; i < OPTION_COUNT; i++) {
        const char *name = word[1] == '-' ? options[i].name : options[i].brief;
        if (name && strncmp(word, name, length) == 0 && !name[length]) {
            break;
        }
    }
    return i;
}

/* A value may be joined on, as in --user=3 and -u3. */
static size_t name_length(const char *word)
{
    return word[1] == '-' ? strcspn(word, "=") : 2;
}

int request_find_command(int argc, char **argv)
{
    int at = 0;
    while (at < argc && argv[at][0] == '-' && argv[at][1]) {
        size_t length = name_length(argv[at]);
        disk_option_t option = find_option(argv[at], length);
        at += option != OPTION_COUNT && options[option].value && !argv[at][length] ? 2 : 1;
    }
    return at < argc ? at : 0;
}

/* Takes the option at argv[*at], with its value. */
static int take_option(request_t *request, int argc, char **argv, int *at)
{
    const char *word = argv[*at];
    size_t length = name_length(word);
    disk_option_t option = find_option(word, length);
    if (option == OPTION_COUNT || !takes(request->command, option)) {
        return request_misuse(request, "%s has no option %.*s", request->command->name,
                              (int)strcspn(word, "="), word);
    }
    const char *value = word[length] ? word + length + (word[length] == '=') : NULL;
    if (!options[option].value && value) {
        return request_misuse(request, "%s takes no value", options[option].name);
    }
    if (options[option].value && !value && *at + 1 < argc) {
        value = argv[++*at];
    }
    if (options[option].value && (!value || !*value)) {
        return request_misuse(request, "%s needs %s after it", options[option].name,
                              options[option].value);
    }
    request->options[option] = value ? value : "";
    if (option == OPTION_DISKDEFS) {
        request->diskdefs[request->diskdefs_count++] = value;
    }
    return STATUS_SUCCESS;
}

static int settle_formats(request_t *request)
{
    problem_t problem;
    if (!catalogues_load(&request->known, &request->candidates, request->diskdefs,
                         request->diskdefs_count, request->options[OPTION_NO_CATALOGUE],
                         &problem)) {
        notice("%s", problem.text);
        return STATUS_FAILURE;
    }
    const char *name = request->options[OPTION_FORMAT];
    request->format = name ? catalogue_find(&request->known, name) : NULL;
    if (name && !request->format) {
        notice("there is no format called %s; `cobra80 disk formats` lists them", name);
        return STATUS_USAGE;
    }
    return STATUS_SUCCESS;
}

static int settle(request_t *request)
{
    const subcommand_t *command = request->command;
    if (request->count < command->least || request->count > command->most) {
        return request_misuse(request, "%s takes %s", command->name, command->arguments);
    }
    const char *text = request->options[OPTION_USER];
    unsigned user = 0;
    if (text && (!take_number(&text, CPMFS_MAX_USER, &user) || *text)) {
        return request_misuse(request, "--user takes a number from 0 to %d", CPMFS_MAX_USER);
    }
    request->user = text ? (int)user : ANY_USER;
    return settle_formats(request);
}

int request_parse(request_t *request, int argc, char **argv)
{
    request->arguments = calloc((size_t)argc, sizeof *request->arguments);
    request->diskdefs = calloc((size_t)argc, sizeof *request->diskdefs);
    if (!request->arguments || !request->diskdefs) {
        notice("out of memory");
        return STATUS_FAILURE;
    }
    bool options_ended = false;
    for (int i = 1; i < argc; i++) {
        int status = STATUS_SUCCESS;
        if (options_ended || argv[i][0] != '-' || !argv[i][1]) {
            request->arguments[request->count++] = argv[i];
        } else if (strcmp(argv[i], "--") == 0) {
            options_ended = true;
        } else {
            status = take_option(request, argc, argv, &i);
        }
        if (status != STATUS_SUCCESS || request->options[OPTION_HELP]) {
            return status;
        }
    }
    return settle(request);
}

void request_free(request_t *request)
{
    catalogue_free(&request->known);
    catalogue_free(&request->candidates);
    free(request->arguments);
    free(request->diskdefs);
}
