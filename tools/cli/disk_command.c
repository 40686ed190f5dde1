#include "tools/cli/disk_command.h"

#include "tools/cli/help.h"
#include "tools/cli/scanner.h"
#include "tools/host/notice_output.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    request_t request;
    const char *name;        /* of the command, which options may come before */
    const option_t *lacking; /* the first option whose value is empty */
} command_line_t;

static bool take_word(void *context, const scanned_t *word)
{
    command_line_t *line = context;
    request_t *request = &line->request;
    if (word->option) {
        request->options[word->option->disk_option] = word->value ? word->value : "";
        if (word->value && !*word->value && !line->lacking) {
            line->lacking = word->option;
        }
        if (word->option->disk_option == OPTION_DISKDEFS) {
            request->diskdefs[request->diskdefs_count++] = word->value;
        }
    } else if (line->name) {
        request->arguments[request->count++] = word->value;
    } else if (strcmp(word->value, "help") == 0) {
        request->options[OPTION_HELP] = "";
    } else {
        line->name = word->value;
    }
    return !line->name || !request->options[OPTION_HELP];
}

static int check_options(const command_line_t *line)
{
    const request_t *request = &line->request;
    for (const option_t *option = option_table; option->help; option++) {
        if (option->scope & FOR_DISK && request->options[option->disk_option] &&
            !option_is_listed(option, FOR_DISK, request->command)) {
            return request_misuse(request, "%s has no option --%s", request->command->name,
                                  option->name);
        }
    }
    return line->lacking ? request_misuse(request, "--%s needs a value", line->lacking->name)
                         : STATUS_SUCCESS;
}

static int run_command(command_line_t *line, int argc, char **argv)
{
    request_t *request = &line->request;
    problem_t problem;
    bool scanned = scan_command_line(FOR_DISK, argc, argv, take_word, line, &problem);
    if (!line->name && scanned) {
        help_list_disk_commands(request->options[OPTION_HELP] ? stdout : stderr);
        return request->options[OPTION_HELP] ? STATUS_SUCCESS : STATUS_USAGE;
    }
    request->command = line->name ? disk_command_find(line->name) : NULL;
    if (!request->command) {
        notice("%s%s; see `cobra80 disk --help`",
               line->name ? "there is no disk command called " : problem.text,
               line->name ? line->name : "");
        return STATUS_USAGE;
    }
    if (!scanned) {
        return request_misuse(request, "%s", problem.text);
    }
    if (request->options[OPTION_HELP]) {
        help_print(FOR_DISK, request->command);
        return STATUS_SUCCESS;
    }
    notice_set_verbose(request->options[OPTION_VERBOSE]);
    int status = check_options(line);
    status = status == STATUS_SUCCESS ? request_settle(request) : status;
    return status == STATUS_SUCCESS ? request->command->run(request) : status;
}

int disk_command(int argc, char **argv)
{
    command_line_t line = {.request = {.arguments = calloc((size_t)argc + 1, sizeof(char *)),
                                       .diskdefs = calloc((size_t)argc + 1, sizeof(char *))}};
    int status = STATUS_FAILURE;
    if (line.request.arguments && line.request.diskdefs) {
        status = run_command(&line, argc, argv);
    } else {
        notice("out of memory");
    }
    request_free(&line.request);
    return status;
}
