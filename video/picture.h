/* The TV picture: video RAM and the border, as pixels.
 *
 * A scan is what the beam met in each cell of eight pixels. A picture is a scan in colours. */
#ifndef COBRA80_VIDEO_PICTURE_H
#define COBRA80_VIDEO_PICTURE_H

#include <stdbool.h>
#include <stdint.h>

enum {
    SCREEN_WIDTH = 256,
    SCREEN_HEIGHT = 192,
    SCREEN_CELL_WIDTH = 8,
    SCREEN_CELLS = SCREEN_WIDTH / SCREEN_CELL_WIDTH,
    SCREEN_BITMAP_SIZE = 6144, /* the attributes follow */
    SCREEN_SIZE = 6912,

    PICTURE_BORDER_X = 32,
    PICTURE_BORDER_Y = 24,
    PICTURE_WIDTH = SCREEN_WIDTH + 2 * PICTURE_BORDER_X,
    PICTURE_HEIGHT = SCREEN_HEIGHT + 2 * PICTURE_BORDER_Y,
    PICTURE_CELLS = PICTURE_WIDTH / SCREEN_CELL_WIDTH,
    PICTURE_COLOURS = 16, /* bit 0 blue, 1 red, 2 green, 3 bright */
};

typedef struct {
    uint8_t pixels[PICTURE_HEIGHT][PICTURE_WIDTH]; /* each below PICTURE_COLOURS */
} picture_t;

typedef struct {
    uint8_t bits[PICTURE_HEIGHT][PICTURE_CELLS];
    uint8_t attributes[PICTURE_HEIGHT][PICTURE_CELLS];
} picture_scan_t;

/* 0xRRGGBB. */
uint32_t picture_rgb(unsigned colour);

/* Where a line of pixels, and the attributes that colour it, begin in video RAM. */
unsigned screen_bitmap_offset(unsigned y);
unsigned screen_attribute_offset(unsigned y);

/* Scans the cells of one line from `first` up to, but not including, `end`. */
void picture_scan_line(picture_scan_t *scan, unsigned line, unsigned first, unsigned end,
                       const uint8_t *screen, unsigned border);

/* While `flash` is true, cells with the flash bit swap their ink and paper. */
void picture_from_scan(picture_t *picture, const picture_scan_t *scan, bool flash);
void picture_from_screen(picture_t *picture, const uint8_t *screen, unsigned border, bool flash);

#endif
