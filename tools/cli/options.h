/* The command line of the emulator and of `exec`. The strings are argv's. */
#ifndef COBRA80_TOOLS_CLI_OPTIONS_H
#define COBRA80_TOOLS_CLI_OPTIONS_H

#include "images/problem.h"
#include "machine/machine.h"
#include "video/terminal.h"

enum { OPTIONS_MAX_DISKDEFS = 16 };

typedef enum { SYSTEM_AUTO, SYSTEM_DISK, SYSTEM_BUILTIN, SYSTEM_PERSONAL } system_choice_t;
typedef enum { VIEW_CHOICE_AUTO, VIEW_CHOICE_TV, VIEW_CHOICE_WIDE } view_choice_t;

typedef struct {
    const char *path;   /* NULL for none */
    const char *format; /* NULL to work it out */
    bool placed;        /* the user named its drive */
} disk_option_t;

typedef struct {
    disk_option_t disks[MACHINE_DRIVES];
    const char *diskdefs[OPTIONS_MAX_DISKDEFS];
    unsigned diskdefs_count;
    bool no_catalogue, read_only, scratch;

    system_choice_t system;
    bool board_chosen;
    board_t board;
    unsigned memory; /* KB; 0 if not given */
    const char *rom, *basic_rom, *tape;
    bool menu;

    bool speed_chosen;
    double speed; /* MHz; 0 for max */
    bool real_disk_speed;

    bool terminal_chosen;
    terminal_kind_t terminal;
    bool wordstar_arrows;
    uint8_t backspace; /* 08h, 7Fh, or 0 if not given */
    view_choice_t view;
    bool headless, full_screen, mute;

    const char *list, *punch, *reader;
    bool serial_pty;
    const char *serial_in, *serial_out;

    const char *keys;
    bool timed;
    tstates_t duration; /* --seconds */
    const char *screenshot;
    bool stats;

    bool inspect, debug;
    const char *debug_script;
    const char *trace;
    bool trace_json;
    const char *load_snapshot, *save_snapshot;

    const char *program; /* for exec; otherwise NULL */
    char **arguments;
    unsigned argument_count;

    bool help, version;
} options_t;

/* `argv` holds only the words after the program's name, and after `exec`. */
bool options_parse(options_t *options, bool exec, int argc, char **argv, problem_t *problem);

#endif
