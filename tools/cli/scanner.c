#include "tools/cli/scanner.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { OPERAND = 1, FIRST_ROW = 0x100 }; /* getopt_long's results */

static void describe_options(unsigned scopes, buffer_t *names, buffer_t *letters)
{
    buffer_printf(letters, "-:");
    for (const option_t *row = option_table; row->help; row++) {
        if (!(row->scope & scopes)) {
            continue;
        }
        struct option name = {row->name, row->value ? required_argument : no_argument, NULL,
                              FIRST_ROW + (int)(row - option_table)};
        buffer_append(names, &name, row->name ? sizeof name : 0);
        for (const char *letter = row->letters; letter && *letter; letter++) {
            buffer_printf(letters, "%c%s", *letter, row->value ? ":" : "");
        }
    }
    buffer_fill(names, 0, sizeof(struct option));
}

static const option_t *find_row(unsigned scopes, int code)
{
    for (const option_t *row = option_table; code > 0 && row->help; row++) {
        if (code >= FIRST_ROW ? row - option_table == code - FIRST_ROW
                              : row->scope & scopes && row->letters && strchr(row->letters, code)) {
            return row;
        }
    }
    return NULL;
}

/* `code` is what getopt_long made of the word `given`. */
static bool read_option(unsigned scopes, int code, const char *given, scanned_t *word,
                        problem_t *problem)
{
    int found = code == '?' || code == ':' ? optopt : code;
    int length = (int)strcspn(given, "=");
    word->option = find_row(scopes, found);
    if (!word->option || (found >= FIRST_ROW && word->option->name[length - 2])) {
        return FAIL(problem, "there is no option %.*s", length, given);
    }
    if (found >= FIRST_ROW) {
        snprintf(word->name, sizeof word->name, "--%s", word->option->name);
    } else {
        snprintf(word->name, sizeof word->name, "-%c", found);
        word->value += word->value == given + 2 && given[2] == '=';
    }
    return found == code ||
           FAIL(problem, code == ':' ? "%s needs a value" : "%s takes no value", word->name);
}

bool scan_command_line(unsigned scopes, int argc, char **argv,
                       bool (*take)(void *context, const scanned_t *word), void *context,
                       problem_t *problem)
{
    buffer_t names = {0}, letters = {0};
    describe_options(scopes, &names, &letters);
    char **words = calloc((size_t)argc + 2, sizeof *words);
    bool good = (words && !names.failed && !letters.failed) || FAIL(problem, "out of memory");
    if (good) {
        memcpy(words + 1, argv, (size_t)argc * sizeof *words);
    }
    optind = 0;
    bool options_ended = false, going = good;
    for (int next = 0; going && next < argc;) {
        int code = options_ended ? OPERAND
                                 : getopt_long(argc + 1, words, buffer_text(&letters),
                                               (const struct option *)(void *)names.bytes, NULL);
        scanned_t word = {.value = options_ended ? argv[next] : optarg,
                          .next = options_ended ? next + 1 : optind - 1};
        options_ended = options_ended || code < 0;
        if (code >= 0) {
            good = code == OPERAND || read_option(scopes, code, argv[next], &word, problem);
            going = good && take(context, &word);
        }
        next = word.next;
    }
    free(words);
    buffer_free(&names);
    buffer_free(&letters);
    return good;
}
