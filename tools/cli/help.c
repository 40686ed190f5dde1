#include "tools/cli/help.h"

#include <stdio.h>

static const char usage[] =
    "Usage: cobra80 [OPTION...] [DISK...]\n"
    "       cobra80 exec [OPTION...] PROGRAM.COM [ARG...]\n"
    "       cobra80 disk COMMAND ...            (see cobra80 disk --help)\n"
    "\n"
    "Boots CP/M on a CoBra. Each DISK, an image or a folder, takes the next free\n"
    "drive from A. With no disk for A, it is your own system disk.\n";

static const char exec_usage[] =
    "Usage: cobra80 exec [OPTION...] PROGRAM.COM [ARG...]\n"
    "\n"
    "Runs one CP/M program, with the current folder as drive A. PROGRAM is a host\n"
    "file, a command on a disk that you give, or one of ours, such as PIP or ASM.\n"
    "The status is 1 if it sets a failure code (BDOS 108), if the BDOS ends it with\n"
    "an error, or if --seconds runs out.\n";

static const char disk_options[] =
    "\nDisks:\n"
    "  -A DISK ... -D DISK    a disk for that drive\n"
    "  --format NAME          the next disk's format (cobra80 disk formats lists them)\n"
    "  --diskdefs FILE        more formats, in cpmtools' syntax\n"
    "  --no-catalogue         work formats out from the disks alone\n"
    "  --read-only            write-protect every disk\n"
    "  --scratch              keep writes in memory, and touch no file\n"
    "\nMachine:\n"
    "  --system auto|disk|builtin|personal\n"
    "                         whose CCP and BDOS: drive A's, our 2.2, or our Personal\n"
    "  --board auto|64k|80k|plain\n"
    "  --memory KB            the size of our system, from 20 to 64\n"
    "  --speed MHZ|max        3.5 in a window or at a terminal, otherwise max\n"
    "  --real-disk-speed      do not hurry through disk transfers\n";

static const char boot_options[] =
    "  --rom FILE             a boot ROM instead of ours\n"
    "  --menu                 wait at the boot ROM's menu\n"
    "  --basic-rom FILE       the Spectrum ROM that B starts\n"
    "  --tape FILE.tap        a tape for LOAD and for C; implies --menu\n"
    "\nWindow:\n"
    "  --headless             none: the console is standard input and output\n"
    "  --view tv|wide         32 columns with the border, or all 80\n"
    "  --full-screen, --mute\n"
    "  --inspect              open the disk inspector\n";

static const char other_options[] =
    "\nConsole and devices:\n"
    "  --terminal cobra|adm3a|televideo|vt52|ansi\n"
    "                         which control codes the console obeys\n"
    "  --arrows terminal|wordstar, --backspace bs|del\n"
    "  --list FILE, --punch FILE, --reader FILE\n"
    "                         host files for LST:, PUN: and RDR:\n"
    "  --serial pty           the RS232 line goes to a pseudo-terminal,\n"
    "  --serial-in FILE, --serial-out FILE    or to files\n"
    "\nScripts and debugging:\n"
    "  --keys TEXT            typed on the key matrix; \\r is Enter, {wait N} pauses\n"
    "  --seconds N            stop after N emulated seconds\n"
    "  --screenshot FILE      at the end: .png, or .scr for the video RAM\n"
    "  --stats                print the T-states at the end\n"
    "  --debug                stop in the debugger\n"
    "  --debug-script FILE    take the debugger's commands from a file\n"
    "  --trace FILE           log BDOS calls, BIOS calls and 8272 commands\n"
    "  --trace-format text|json\n"
    "  --load-snapshot FILE, --save-snapshot FILE\n"
    "  --verbose              also the notices that say nothing new\n"
    "  --help, --version\n";

static const char examples[] =
    "\nExamples:\n"
    "  cobra80                                    our CP/M, on the 1988 CoBra\n"
    "  cobra80 system.imd work/                   an original disk, and a folder as B\n"
    "  echo DIR | cobra80 --headless --scratch system.imd\n"
    "  cobra80 --keys 'STAT\\r' --seconds 20 --screenshot stat.png\n";

static const char exec_examples[] =
    "\nExamples:\n"
    "  cobra80 exec ASM HELLO                     our assembler, on HELLO.ASM\n"
    "  cobra80 exec tools/M80.COM =PROG\n"
    "  cobra80 exec --system disk -B cpm22.imd B:STAT    an original system and STAT\n";

void help_print(bool exec)
{
    fputs(exec ? exec_usage : usage, stdout);
    fputs(disk_options, stdout);
    fputs(exec ? "" : boot_options, stdout);
    fputs(other_options, stdout);
    fputs(exec ? exec_examples : examples, stdout);
}
