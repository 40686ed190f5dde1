#include "tools/disk/disk_command.h"

#include "tools/disk/request.h"
#include "tools/session/notice.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static const subcommand_t *const commands[] = {
    &info_command,     &ls_command,  &get_command,     &put_command,   &rm_command,
    &undelete_command, &new_command, &convert_command, &check_command, &dump_command,
    &diff_command,     &map_command, &formats_command,
};
enum { COMMAND_COUNT = sizeof commands / sizeof commands[0] };

static void print_overview(FILE *stream)
{
    fputs("Usage: cobra80 disk COMMAND [OPTION...] ARGUMENT...\n\n"
          "Look into CP/M disk images and change them. The format is worked out from the disk.\n\n",
          stream);
    for (size_t i = 0; i < COMMAND_COUNT; i++) {
        fprintf(stream, "  %-10s%s\n", commands[i]->name, commands[i]->summary);
    }
    fputs("\nExit status: 0 success; 1 failure, or faults or differences found; 2 bad usage.\n\n"
          "Examples:\n"
          "  cobra80 disk ls games.imd\n"
          "  cobra80 disk get games.imd '*.BAS' -o games\n"
          "  cobra80 disk put --help\n",
          stream);
}

static const subcommand_t *find_command(const char *name)
{
    for (size_t i = 0; i < COMMAND_COUNT; i++) {
        if (strcmp(name, commands[i]->name) == 0) {
            return commands[i];
        }
    }
    notice("there is no disk command called %s; see `cobra80 disk --help`", name);
    return NULL;
}

static void put_command_first(int argc, char **argv)
{
    int at = request_find_command(argc, argv);
    char *name = argv[at];
    memmove(argv + 1, argv, (size_t)at * sizeof *argv);
    argv[0] = name;
}

static int run_command(int argc, char **argv)
{
    if (argc == 0) {
        print_overview(stderr);
        return STATUS_USAGE;
    }
    put_command_first(argc, argv);
    bool wants_help =
        !strcmp(argv[0], "--help") || !strcmp(argv[0], "-h") || !strcmp(argv[0], "help");
    if (wants_help && argc == 1) {
        print_overview(stdout);
        return STATUS_SUCCESS;
    }
    request_t request = {.command = find_command(argv[wants_help])};
    if (!request.command) {
        return STATUS_USAGE;
    }
    int status = wants_help ? STATUS_SUCCESS : request_parse(&request, argc, argv);
    if (wants_help || request.options[OPTION_HELP]) {
        request_print_help(request.command);
    } else if (status == STATUS_SUCCESS) {
        status = request.command->run(&request);
    }
    request_free(&request);
    return status;
}

int disk_command(int argc, char **argv)
{
    int status = run_command(argc - 1, argv + 1);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        notice("standard output cannot be written: %s", strerror(errno));
        return STATUS_FAILURE;
    }
    return status;
}
