/* A growing run of bytes. Start from {0}. A failed allocation sets `failed` and later additions
 * do nothing, so a writer checks once, at its end. The bytes are always followed by a NUL. */
#ifndef COBRA80_IMAGES_BUFFER_H
#define COBRA80_IMAGES_BUFFER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint8_t *bytes; /* NULL until something is added */
    size_t size;
    size_t capacity;
    bool failed;
} buffer_t;

/* Adds `count` copies of `value` and returns the first of them, or NULL. */
uint8_t *buffer_fill(buffer_t *buffer, uint8_t value, size_t count);
void buffer_append(buffer_t *buffer, const void *bytes, size_t count);
void buffer_append_byte(buffer_t *buffer, uint8_t value);
void buffer_printf(buffer_t *buffer, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* The contents as a string; never NULL. */
const char *buffer_text(const buffer_t *buffer);
/* Keeps only the first `size` bytes. */
void buffer_truncate(buffer_t *buffer, size_t size);
void buffer_free(buffer_t *buffer);

#endif
