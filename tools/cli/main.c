#include "tools/cli/disk_command.h"
#include "tools/cli/help.h"
#include "tools/cli/run.h"
#include "tools/host/signals.h"
#include "tools/host/streams.h"
#include "tools/session/notice.h"

#include <string.h>

static int run_or_exec(bool exec, int argc, char **argv)
{
    options_t options;
    problem_t problem;
    if (!options_parse(&options, exec, argc, argv, &problem)) {
        notice("%s (see cobra80 %s--help)", problem.text, exec ? "exec " : "");
        return STATUS_USAGE;
    }
    if (options.help) {
        help_print(exec ? FOR_EXEC : FOR_RUN, NULL);
    } else if (options.version) {
        puts("cobra80 " COBRA80_VERSION);
    } else {
        return run_machine(&options);
    }
    return STATUS_SUCCESS;
}

/* --manual and --complete serve `make install` and the shell, so the help leaves them out. */
static int obey(int argc, char **argv)
{
    const char *command = argc > 0 ? argv[0] : "";
    if (strcmp(command, "disk") == 0) {
        return disk_command(argc - 1, argv + 1);
    }
    if (strcmp(command, "--manual") == 0) {
        help_print_manual();
    } else if (strcmp(command, "--complete") == 0) {
        help_print_completions(argc - 1, argv + 1);
    } else {
        bool exec = strcmp(command, "exec") == 0;
        return run_or_exec(exec, argc - exec, argv + exec);
    }
    return STATUS_SUCCESS;
}

int main(int argc, char **argv)
{
    streams_reserve_standard();
    int status = obey(argc - 1, argv + 1);
    bool written = streams_finish_standard();
    signals_pass_on();
    return written ? status : STATUS_FAILURE;
}
