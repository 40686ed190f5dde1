/* A disk command, and its command line once parsed. To add a command, define its subcommand_t,
 * declare it here, and list it in disk_command.c. */
#ifndef COBRA80_TOOLS_DISK_REQUEST_H
#define COBRA80_TOOLS_DISK_REQUEST_H

#include "images/catalogue.h"

typedef enum {
    OPTION_FORMAT,
    OPTION_DISKDEFS,
    OPTION_NO_CATALOGUE,
    OPTION_JSON,
    OPTION_OUTPUT,
    OPTION_USER,
    OPTION_FORCE,
    OPTION_TEXT,
    OPTION_WHOLE_RECORDS,
    OPTION_DELETED,
    OPTION_MATCH,
    OPTION_AS,
    OPTION_ATTRIBUTES,
    OPTION_SYSTEM,
    OPTION_CONTAINER,
    OPTION_REPAIR,
    OPTION_DISKDEF,
    OPTION_SECTOR,
    OPTION_BLOCK,
    OPTION_FILE,
    OPTION_SECTORS,
    OPTION_FILES,
    OPTION_HEALTH,
    OPTION_HELP,
    OPTION_COUNT
} disk_option_t;

#define TAKES(option) (1U << (option))
enum { ANY_USER = -1, ANY_NUMBER = 1 << 30 };

typedef struct request request_t;

typedef struct {
    const char *name;
    const char *arguments; /* as the usage line shows them */
    const char *summary;
    const char *details, *examples; /* whole lines */
    unsigned options;               /* of TAKES, besides those that every command takes */
    int least, most;                /* arguments */
    int (*run)(const request_t *request);
} subcommand_t;

struct request {
    const subcommand_t *command;
    char **arguments;
    int count;
    const char *options[OPTION_COUNT]; /* NULL if not given; "" for a switch */
    const char **diskdefs;
    unsigned diskdefs_count;
    catalogue_t known;      /* built in, and from --diskdefs */
    catalogue_t candidates; /* what detection may use */
    const format_t *format; /* NULL unless it was named */
    int user;               /* or ANY_USER */
};

extern const subcommand_t info_command, ls_command, get_command, put_command, rm_command,
    undelete_command, new_command, convert_command, check_command, dump_command, diff_command,
    formats_command, map_command;

/* The index of the first word that is neither an option nor its value, or 0 if there is none. */
int request_find_command(int argc, char **argv);

/* Fills a request whose `command` is set. argv[0] is the command's name. Returns an exit status. */
int request_parse(request_t *request, int argc, char **argv);
void request_free(request_t *request);
void request_print_help(const subcommand_t *command);

/* Prints the complaint and where help is, and returns the status for bad usage. */
int request_misuse(const request_t *request, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Reads a number of at most `max`: decimal, or hexadecimal as 0x41 or 41h. Moves `*text` on. */
bool take_number(const char **text, unsigned max, unsigned *number);

#endif
