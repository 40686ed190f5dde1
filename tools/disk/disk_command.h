/* `cobra80 disk`: looking into images and changing them, without the machine. The manual is
 * docs/disk-commands.md. */
#ifndef COBRA80_TOOLS_DISK_DISK_COMMAND_H
#define COBRA80_TOOLS_DISK_DISK_COMMAND_H

/* argv[0] is "disk". Returns the exit status. */
int disk_command(int argc, char **argv);

#endif
