/* The text in memory. The free space is a gap at the character pointer, so that inserting and
 * deleting move nothing:
 *
 *     text_start ... gap_start [free] gap_end ... text_end
 *
 * A place in the text is an address on either side of the gap. */
#ifndef COBRA80_ROMS_UTILITIES_ED_BUFFER_H
#define COBRA80_ROMS_UTILITIES_ED_BUFFER_H

#include "roms/utilities/runtime/cpm.h"

extern char *text_start, *gap_start, *gap_end, *text_end;

/* The number of the pointer's line, counting those already written out. */
extern uint16_t current_line;

/* Takes all free memory, and empties it. */
void reset_buffer(void);

uint16_t buffer_size(void);
uint16_t buffer_free(void);

uint16_t count_lines(const char *from, const char *to);
bool at_line_start(void);

/* The start of the line so many after or before the pointer's, or that end of the text. */
char *lines_ahead(uint16_t count);
char *lines_back(uint16_t count);

char *characters_ahead(uint16_t count);
char *characters_back(uint16_t count);

/* The place after the next occurrence of the pattern, or NULL. */
char *find_text(const char *pattern, uint8_t length);

void move_to(char *place);
void delete_to(char *place);

/* Interrupts the command if there is no room for so many characters. */
void need_room(uint8_t count);
void insert_char(char c);

#endif
