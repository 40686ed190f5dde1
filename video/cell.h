/* How a terminal's cell looks in the CoBra's terms: lines of eight dots, and an attribute. */
#ifndef COBRA80_VIDEO_CELL_H
#define COBRA80_VIDEO_CELL_H

#include "video/terminal.h"

/* Fills `lines` for a cell, given its character's `letter` from a font of that height. The letter
 * is not read for a graphic. */
void cell_lines(terminal_cell_t cell, const uint8_t *letter, unsigned height, uint8_t *lines);

/* Where the cell's character starts in a font. */
unsigned cell_font_offset(terminal_cell_t cell, unsigned height);

/* The screen's attribute, changed by the cell's colours, boldness and blinking. */
uint8_t cell_attribute(terminal_cell_t cell, uint8_t screen_attribute);

#endif
