#include "roms/utilities/ed/buffer.h"

#include "roms/utilities/ed/command_line.h"

#include <string.h>

char *text_start, *gap_start, *gap_end, *text_end;
uint16_t current_line;

void reset_buffer(void)
{
    free_memory[0] = '\n'; /* the first line follows a line feed, like every other */
    gap_start = text_start = (char *)free_memory + 1;
    gap_end = text_end = (char *)claim_memory();
    current_line = 1;
}

uint16_t buffer_size(void)
{
    return (uint16_t)(text_end - text_start);
}

uint16_t buffer_free(void)
{
    return (uint16_t)(gap_end - gap_start);
}

uint16_t count_lines(const char *from, const char *to)
{
    static uint16_t count;
    for (count = 0; from != to; from++) {
        if (*from == '\n') {
            count++;
        }
    }
    return count;
}

bool at_line_start(void)
{
    return gap_start[-1] == '\n';
}

char *lines_ahead(uint16_t count)
{
    char *place = gap_end;
    while (count && place != text_end) {
        if (*place++ == '\n') {
            count--;
        }
    }
    return place;
}

char *lines_back(uint16_t count)
{
    char *place = gap_start;
    for (;;) {
        while (*--place != '\n') {
        }
        if (!count-- || place < text_start) {
            return place + 1;
        }
    }
}

char *characters_ahead(uint16_t count)
{
    return count < (uint16_t)(text_end - gap_end) ? gap_end + count : text_end;
}

char *characters_back(uint16_t count)
{
    return count < (uint16_t)(gap_start - text_start) ? gap_start - count : text_start;
}

char *find_text(const char *pattern, uint8_t length)
{
    static char *place, *last;
    last = text_end - (length ? length : 1);
    for (place = gap_end; place <= last; place++) {
        if (!length || (*place == *pattern && memcmp(place, pattern, length) == 0)) {
            return place + length;
        }
    }
    return NULL;
}

void move_to(char *place)
{
    static uint16_t count;
    if (place >= gap_end) {
        current_line += count_lines(gap_end, place);
        count = (uint16_t)(place - gap_end);
        memmove(gap_start, gap_end, count);
        gap_start += count;
        gap_end = place;
    } else {
        count = (uint16_t)(gap_start - place);
        delete_to(place);
        gap_end -= count;
        memmove(gap_end, gap_start, count);
    }
}

void delete_to(char *place)
{
    if (place >= gap_end) {
        gap_end = place;
    } else {
        current_line -= count_lines(place, gap_start);
        gap_start = place;
    }
}

void need_room(uint8_t count)
{
    if (buffer_free() < count) {
        interrupt(BUFFER_FULL);
    }
}

void insert_char(char c)
{
    if (gap_start == gap_end) {
        interrupt(BUFFER_FULL);
    }
    *gap_start++ = c;
    if (c == '\n') {
        current_line++;
    }
}
