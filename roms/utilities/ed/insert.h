/* The I command: text from the rest of the command line, or else from the keyboard to CTRL/Z. */
#ifndef COBRA80_ROMS_UTILITIES_ED_INSERT_H
#define COBRA80_ROMS_UTILITIES_ED_INSERT_H

void insert(void);

#endif
