#include "tools/cli/help.h"
#include "tools/cli/run.h"
#include "tools/disk/disk_command.h"
#include "tools/session/notice.h"

#include <string.h>

int main(int argc, char **argv)
{
    const char *command = argc > 1 ? argv[1] : "";
    if (strcmp(command, "disk") == 0) {
        return disk_command(argc - 1, argv + 1);
    }
    bool exec = strcmp(command, "exec") == 0;
    int skipped = exec ? 2 : 1;
    options_t options;
    problem_t problem;
    if (!options_parse(&options, exec, argc - skipped, argv + skipped, &problem)) {
        notice("%s (see cobra80 %s--help)", problem.text, exec ? "exec " : "");
        return STATUS_USAGE;
    }
    if (options.help) {
        help_print(exec);
    } else if (options.version) {
        puts("cobra80 " COBRA80_VERSION);
    } else {
        return run_machine(&options);
    }
    return STATUS_SUCCESS;
}
