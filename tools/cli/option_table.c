#include "tools/cli/option_table.h"

#include "bios/clock.h"

#include <ctype.h>
#include <math.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MIN_MEMORY = 20, MAX_MEMORY = 64, MAX_SECONDS = 1000000000, MAX_MHZ = 1000000 };

/* Other names for these are understood too. */

static bool read_number(const parser_t *parser, const char *unit, double low, double high,
                        double *number)
{
    char *end;
    *number = strtod(parser->value, &end);
    bool whole_word = end != parser->value && (*end == '\0' || strcasecmp(end, unit) == 0);
    return (whole_word && *number >= low && *number <= high) ||
           FAIL(parser->problem, "%s takes a number from %.10g to %.10g, not '%s'", parser->name,
                low, high, parser->value);
}

disk_config_t parser_take_disk(parser_t *parser, const char *path)
{
    disk_config_t disk = parser->next_disk;
    disk.path = path;
    parser->next_disk = (disk_config_t){0};
    return disk;
}

static bool set_drive(parser_t *parser)
{
    disk_config_t *disk = &parser->options->session.disks[parser->name[1] - 'A'];
    if (disk->path) {
        return FAIL(parser->problem, "%s is given twice", parser->name);
    }
    *disk = parser_take_disk(parser, parser->value);
    disk->placed = true;
    return true;
}

static bool set_format(parser_t *parser)
{
    parser->next_disk.format = parser->value;
    return true;
}

static bool set_slice(parser_t *parser)
{
    const char *text = parser->value;
    parser->next_disk.has_slice = true;
    return (take_number(&text, MOST_SLICES, &parser->next_disk.slice) && !*text) ||
           FAIL(parser->problem, "--slice takes a number from 0 to %d", MOST_SLICES);
}

static const char *board_word(unsigned index)
{
    return index == 0             ? "auto"
           : index <= BOARD_KINDS ? board_definition(index % BOARD_KINDS)->name
                                  : NULL;
}

static const char *terminal_word(unsigned index)
{
    return index < TERMINAL_KINDS ? terminal_kind_name(index) : NULL;
}

static bool set_board(parser_t *parser)
{
    session_config_t *config = &parser->options->session;
    config->board_chosen = board_find(parser->value, &config->board);
    return true;
}

static bool set_memory(parser_t *parser)
{
    double size = MAX_MEMORY;
    parser->options->session.most_memory = strcasecmp(parser->value, "max") == 0;
    if (!parser->options->session.most_memory &&
        !read_number(parser, "k", MIN_MEMORY, MAX_MEMORY, &size)) {
        return false;
    }
    parser->options->session.memory = (unsigned)size;
    return size == floor(size) || FAIL(parser->problem, "--memory takes a whole number of KB");
}

static bool set_clock(parser_t *parser)
{
    int64_t seconds;
    parser->options->session.clock = parser->value;
    return strcmp(parser->value, "host") == 0 || bios_clock_parse(parser->value, &seconds) ||
           FAIL(
               parser->problem,
               "--clock takes host, or a time from 1978 to 2156 such as 1988-05-17T09:30, not '%s'",
               parser->value);
}

static bool set_speed(parser_t *parser)
{
    parser->options->session.speed_chosen = true;
    parser->options->session.speed = 0;
    return strcasecmp(parser->value, "max") == 0 ||
           read_number(parser, "mhz", 0.001, MAX_MHZ, &parser->options->session.speed) ||
           FAIL(parser->problem, "--speed takes max, or MHz from 0.001 up, not '%s'",
                parser->value);
}

static bool set_seconds(parser_t *parser)
{
    double seconds;
    if (!read_number(parser, "s", 0, MAX_SECONDS, &seconds)) {
        return false;
    }
    parser->options->session.timed = true;
    parser->options->session.duration = (tstates_t)llround(seconds * MACHINE_HZ);
    return true;
}

static bool set_terminal(parser_t *parser)
{
    parser->options->session.terminal_chosen = true;
    return terminal_kind_from_name(parser->value, &parser->options->session.terminal) ||
           FAIL(parser->problem, "--terminal takes %s, not '%s'",
                option_words(&(option_t){.word = terminal_word}), parser->value);
}

static bool set_arrows(parser_t *parser)
{
    parser->options->session.arrows_chosen = true;
    parser->options->session.wordstar_arrows = parser->choice == 1;
    return true;
}

static bool set_backspace(parser_t *parser)
{
    parser->options->session.backspace = parser->choice == 0 ? '\b' : 0x7F;
    return true;
}

enum { MACHINE = FOR_RUN | FOR_EXEC, ALL = MACHINE | FOR_DISK };

#define AT(member) .field = offsetof(options_t, member), .size = sizeof(((options_t *)0)->member)

/* Sets a bool. */
#define SWITCH(member) .store = STORE_SWITCH, AT(member)
/* Sets a string. */
#define TEXT(member) .store = STORE_TEXT, AT(member)
/* Sets an enum or a bool to the number of the word that was given. */
#define CHOICE(member) .store = STORE_CHOICE, AT(member)
/* Adds to an array of strings, and counts them in an unsigned. */
#define LIST(array, count) .store = STORE_LIST, AT(array), .count_field = offsetof(options_t, count)
/* Sets that element of a request's options. */
#define DISK(option) .disk_option = (option)
#define HEADING(title, where) .help = (title), .scope = (where)

/* clang-format off */
const option_t option_table[] = {
    {HEADING("Disks", MACHINE)},
    {NULL, "DISK", "a disk for that drive", MACHINE, "ABCDEFGHIJKLMNOP", .parse = set_drive},
    {"format", "NAME", "the next disk's format (see cobra80 disk formats)", MACHINE,
     .parse = set_format},
    {"format", "NAME", "the format (see cobra80 disk formats)", FOR_DISK,
     DISK(OPTION_FORMAT)},
    {"slice", "N", "which file system of the next disk, from 0, if it has several", MACHINE,
     .parse = set_slice},
    {"slice", "N", "which file system, from 0, if the image has several", FOR_DISK,
     DISK(OPTION_SLICE)},
    {"diskdefs", "FILE", "more formats, in cpmtools' syntax", ALL,
     LIST(session.diskdefs, session.diskdefs_count), DISK(OPTION_DISKDEFS)},
    {"no-catalogue", NULL, "work formats out from the disks alone", ALL,
     SWITCH(session.no_catalogue), DISK(OPTION_NO_CATALOGUE)},
    {"read-only", NULL, "write-protect every disk", MACHINE, SWITCH(session.read_only)},
    {"scratch", NULL, "keep writes in memory, and touch no file", MACHINE, SWITCH(session.scratch)},
    {"force", NULL, "let a disk be written in a --format that it contradicts", MACHINE, SWITCH(session.force)},

    {HEADING("Folders and tools", MACHINE)},
    {"path", "FOLDER", "also look here for programs and their own files; may be repeated", MACHINE,
     LIST(session.paths, session.path_count)},
    {"text", "PATTERN", "convert the line ends of host files that match; may be repeated", MACHINE,
     LIST(session.texts, session.text_count)},
    {"lower-case", NULL, "give new host files lower-case names", MACHINE, SWITCH(session.lower_case)},
    {"fail-on", "TEXT", "the status is 1 if the program prints this; may be repeated", FOR_EXEC,
     LIST(session.failures, session.failure_count)},

    {HEADING("Machine", MACHINE)},
    {"system", "auto|disk|builtin|personal",
     "whose CCP and BDOS: drive A's, our 2.2, or our Personal CP/M", MACHINE,
     CHOICE(session.system)},
    {"board", "NAME", "which machine to be", MACHINE, .word = board_word, .parse = set_board},
    {"memory", "KB|max", "the size of our system: 20 to 64, or all that can be spared", MACHINE, .parse = set_memory},
    {"clock", "host|YYYY-MM-DDTHH:MM", "the time at power-on; SOURCE_DATE_EPOCH sets it too", MACHINE, .parse = set_clock, .takes_other_words = true},
    {"profile", NULL, "let CP/M 3 run PROFILE.SUB", FOR_RUN, SWITCH(session.profile)},
    {"speed", "MHZ|max", "3.5 in a window or at a terminal, otherwise max", MACHINE,
     .parse = set_speed},
    {"real-disk-speed", NULL, "do not hurry through disk transfers", MACHINE,
     SWITCH(session.real_disk_speed)},
    {"rom", "FILE", "a boot ROM instead of ours", FOR_RUN, TEXT(session.rom)},
    {"menu", NULL, "wait at the boot ROM's menu", FOR_RUN, SWITCH(session.menu)},
    {"basic-rom", "FILE", "the Spectrum ROM that B starts", FOR_RUN, TEXT(session.basic_rom)},
    {"tape", "FILE.tap", "a tape for LOAD and for C; implies --menu", FOR_RUN, TEXT(session.tape)},
    {"record-tape", "FILE.tap", "add what SAVE writes to this tape; implies --menu", FOR_RUN, TEXT(session.record_tape)},

    {HEADING("Window", FOR_RUN)},
    {"headless", NULL, "none: the console is standard input and output", FOR_RUN, SWITCH(headless)},
    {"view", "auto|tv|wide", "32 columns with the border, or all 80", FOR_RUN, CHOICE(session.view)},
    {"full-screen", NULL, "fill the screen", FOR_RUN, SWITCH(session.full_screen)},
    {"mute", NULL, "no sound", FOR_RUN, SWITCH(session.mute)},
    {"inspect", NULL, "open the disk inspector", FOR_RUN, SWITCH(session.inspect)},

    {HEADING("Console and devices", MACHINE)},
    {"terminal", "NAME", "which control codes the console obeys", MACHINE, .word = terminal_word,
     .parse = set_terminal, .takes_other_words = true},
    {"arrows", "terminal|wordstar", "what the arrow keys send", MACHINE,
     .parse = set_arrows},
    {"backspace", "bs|del", "what the Backspace key sends", MACHINE, .parse = set_backspace},
    {"eight-bit", NULL, "pass every byte to and from the console unchanged, as XMODEM needs", MACHINE,
     SWITCH(session.eight_bit)},
    {"list", "FILE", "add what is printed on LST: to this file", MACHINE, TEXT(session.list)},
    {"punch", "FILE", "add what is sent to PUN: to this file", MACHINE, TEXT(session.punch)},
    {"reader", "FILE", "what RDR: reads", MACHINE, TEXT(session.reader)},
    {"serial", "pty", "join the RS232 line to a pseudo-terminal", MACHINE,
     SWITCH(session.serial_pty)},
    {"serial-in", "FILE", "what the RS232 line receives", MACHINE, TEXT(session.serial_in)},
    {"serial-out", "FILE", "where what it sends goes", MACHINE, TEXT(session.serial_out)},

    {HEADING("Scripts and debugging", MACHINE)},
    {"keys", "TEXT", "typed on the key matrix; \\r is Enter, {wait N} pauses", MACHINE,
     TEXT(session.keys)},
    {"seconds", "N", "stop after N emulated seconds", MACHINE, .parse = set_seconds},
    {"screenshot", "FILE", "at the end: .png, or .scr for the video RAM", MACHINE, TEXT(screenshot)},
    {"stats", NULL, "print the T-states at the end", MACHINE, SWITCH(stats)},
    {"debug", NULL, "stop in the debugger", MACHINE, SWITCH(debug)},
    {"debug-script", "FILE", "take the debugger's commands from a file", MACHINE,
     TEXT(debug_script)},
    {"trace", "FILE", "log BDOS calls, BIOS calls and 8272 commands", MACHINE, TEXT(trace)},
    {"trace-format", "text|json", "json is also chosen by the file's extension", MACHINE,
     CHOICE(trace_json)},
    {"load-snapshot", "FILE", "start from a saved machine", MACHINE, TEXT(session.load_snapshot)},
    {"save-snapshot", "FILE", "save the machine at the end", MACHINE, TEXT(session.save_snapshot)},

    {"json", NULL, "print JSON, one object on a line", FOR_DISK, DISK(OPTION_JSON)},
    {"output", "PATH", "where to write", FOR_DISK, "o", DISK(OPTION_OUTPUT)},
    {"user", "N", "the CP/M user number", FOR_DISK, "u", DISK(OPTION_USER)},
    {"force", NULL, "go on where something would be lost", FOR_DISK, DISK(OPTION_FORCE)},
    {"text", NULL, "convert line ends and the closing ^Z", FOR_DISK, "t", DISK(OPTION_TEXT)},
    {"whole-records", NULL, "ignore CP/M 3's byte counts", FOR_DISK, DISK(OPTION_WHOLE_RECORDS)},
    {"deleted", NULL, "deleted files", FOR_DISK, DISK(OPTION_DELETED)},
    {"match", "PATTERN", "only the files that match", FOR_DISK, DISK(OPTION_MATCH)},
    {"as", "NAME", "the file's name on the disk", FOR_DISK, DISK(OPTION_AS)},
    {"attributes", "RSA", "any of read-only, system and archived", FOR_DISK,
     DISK(OPTION_ATTRIBUTES)},
    {"system", NULL, "add our CP/M and its commands, so that it boots", FOR_DISK,
     DISK(OPTION_SYSTEM)},
    {"container", "KIND", "imd, edsk, raw and so on, whatever the name", FOR_DISK,
     DISK(OPTION_CONTAINER)},
    {"repair", NULL, "write a mended copy", FOR_DISK, DISK(OPTION_REPAIR)},
    {"diskdef", NULL, "print the format for cpmtools", FOR_DISK, DISK(OPTION_DISKDEF)},
    {"sector", "T/H/S", "a sector, by track, side and number; or T/S", FOR_DISK,
     DISK(OPTION_SECTOR)},
    {"block", "N", "a block; the directory starts in block 0", FOR_DISK, DISK(OPTION_BLOCK)},
    {"file", "NAME", "a file", FOR_DISK, DISK(OPTION_FILE)},
    {"sectors", NULL, "compare only the sectors", FOR_DISK, DISK(OPTION_SECTORS)},
    {"files", NULL, "compare only the files", FOR_DISK, DISK(OPTION_FILES)},
    {"health", NULL, "show health, not roles", FOR_DISK, DISK(OPTION_HEALTH)},
    {"signal", NULL, "show the quality of the flux, not roles", FOR_DISK, DISK(OPTION_SIGNAL)},
    {"flux", "PLACE", "show the flux of TRACK[,SIDE[,SECTOR]]", FOR_DISK, DISK(OPTION_FLUX)},
    {"revolution", "N", "which revolution of the flux, from 1", FOR_DISK, DISK(OPTION_REVOLUTION)},

    {"verbose", NULL, "also the notices that say nothing new", ALL, SWITCH(verbose),
     DISK(OPTION_VERBOSE)},
    {"help", NULL, "print this", ALL, "h", SWITCH(help), DISK(OPTION_HELP)},
    {"version", NULL, "print the version", MACHINE, SWITCH(version)},
    {0},
};
/* clang-format on */

bool option_is_listed(const option_t *option, option_scope_t scope, const subcommand_t *command)
{
    return option->scope & scope &&
           (!command || (command->options | COMMON_OPTIONS) & TAKES(option->disk_option));
}

bool option_has_choices(const option_t *option)
{
    return option->word || (option->value && islower((unsigned char)option->value[0]));
}

const char *option_words(const option_t *option)
{
    static char words[PROBLEM_TEXT_SIZE];
    size_t length = 0;
    for (unsigned i = 0; option->word && option->word(i) && length < sizeof words; i++) {
        length += (size_t)snprintf(words + length, sizeof words - length, "%s%s", i ? "|" : "",
                                   option->word(i));
    }
    return option->word ? words : option->value;
}
