/* Buffered sequential files. Fill in the drive and name of `fcb`, then open or create.
 * A transfer leaves the DMA address at default_buffer. */
#ifndef COBRA80_ROMS_UTILITIES_RUNTIME_STREAM_H
#define COBRA80_ROMS_UTILITIES_RUNTIME_STREAM_H

#include "roms/utilities/runtime/cpm.h"

enum { STREAM_END = -1 };

typedef struct {
    uint8_t *next;  /* the next byte to get or put */
    uint8_t *limit; /* where `next` must stop, for a refill or a flush */
    uint8_t *start;
    uint8_t *end;
    uint8_t line_ends; /* what the functions for text have seen of them */
    fcb_t fcb;
} stream_t;

/* Sets the FCB's position to the start, as open and make need. */
void rewind_fcb(fcb_t *fcb);

/* Gives `to` the drive and name of `from` without attributes, and `type` unless that is NULL. */
void copy_file_name(fcb_t *to, const fcb_t *from, const char *type);

/* Gives the file `from` the name of `to`. False if it is not there. */
bool rename_file(fcb_t *from, const fcb_t *to);

/* `size` is a multiple of RECORD_SIZE. False if the file is not there. */
bool stream_open(stream_t *stream, uint8_t *buffer, uint16_t size);

/* The next byte, END_OF_TEXT included, or STREAM_END after the last record. */
int stream_get(stream_t *stream);

/* Replaces the buffer's contents with the next records. False if there are none. */
bool stream_fill(stream_t *stream);

/* Text may come from a host's editor. These drop a byte-order mark, and give a LF its CR until the
 * file shows that it has its own. The first opens and fills; the second is for after a fill. */
bool stream_open_text(stream_t *stream, uint8_t *buffer, uint16_t size);
void stream_start_text(stream_t *stream);

/* The next character, which must be in the buffer. The first leaves it there. */
char stream_peek_text(stream_t *stream);
char stream_take_text(stream_t *stream);

/* The next character, or END_OF_TEXT after the last record. */
char stream_get_text(stream_t *stream);

/* Deletes any file of that name first. False if the directory is full. */
bool stream_create(stream_t *stream, uint8_t *buffer, uint16_t size);

/* False if the disk is full. */
bool stream_put(stream_t *stream, uint8_t byte);

/* Writes the whole records in the buffer, and keeps the rest. False if the disk is full. */
bool stream_flush(stream_t *stream);

/* Pads the last record with END_OF_TEXT, flushes and closes. False if that fails. */
bool stream_close(stream_t *stream);

#endif
