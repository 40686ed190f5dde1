/* Every option of every command. The parser, --help, the manual page and completion all read this
 * one table, so a new option is one row in option_table.c. */
#ifndef COBRA80_TOOLS_CLI_OPTION_TABLE_H
#define COBRA80_TOOLS_CLI_OPTION_TABLE_H

#include "tools/cli/options.h"
#include "tools/disk/request.h"

/* Whose help shows an option. `exec` takes those for FOR_RUN too, so that one set of options can
 * serve both. Each disk command names the ones that it takes. */
typedef enum { FOR_RUN = 1, FOR_EXEC = 2, FOR_DISK = 4 } option_scope_t;

/* The command line of a run, while it is being read. */
typedef struct {
    options_t *options;
    problem_t *problem;
    const char *name, *value; /* of the option in hand */
    unsigned choice;          /* which of its row's words the value is */
    disk_config_t next_disk;  /* what has been said of the disk that comes next */
} parser_t;

typedef struct {
    const char *name;  /* without its dashes; NULL if it has only letters, or is a heading */
    const char *value; /* what to call it, or the only words allowed, as "a|b"; NULL for a switch */
    const char *help;
    unsigned scope;
    const char *letters; /* its short forms */

    /* For a run: where in options_t the value goes, or else who takes it. */
    enum { STORE_NOTHING, STORE_SWITCH, STORE_TEXT, STORE_CHOICE, STORE_LIST } store;
    size_t field, size, count_field;
    bool (*parse)(parser_t *parser);
    const char *(*word)(unsigned index); /* the words, where a table has them; NULL at its end */
    bool takes_other_words;              /* than those in `value`, so `parse` judges them */

    disk_option_t disk_option;
} option_t;

/* It ends at a row with no help. */
extern const option_t option_table[];

/* Whether a command's help shows the row. `command` is NULL unless `scope` is FOR_DISK. */
bool option_is_listed(const option_t *option, option_scope_t scope, const subcommand_t *command);

/* Whether its `value` is a list of words. */
bool option_has_choices(const option_t *option);

/* That list, as "a|b", or else `value`. It lasts until the next call. */
const char *option_words(const option_t *option);

/* Takes over what has been said of the next disk. */
disk_config_t parser_take_disk(parser_t *parser, const char *path);

#endif
