#include "tools/session/typing.h"

#include "machine/machine.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { ESCAPE = 0x1B, LAST_CHARACTER = 0x7F, LONGEST_WAIT = 1000000 };

void typing_add(typing_t *typing, typed_t typed)
{
    buffer_append(&typing->queue, &typed, sizeof typed);
}

const typed_t *typing_next(const typing_t *typing)
{
    return typing->taken < typing->queue.size
               ? (const typed_t *)(const void *)(typing->queue.bytes + typing->taken)
               : NULL;
}

size_t typing_count(const typing_t *typing)
{
    return (typing->queue.size - typing->taken) / sizeof(typed_t);
}

void typing_drop_next(typing_t *typing)
{
    typing->taken += sizeof(typed_t);
    if (typing->taken >= typing->queue.size) {
        typing_clear(typing);
    }
}

void typing_clear(typing_t *typing)
{
    buffer_free(&typing->queue);
    *typing = (typing_t){.has_begun = true,
                         .guest_blocked = typing->guest_blocked,
                         .last_given = typing->last_given};
}

bool typing_awaits_guest(const typing_t *typing)
{
    for (size_t i = 0; i < typing_count(typing); i++) {
        if (typing_next(typing)[i].waits_for_guest) {
            return true;
        }
    }
    return false;
}

static input_t key(unsigned code)
{
    return (input_t){INPUT_TYPE, code};
}

/* These return the length of what they read, or 0 if it is not theirs. */
static size_t read_escape(const char *text, input_t *input)
{
    static const char letters[] = "rnteb\\{";
    static const char codes[] = {'\r', '\n', '\t', ESCAPE, '\b', '\\', '{'};
    const char *letter = text[1] ? strchr(letters, text[1]) : NULL;
    if (letter) {
        *input = key((unsigned)codes[letter - letters]);
        return 2;
    }
    if (text[1] == 'x' && isxdigit((unsigned char)text[2]) && isxdigit((unsigned char)text[3])) {
        *input = key((unsigned)strtoul((char[]){text[2], text[3], '\0'}, NULL, 16));
        return 4;
    }
    return 0;
}

static size_t read_key_name(const char *text, input_t *input)
{
    static const struct {
        const char *name;
        unsigned code;
    } names[] = {
        {"{left}", KEY_LEFT},
        {"{right}", KEY_RIGHT},
        {"{up}", KEY_UP},
        {"{down}", KEY_DOWN},
        {"{graphics}", KEY_GRAPHICS},
        {"{noscroll}", KEY_NO_SCROLL},
        {"{enter}", '\r'},
        {"{esc}", ESCAPE},
        {"{del}", LAST_CHARACTER},
    };
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        if (strncasecmp(text, names[i].name, strlen(names[i].name)) == 0) {
            *input = key(names[i].code);
            return strlen(names[i].name);
        }
    }
    static const char control[] = "{ctrl ";
    size_t at = strlen(control);
    if (strncasecmp(text, control, at) == 0 && text[at] >= '@' && text[at + 1] == '}') {
        *input = key((unsigned)text[at] & 0x1FU);
        return at + 2;
    }
    return 0;
}

static const char wait_word[] = "{wait";

static size_t read_wait(const char *text, input_t *input)
{
    const char *number = text + strlen(wait_word);
    char *end;
    double seconds = strtod(number, &end);
    if (end == number || *end != '}' || !(seconds >= 0 && seconds <= LONGEST_WAIT)) {
        return 0;
    }
    *input = (input_t){INPUT_PAUSE, (uint64_t)(seconds * MACHINE_HZ)};
    return (size_t)(end + 1 - text);
}

static size_t read_input(const char *text, input_t *input)
{
    if (strncasecmp(text, wait_word, strlen(wait_word)) == 0) {
        return read_wait(text, input);
    }
    size_t length = *text == '\\' ? read_escape(text, input) : read_key_name(text, input);
    if (length == 0) {
        *input = key(*text == '\n' ? '\r' : (unsigned char)*text);
        length = text[0] == '\r' && text[1] == '\n' ? 2 : 1;
    }
    return length;
}

bool typing_add_script(typing_t *typing, const char *text, bool after_boot, problem_t *problem)
{
    bool after_enter = false;
    for (const char *at = text; *at;) {
        input_t input;
        size_t length = read_input(at, &input);
        if (length == 0) {
            return FAIL(problem, "--keys: at character %td, a pause is written {wait SECONDS}",
                        at - text + 1);
        }
        bool is_key = input.kind == INPUT_TYPE;
        if (is_key && input.value > LAST_CHARACTER && input.value < KEY_LEFT) {
            return FAIL(problem,
                        "--keys: character %td is not ASCII, and the CoBra has no such key",
                        at - text + 1);
        }
        typing_add(typing, (typed_t){.input = input,
                                     .waits_for_guest = is_key && (after_boot || after_enter)});
        typing->scripted = true;
        after_boot = after_boot && !is_key;
        after_enter = is_key && (input.value == '\r' || input.value == '\n');
        at += length;
    }
    return true;
}
