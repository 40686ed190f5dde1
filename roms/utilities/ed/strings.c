#include "roms/utilities/ed/strings.h"

#include "roms/utilities/ed/buffer.h"
#include "roms/utilities/ed/command_line.h"
#include "roms/utilities/ed/files.h"
#include "roms/utilities/runtime/parse.h"

enum { ROOM_FOR_STRINGS = 100, MOST_STRINGS = 3 };
enum { WANTED, REPLACEMENT, LIMIT };

bool upper_case_command;

/* The command's strings, end to end. */
static char strings[ROOM_FOR_STRINGS];
static uint8_t starts[MOST_STRINGS + 1];
static uint8_t used;

char in_chosen_case(char c)
{
    return upper_case || upper_case_command ? to_upper(c) : c;
}

static void keep(char c)
{
    strings[used] = c;
    used++;
    if (used == ROOM_FOR_STRINGS) {
        interrupt(BUFFER_FULL);
    }
}

static void read_strings(uint8_t count)
{
    used = 0;
    for (uint8_t i = 1; i <= count; i++) {
        while (read_command_char() != END_OF_TEXT && last_char != '\r') {
            if (last_char == CONTROL_L) {
                keep('\r');
                keep('\n');
            } else {
                keep(in_chosen_case(last_char));
            }
        }
        starts[i] = used;
    }
}

const char *read_name(void)
{
    read_strings(1);
    strings[used] = 0;
    return strings;
}

static uint8_t length_of(uint8_t string)
{
    const uint8_t *start = starts + string;
    return (uint8_t)(start[1] - start[0]);
}

static char *look_for(uint8_t string)
{
    return find_text(strings + starts[string], length_of(string));
}

static char *insist_on(uint8_t string)
{
    char *after = look_for(string);
    if (!after) {
        interrupt(CANNOT_REPEAT);
    }
    return after;
}

static void insert_replacement(void)
{
    for (uint8_t i = starts[REPLACEMENT]; i != starts[REPLACEMENT + 1]; i++) {
        last_char = strings[i];
        insert_char(last_char);
    }
}

void find(uint16_t count)
{
    read_strings(1);
    for (; count; count--) {
        move_to(insist_on(WANTED));
    }
}

void find_in_file(uint16_t count)
{
    read_strings(1);
    for (; count; count--) {
        while (!look_for(WANTED)) {
            check_for_break('N');
            write_lines(UINT16_MAX);
            if (source_is_used_up()) {
                interrupt(CANNOT_REPEAT);
            }
            append_lines(0);
        }
        move_to(look_for(WANTED));
    }
}

void substitute(uint16_t count)
{
    read_strings(2);
    uint8_t removed = length_of(WANTED);
    uint8_t added = length_of(REPLACEMENT);
    for (; count; count--) {
        move_to(insist_on(WANTED));
        if (added > removed) {
            need_room((uint8_t)(added - removed)); /* never leave half a replacement */
        }
        delete_to(gap_start - removed);
        insert_replacement();
    }
}

void juxtapose(uint16_t count)
{
    read_strings(MOST_STRINGS);
    for (; count; count--) {
        move_to(insist_on(WANTED));
        need_room(length_of(REPLACEMENT));
        insert_replacement();
        delete_to(insist_on(LIMIT) - length_of(LIMIT));
    }
}
