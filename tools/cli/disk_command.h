#ifndef COBRA80_TOOLS_CLI_DISK_COMMAND_H
#define COBRA80_TOOLS_CLI_DISK_COMMAND_H

/* Runs `cobra80 disk`, given the words after those two. Returns the exit status. */
int disk_command(int argc, char **argv);

#endif
