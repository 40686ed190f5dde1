/* The file being edited. Text flows from the source through the buffer into NAME.$$$. Only when
 * that is complete and closed does the source become NAME.BAK, and NAME.$$$ take its name. */
#ifndef COBRA80_ROMS_UTILITIES_ED_FILES_H
#define COBRA80_ROMS_UTILITIES_ED_FILES_H

#include "roms/utilities/runtime/stream.h"

/* Whether text is put into upper case on its way into the buffer. */
extern bool upper_case;

/* Takes the file's name, and the drive for the new file, from the command line. */
void name_files(void);

/* Starts at the top of the source, with an empty buffer. */
void open_files(void);

/* A count of 0 means until the buffer is half full, or half empty. */
void append_lines(uint16_t count);
void write_lines(uint16_t count);

bool source_is_used_up(void);

/* Writes everything out and renames the files. The new file is then the source. */
void save_file(void);

/* Makes the new file's drive the CCP's, if the command line named one. */
void follow_new_file(void);

void discard_changes(void);

/* Writes the text from `from` up to `to`. */
void write_text(stream_t *stream, const char *from, const char *to);

/* Says that the disk or directory is full, and ends the program. */
_Noreturn void stop_for_space(void);

#endif
