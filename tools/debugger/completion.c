#include "tools/debugger/commands.h"
#include "tools/debugger/registers.h"

#include <ctype.h>
#include <glob.h>
#include <string.h>
#include <strings.h>

enum { MAX_CHOICES = 60, CHOICES_WIDTH = 78 };

typedef struct {
    const char *start; /* what has been typed of the word */
    buffer_t common;
    buffer_t *choices;
    size_t count, column;
} completion_t;

static void offer(completion_t *completion, const char *word, size_t length)
{
    size_t typed = strlen(completion->start);
    if (length < typed || strncasecmp(word, completion->start, typed) != 0) {
        return;
    }
    buffer_t *common = &completion->common;
    if (completion->count++ == 0) {
        buffer_append(common, word + typed, length - typed);
    }
    size_t same = 0;
    while (same < common->size && typed + same < length &&
           tolower(common->bytes[same]) == tolower((unsigned char)word[typed + same])) {
        same++;
    }
    buffer_truncate(common, same);
    if (completion->count <= MAX_CHOICES) {
        bool wraps = completion->column > 0 && completion->column + length > CHOICES_WIDTH;
        completion->column = (wraps ? 0 : completion->column) + length + 2;
        buffer_printf(completion->choices, "%s%.*s  ", wraps ? "\n" : "", (int)length, word);
    }
}

static void offer_word(completion_t *completion, const char *word)
{
    offer(completion, word, strlen(word));
}

static void offer_commands(completion_t *completion)
{
    for (size_t i = 0; i < debugger_command_count; i++) {
        if (debugger_commands[i].name) {
            offer_word(completion, debugger_commands[i].name);
        }
    }
}

static void offer_files(completion_t *completion)
{
    char pattern[SCRIPT_LINE_SIZE];
    glob_t found = {0};
    snprintf(pattern, sizeof pattern, "%s*", completion->start);
    if (glob(pattern, GLOB_MARK, NULL, &found) == 0) {
        for (size_t i = 0; i < found.gl_pathc; i++) {
            offer_word(completion, found.gl_pathv[i]);
        }
    }
    globfree(&found);
}

static void offer_values(completion_t *completion, const debugger_t *debugger,
                         const debugger_command_t *command)
{
    for (const char *word = command->keywords; word && *word; word += strcspn(word, " ") + 1) {
        offer(completion, word, strcspn(word, " "));
    }
    for (const cpu_register_t *which = cpu_registers; which->name && command->run == command_set;
         which++) {
        offer_word(completion, which->name);
    }
    for (size_t i = 0; i < symbols_count(&debugger->symbols); i++) {
        offer_word(completion, symbols_at(&debugger->symbols, i)->name);
    }
}

void debugger_complete(const debugger_t *debugger, const char *line, buffer_t *addition,
                       buffer_t *choices)
{
    line += strspn(line, " ");
    char name[Z80_LONGEST_SYMBOL];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(line, " "), line);
    const debugger_command_t *command = command_find(name, NULL);
    const char *blank = strrchr(line, ' ');
    completion_t completion = {.start = blank ? blank + 1 : line, .choices = choices};
    if (!blank || (command && command->traits & TAKES_COMMAND)) {
        offer_commands(&completion);
    } else if (command && command->traits & TAKES_FILE) {
        offer_files(&completion);
    } else if (command) {
        offer_values(&completion, debugger, command);
    }
    const buffer_t *common = &completion.common;
    bool is_folder = common->size > 0 && common->bytes[common->size - 1] == '/';
    buffer_printf(addition, "%s%s", buffer_text(common),
                  completion.count == 1 && !is_folder ? " " : "");
    if (completion.count == 1) {
        buffer_truncate(choices, 0);
    } else if (completion.count > MAX_CHOICES) {
        buffer_printf(choices, "and %zu more", completion.count - MAX_CHOICES);
    }
    buffer_free(&completion.common);
}
