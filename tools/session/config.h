/* What a session is asked to be. All zeros is our own system, on the user's system disk. The
 * strings are not owned, and must outlast the session. */
#ifndef COBRA80_TOOLS_SESSION_CONFIG_H
#define COBRA80_TOOLS_SESSION_CONFIG_H

#include "bios/bios.h"

enum { CONFIG_MAX_DISKDEFS = 16, CONFIG_MAX_LIST = 64 };

typedef enum { SYSTEM_AUTO, SYSTEM_DISK, SYSTEM_BUILTIN, SYSTEM_PERSONAL } system_choice_t;
typedef enum { VIEW_CHOICE_AUTO, VIEW_CHOICE_TV, VIEW_CHOICE_WIDE } view_choice_t;

typedef struct {
    const char *path;   /* NULL for none */
    const char *format; /* NULL to work it out */
    bool has_slice;
    unsigned slice;
    bool placed; /* the user named its drive */
} disk_config_t;

typedef struct {
    disk_config_t disks[BIOS_DRIVES];
    const char *diskdefs[CONFIG_MAX_DISKDEFS];
    unsigned diskdefs_count;
    bool no_catalogue, read_only, scratch, force;

    const char *paths[CONFIG_MAX_LIST], *texts[CONFIG_MAX_LIST]; /* --path and --text */
    unsigned path_count, text_count;
    bool lower_case;

    system_choice_t system;
    bool board_chosen;
    board_t board;
    unsigned memory;  /* KB; 0 if not given */
    bool most_memory; /* --memory max */
    bool profile;
    const char *clock; /* "host", or as bios_clock_parse reads it; NULL if not given */
    const char *rom, *basic_rom, *tape, *record_tape;
    bool menu;

    bool speed_chosen;
    double speed; /* MHz; 0 for max */
    bool real_disk_speed;

    bool terminal_chosen;
    terminal_kind_t terminal;
    bool eight_bit;      /* the console's bytes pass to and from the standard streams unchanged */
    bool screen_is_seen; /* even under a pipe, as in a screenshot */
    bool arrows_chosen, wordstar_arrows;
    uint8_t backspace; /* 08h, 7Fh, or 0 if not given */
    view_choice_t view;
    bool full_screen, mute, inspect;

    const char *list, *punch, *reader;
    bool serial_pty;
    const char *serial_in, *serial_out;

    const char *keys;
    bool timed;
    tstates_t duration; /* --seconds */

    const char *load_snapshot, *save_snapshot;

    const char *program; /* for exec; otherwise NULL */
    char **arguments;
    unsigned argument_count;
    const char *failures[CONFIG_MAX_LIST]; /* --fail-on */
    unsigned failure_count;
} session_config_t;

#endif
