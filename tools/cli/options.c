#include "tools/cli/options.h"

#include <math.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MIN_MEMORY = 20, MAX_MEMORY = 64, MAX_SECONDS = 1000000000, MAX_MHZ = 1000000 };

typedef struct {
    options_t *options;
    problem_t *problem;
    const char *name, *value; /* of the option in hand */
    const char *format;       /* waiting for its disk */
    disk_config_t unplaced[MACHINE_DRIVES];
    unsigned unplaced_count;
} parser_t;

/* `words` has a bar between each two. */
static bool choose(const parser_t *parser, const char *words, unsigned *index)
{
    size_t length = strlen(parser->value);
    const char *word = words;
    for (*index = 0; *word; ++*index) {
        size_t size = strcspn(word, "|");
        if (size == length && strncasecmp(word, parser->value, length) == 0) {
            return true;
        }
        word += size + (word[size] == '|');
    }
    return FAIL(parser->problem, "%s takes %s, not '%s'", parser->name, words, parser->value);
}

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

static disk_config_t take_disk(parser_t *parser, const char *path, bool placed)
{
    disk_config_t disk = {.path = path, .format = parser->format, .placed = placed};
    parser->format = NULL;
    return disk;
}

static bool set_drive(parser_t *parser)
{
    disk_config_t *disk = &parser->options->session.disks[parser->name[1] - 'A'];
    if (disk->path) {
        return FAIL(parser->problem, "%s is given twice", parser->name);
    }
    *disk = take_disk(parser, parser->value, true);
    return true;
}

static bool set_format(parser_t *parser)
{
    parser->format = parser->value;
    return true;
}

static bool add_diskdefs(parser_t *parser)
{
    options_t *options = parser->options;
    if (options->session.diskdefs_count == CONFIG_MAX_DISKDEFS) {
        return FAIL(parser->problem, "at most %d --diskdefs can be given", CONFIG_MAX_DISKDEFS);
    }
    options->session.diskdefs[options->session.diskdefs_count++] = parser->value;
    return true;
}

static bool set_system(parser_t *parser)
{
    unsigned index;
    bool known = choose(parser, "auto|disk|builtin|personal", &index);
    parser->options->session.system = known ? (system_choice_t)index : SYSTEM_AUTO;
    return known;
}

static bool set_board(parser_t *parser)
{
    unsigned index;
    bool known = choose(parser, "auto|64k|80k|plain", &index);
    parser->options->session.board_chosen = index != 0;
    parser->options->session.board = index == 1 ? BOARD_64K : index == 2 ? BOARD_80K : BOARD_PLAIN;
    return known;
}

static bool set_memory(parser_t *parser)
{
    double size;
    if (!read_number(parser, "k", MIN_MEMORY, MAX_MEMORY, &size)) {
        return false;
    }
    parser->options->session.memory = (unsigned)size;
    return size == floor(size) || FAIL(parser->problem, "--memory takes a whole number of KB");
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
           FAIL(parser->problem, "--terminal takes cobra|adm3a|televideo|vt52|ansi, not '%s'",
                parser->value);
}

static bool set_arrows(parser_t *parser)
{
    unsigned index;
    bool known = choose(parser, "terminal|wordstar", &index);
    parser->options->session.wordstar_arrows = index == 1;
    return known;
}

static bool set_backspace(parser_t *parser)
{
    unsigned index;
    bool known = choose(parser, "bs|del", &index);
    parser->options->session.backspace = index == 0 ? '\b' : 0x7F;
    return known;
}

static bool set_view(parser_t *parser)
{
    unsigned index;
    bool known = choose(parser, "auto|tv|wide", &index);
    parser->options->session.view = known ? (view_choice_t)index : VIEW_CHOICE_AUTO;
    return known;
}

static bool set_serial(parser_t *parser)
{
    unsigned index;
    parser->options->session.serial_pty = true;
    return choose(parser, "pty", &index);
}

static bool set_trace_format(parser_t *parser)
{
    unsigned index;
    bool known = choose(parser, "text|json", &index);
    parser->options->session.trace_json = index == 1;
    return known;
}

typedef struct {
    const char *name;
    enum { SWITCH, TEXT, PARSED } kind;
    size_t field;
    bool (*parse)(parser_t *parser);
} option_t;

#define FIELD(member) offsetof(options_t, member), NULL

static const option_t known_options[] = {
    {"-A", PARSED, 0, set_drive},
    {"-B", PARSED, 0, set_drive},
    {"-C", PARSED, 0, set_drive},
    {"-D", PARSED, 0, set_drive},
    {"--format", PARSED, 0, set_format},
    {"--diskdefs", PARSED, 0, add_diskdefs},
    {"--no-catalogue", SWITCH, FIELD(session.no_catalogue)},
    {"--read-only", SWITCH, FIELD(session.read_only)},
    {"--scratch", SWITCH, FIELD(session.scratch)},
    {"--system", PARSED, 0, set_system},
    {"--board", PARSED, 0, set_board},
    {"--memory", PARSED, 0, set_memory},
    {"--rom", TEXT, FIELD(session.rom)},
    {"--basic-rom", TEXT, FIELD(session.basic_rom)},
    {"--tape", TEXT, FIELD(session.tape)},
    {"--menu", SWITCH, FIELD(session.menu)},
    {"--speed", PARSED, 0, set_speed},
    {"--real-disk-speed", SWITCH, FIELD(session.real_disk_speed)},
    {"--terminal", PARSED, 0, set_terminal},
    {"--arrows", PARSED, 0, set_arrows},
    {"--backspace", PARSED, 0, set_backspace},
    {"--view", PARSED, 0, set_view},
    {"--headless", SWITCH, FIELD(headless)},
    {"--full-screen", SWITCH, FIELD(session.full_screen)},
    {"--mute", SWITCH, FIELD(session.mute)},
    {"--list", TEXT, FIELD(session.list)},
    {"--punch", TEXT, FIELD(session.punch)},
    {"--reader", TEXT, FIELD(session.reader)},
    {"--serial", PARSED, 0, set_serial},
    {"--serial-in", TEXT, FIELD(session.serial_in)},
    {"--serial-out", TEXT, FIELD(session.serial_out)},
    {"--keys", TEXT, FIELD(session.keys)},
    {"--seconds", PARSED, 0, set_seconds},
    {"--screenshot", TEXT, FIELD(screenshot)},
    {"--stats", SWITCH, FIELD(stats)},
    {"--inspect", SWITCH, FIELD(session.inspect)},
    {"--debug", SWITCH, FIELD(session.debug)},
    {"--debug-script", TEXT, FIELD(session.debug_script)},
    {"--trace", TEXT, FIELD(session.trace)},
    {"--trace-format", PARSED, 0, set_trace_format},
    {"--load-snapshot", TEXT, FIELD(session.load_snapshot)},
    {"--save-snapshot", TEXT, FIELD(session.save_snapshot)},
    {"--verbose", SWITCH, FIELD(verbose)},
    {"--help", SWITCH, FIELD(help)},
    {"-h", SWITCH, FIELD(help)},
    {"--version", SWITCH, FIELD(version)},
};

static const option_t *find_option(const char *word, size_t length)
{
    for (size_t i = 0; i < sizeof known_options / sizeof *known_options; i++) {
        if (strlen(known_options[i].name) == length &&
            strncmp(known_options[i].name, word, length) == 0) {
            return &known_options[i];
        }
    }
    return NULL;
}

/* Takes words[0], and words[1] if that is its value. Returns how many, or 0 on failure. */
static int take_option(parser_t *parser, char **words, int count)
{
    size_t length = strcspn(words[0], "=");
    const char *attached = words[0][length] ? words[0] + length + 1 : NULL;
    const option_t *option = find_option(words[0], length);
    if (!option) {
        return FAIL(parser->problem, "there is no option %.*s", (int)length, words[0]);
    }
    char *field = (char *)parser->options + option->field;
    if (option->kind == SWITCH) {
        *(bool *)field = true;
        return !attached || FAIL(parser->problem, "%s takes no value", option->name);
    }
    if (!attached && count < 2) {
        return FAIL(parser->problem, "%s needs a value", option->name);
    }
    parser->name = option->name;
    parser->value = attached ? attached : words[1];
    if (option->kind == TEXT) {
        memcpy(field, &parser->value, sizeof parser->value);
    } else if (!option->parse(parser)) {
        return 0;
    }
    return attached ? 1 : 2;
}

static bool too_many_disks(const parser_t *parser, const char *path)
{
    return FAIL(parser->problem, "%s: there are only %d drives", path, MACHINE_DRIVES);
}

static bool place_disks(const parser_t *parser)
{
    disk_config_t *disks = parser->options->session.disks;
    unsigned drive = 0;
    for (unsigned i = 0; i < parser->unplaced_count; i++) {
        while (drive < MACHINE_DRIVES && disks[drive].path) {
            drive++;
        }
        if (drive == MACHINE_DRIVES) {
            return too_many_disks(parser, parser->unplaced[i].path);
        }
        disks[drive] = parser->unplaced[i];
    }
    return !parser->format ||
           FAIL(parser->problem, "--format %s must come before the disk that it is for",
                parser->format);
}

static bool has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, extension) == 0;
}

static const char *find_conflict(const options_t *options)
{
    bool wants_rom = options->session.rom || options->session.basic_rom || options->session.tape ||
                     options->session.menu;
    bool wants_cobra =
        wants_rom || (options->session.board_chosen && options->session.board != BOARD_PLAIN);
    bool is_80k = options->session.board_chosen && options->session.board == BOARD_80K;
    if (options->session.read_only && options->session.scratch) {
        return "--read-only and --scratch exclude each other";
    }
    if (options->session.serial_pty &&
        (options->session.serial_in || options->session.serial_out)) {
        return "the serial line goes either to a pseudo-terminal or to files";
    }
    if (wants_rom && (options->session.program ||
                      (options->session.board_chosen && options->session.board == BOARD_PLAIN))) {
        return "--rom, --basic-rom, --tape and --menu need a boot ROM, so neither exec nor plain";
    }
    if (wants_cobra && (options->session.memory || options->session.system == SYSTEM_PERSONAL)) {
        return "--memory and --system personal need the plain board";
    }
    if (is_80k && (options->session.program || options->session.system == SYSTEM_BUILTIN)) {
        return "the 80k board runs only a disk's own system";
    }
    if (options->session.memory && options->session.system == SYSTEM_DISK) {
        return "--memory moves only our own system; a disk's runs where it was linked";
    }
    if (options->screenshot && !has_extension(options->screenshot, ".png") &&
        !has_extension(options->screenshot, ".scr")) {
        return "--screenshot takes a file whose name ends in .png or .scr";
    }
    return NULL;
}

bool options_parse(options_t *options, bool exec, int argc, char **argv, problem_t *problem)
{
    *options = (options_t){0};
    parser_t parser = {.options = options, .problem = problem};
    bool options_ended = false;
    for (int i = 0, taken = 1; i < argc && !options->session.program; i += taken) {
        taken = 1;
        if (!options_ended && strcmp(argv[i], "--") == 0) {
            options_ended = true;
        } else if (!options_ended && argv[i][0] == '-') {
            taken = take_option(&parser, argv + i, argc - i);
            if (taken == 0) {
                return false;
            }
        } else if (exec) {
            options->session.program = argv[i];
            options->session.arguments = argv + i + 1;
            options->session.argument_count = (unsigned)(argc - i - 1);
        } else if (parser.unplaced_count == MACHINE_DRIVES) {
            return too_many_disks(&parser, argv[i]);
        } else {
            parser.unplaced[parser.unplaced_count++] = take_disk(&parser, argv[i], false);
        }
    }
    if (options->help || options->version) {
        return true;
    }
    if (exec && !options->session.program) {
        return FAIL(problem, "exec needs a program to run");
    }
    if (options->session.trace && (has_extension(options->session.trace, ".json") ||
                                   has_extension(options->session.trace, ".jsonl"))) {
        options->session.trace_json = true;
    }
    const char *conflict = find_conflict(options);
    return conflict ? FAIL(problem, "%s", conflict) : place_disks(&parser);
}
