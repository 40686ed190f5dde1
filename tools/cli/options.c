#include "tools/cli/options.h"

#include "tools/cli/scanner.h"
#include "tools/session/files.h"

#include <string.h>
#include <strings.h>

typedef struct {
    parser_t parser;
    bool exec, failed;
    int argc;
    char **argv;
    disk_config_t unplaced[BIOS_DRIVES];
    unsigned unplaced_count;
} command_line_t;

/* `words` has a bar between each two. */
static bool choose(parser_t *parser, const char *words)
{
    size_t length = strlen(parser->value);
    const char *word = words;
    for (parser->choice = 0; *word; parser->choice++) {
        size_t size = strcspn(word, "|");
        if (size == length && strncasecmp(word, parser->value, length) == 0) {
            return true;
        }
        word += size + (word[size] == '|');
    }
    return FAIL(parser->problem, "%s takes %s, not '%s'", parser->name, words, parser->value);
}

static bool take_option(parser_t *parser, const option_t *option)
{
    void *field = (char *)parser->options + option->field;
    if (option_has_choices(option) && !option->takes_other_words &&
        !choose(parser, option_words(option))) {
        return false;
    }
    if (option->store == STORE_TEXT) {
        *(const char **)field = parser->value;
    } else if (option->store == STORE_LIST) {
        unsigned *count = (void *)((char *)parser->options + option->count_field);
        if (*count == option->size / sizeof parser->value) {
            return FAIL(parser->problem, "at most %u %s can be given", *count, parser->name);
        }
        ((const char **)field)[(*count)++] = parser->value;
    } else if (option->size == sizeof(bool)) {
        *(bool *)field = option->store == STORE_SWITCH || parser->choice > 0;
    } else if (option->store == STORE_CHOICE) {
        *(unsigned *)field = parser->choice;
    }
    return !option->parse || option->parse(parser);
}

static bool too_many_disks(problem_t *problem, const char *path)
{
    return FAIL(problem, "%s: there are only %d drives", path, BIOS_DRIVES);
}

static bool take_word(void *context, const scanned_t *word)
{
    command_line_t *line = context;
    parser_t *parser = &line->parser;
    session_config_t *config = &parser->options->session;
    if (word->option) {
        parser->name = word->name;
        parser->value = word->value;
        line->failed = !take_option(parser, word->option);
    } else if (strcmp(word->value, "-") == 0) {
        line->failed = !FAIL(parser->problem, "there is no option -");
    } else if (line->exec) {
        config->program = word->value;
        config->arguments = line->argv + word->next;
        config->argument_count = (unsigned)(line->argc - word->next);
    } else if (line->unplaced_count == BIOS_DRIVES) {
        line->failed = !too_many_disks(parser->problem, word->value);
    } else {
        line->unplaced[line->unplaced_count++] = parser_take_disk(parser, word->value);
    }
    return !line->failed && !config->program;
}

static bool place_disks(const command_line_t *line)
{
    const parser_t *parser = &line->parser;
    disk_config_t *disks = parser->options->session.disks;
    unsigned drive = 0;
    for (unsigned i = 0; i < line->unplaced_count; i++) {
        while (drive < BIOS_DRIVES && disks[drive].path) {
            drive++;
        }
        if (drive == BIOS_DRIVES) {
            return too_many_disks(parser->problem, line->unplaced[i].path);
        }
        disks[drive] = line->unplaced[i];
    }
    if (parser->next_disk.has_slice) {
        return FAIL(parser->problem, "--slice %u must come before the disk that it is for",
                    parser->next_disk.slice);
    }
    return !parser->next_disk.format ||
           FAIL(parser->problem, "--format %s must come before the disk that it is for",
                parser->next_disk.format);
}

static const char *find_conflict(const options_t *options)
{
    const session_config_t *config = &options->session;
    const board_definition_t *board = config->board_chosen ? board_definition(config->board) : NULL;
    bool wants_rom =
        config->rom || config->basic_rom || config->tape || config->record_tape || config->menu;
    bool wants_cobra = wants_rom || (board && !board->hosted);
    bool is_80k = board && !board->hosted && !board->loads_sys_com;
    for (unsigned drive = MACHINE_DRIVES; wants_cobra && drive < BIOS_DRIVES; drive++) {
        if (config->disks[drive].path) {
            return "drives E to P need the plain board";
        }
    }
    if (config->read_only && config->scratch) {
        return "--read-only and --scratch exclude each other";
    }
    if (config->serial_pty && (config->serial_in || config->serial_out)) {
        return "the serial line goes either to a pseudo-terminal or to files";
    }
    if (wants_rom && (config->program || (board && board->hosted))) {
        return "--rom, --basic-rom, --tape, --record-tape and --menu need a boot ROM, so neither "
               "exec nor plain";
    }
    if (wants_cobra && (config->memory || config->system == SYSTEM_PERSONAL)) {
        return "--memory and --system personal need the plain board";
    }
    if (is_80k && (config->program || config->system == SYSTEM_BUILTIN)) {
        return "the 80k board runs only a disk's own system";
    }
    if (config->memory && config->system == SYSTEM_DISK) {
        return "--memory moves only our own system; a disk's runs where it was linked";
    }
    if (options->screenshot && !host_file_has_extension(options->screenshot, ".png") &&
        !host_file_has_extension(options->screenshot, ".scr")) {
        return "--screenshot takes a file whose name ends in .png or .scr";
    }
    return NULL;
}

bool options_parse(options_t *options, bool exec, int argc, char **argv, problem_t *problem)
{
    *options = (options_t){0};
    command_line_t line = {.parser = {.options = options, .problem = problem},
                           .exec = exec,
                           .argc = argc,
                           .argv = argv};
    if (!scan_command_line(FOR_RUN | (exec ? FOR_EXEC : 0), argc, argv, take_word, &line,
                           problem) ||
        line.failed) {
        return false;
    }
    if (options->help || options->version) {
        return true;
    }
    if (exec && !options->session.program) {
        return FAIL(problem, "exec needs a program to run");
    }
    if (options->trace && (host_file_has_extension(options->trace, ".json") ||
                           host_file_has_extension(options->trace, ".jsonl"))) {
        options->trace_json = true;
    }
    if (!place_disks(&line)) {
        return false;
    }
    const char *conflict = find_conflict(options);
    return !conflict || FAIL(problem, "%s", conflict);
}
