/* What the C asks of the page's worker. page/core.ts supplies each function, and rules.mk lets
 * the names in this file, and no others, stay undefined. Sizes of files are doubles, as in
 * JavaScript. After a failure, js_take_failure gives the cause. */
#ifndef COBRA80_TOOLS_WEB_IMPORTS_H
#define COBRA80_TOOLS_WEB_IMPORTS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

void js_take_failure(char *text, size_t size);
void js_notice(const char *text);
void js_progress(unsigned done, unsigned total);
double js_clock(void);
double js_local_time(void);

/* Files. A status is filled in only if there is something to describe. */
enum { JS_IS_FOLDER, JS_INODE, JS_SIZE, JS_MODIFIED_MS, JS_MODE, JS_STATUS_FIELDS };
bool js_path_status(const char *path, double status[JS_STATUS_FIELDS]);
bool js_file_status(int file, double status[JS_STATUS_FIELDS]);
bool js_real_path(const char *path, char *whole, size_t size);
bool js_name_in_folder(const char *path, unsigned index, char *name, size_t size);
bool js_make_folder(const char *path);
bool js_rename(const char *from, const char *to);
bool js_remove(const char *path);
void js_set_mode(const char *path, unsigned mode);
void js_touch(const char *path);
bool js_get_attribute(const char *path, const char *name, uint8_t *bytes, size_t size);
void js_set_attribute(const char *path, const char *name, const uint8_t *bytes, size_t size);
int js_open(const char *path);
void js_close(int file);
bool js_lock(int file);
int js_read(int file, double offset, void *bytes, size_t size);
bool js_patch(int file, double offset, const void *bytes, size_t size);
bool js_save(const char *path, const void *bytes, size_t size, unsigned mode);

/* Packed files. Each returns -1 at a fault, and the second gives 0 at the end. */
int js_archive_open(const void *bytes, size_t size, bool is_one_file);
int js_archive_next(int archive, char *path, size_t size);
int js_archive_read(int archive, void *bytes, size_t size);
void js_archive_close(int archive);

/* zlib's inflate. `counts` holds how much input and room there are, and then what is left. */
void js_inflate_start(const void *stream, int window_bits);
int js_inflate(const void *stream, const uint8_t *in, uint8_t *out, unsigned counts[2]);
void js_inflate_end(const void *stream);

/* The inspector's canvas, in pixels. */
void js_move(double x, double y);
void js_line(double x, double y);
void js_arc(double x, double y, double radius, double from, double to);
void js_close_path(void);
void js_paint(uint32_t colour, double opacity, double line_width);
double js_measure(const char *text, unsigned face, double size);
void js_write(const char *text, unsigned face, double size, uint32_t colour, double x, double y,
              bool upwards);
void js_copy_pixels(uint32_t *first, int stride, int x, int y, int width, int height, bool back);

/* The machine's picture, of which only the given lines have changed, and its speaker. */
void js_show(const uint32_t *pixels, unsigned width, unsigned height, unsigned first, unsigned end);
void js_play(const int16_t *samples, size_t count, unsigned rate);

#endif
