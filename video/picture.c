#include "video/picture.h"

enum {
    COLOUR_BLUE = 1,
    COLOUR_RED = 2,
    COLOUR_GREEN = 4,
    COLOUR_MASK = 7,
    COLOUR_BRIGHT = 8,
    PAPER_SHIFT = 3,
    ATTRIBUTE_BRIGHT = 0x40,
    ATTRIBUTE_FLASH = 0x80,
    NORMAL_LEVEL = 0xD7,
    BRIGHT_LEVEL = 0xFF,
    BORDER_CELLS = PICTURE_BORDER_X / SCREEN_CELL_WIDTH,
};

uint32_t picture_rgb(unsigned colour)
{
    uint32_t level = colour & COLOUR_BRIGHT ? BRIGHT_LEVEL : NORMAL_LEVEL;
    return (colour & COLOUR_RED ? level << 16 : 0) | (colour & COLOUR_GREEN ? level << 8 : 0) |
           (colour & COLOUR_BLUE ? level : 0);
}

unsigned screen_bitmap_offset(unsigned y)
{
    return (y & 0xC0) << 5 | (y & 0x07) << 8 | (y & 0x38) << 2;
}

unsigned screen_attribute_offset(unsigned y)
{
    return SCREEN_BITMAP_SIZE + y / 8 * SCREEN_CELLS;
}

void picture_scan_line(picture_scan_t *scan, unsigned line, unsigned first, unsigned end,
                       const uint8_t *screen, unsigned border)
{
    unsigned y = line - PICTURE_BORDER_Y;
    for (unsigned cell = first; cell < end; cell++) {
        unsigned x = cell - BORDER_CELLS;
        bool inside = y < SCREEN_HEIGHT && x < SCREEN_CELLS;
        scan->bits[line][cell] = inside ? screen[screen_bitmap_offset(y) + x] : 0;
        scan->attributes[line][cell] = inside ? screen[screen_attribute_offset(y) + x]
                                              : (uint8_t)((border & COLOUR_MASK) << PAPER_SHIFT);
    }
}

/* Black is never bright. */
static uint8_t shade(unsigned colour, unsigned attribute)
{
    return (uint8_t)(colour && (attribute & ATTRIBUTE_BRIGHT) ? colour | COLOUR_BRIGHT : colour);
}

static void draw_cell(uint8_t *pixels, unsigned bits, unsigned attribute, bool flash)
{
    uint8_t ink = shade(attribute & COLOUR_MASK, attribute);
    uint8_t paper = shade(attribute >> PAPER_SHIFT & COLOUR_MASK, attribute);
    if (flash && (attribute & ATTRIBUTE_FLASH)) {
        bits = ~bits;
    }
    for (unsigned x = 0; x < SCREEN_CELL_WIDTH; x++) {
        pixels[x] = bits & 0x80U >> x ? ink : paper;
    }
}

void picture_from_scan(picture_t *picture, const picture_scan_t *scan, bool flash)
{
    for (unsigned line = 0; line < PICTURE_HEIGHT; line++) {
        for (unsigned cell = 0; cell < PICTURE_CELLS; cell++) {
            draw_cell(&picture->pixels[line][cell * SCREEN_CELL_WIDTH], scan->bits[line][cell],
                      scan->attributes[line][cell], flash);
        }
    }
}

void picture_from_screen(picture_t *picture, const uint8_t *screen, unsigned border, bool flash)
{
    picture_scan_t scan;
    for (unsigned line = 0; line < PICTURE_HEIGHT; line++) {
        picture_scan_line(&scan, line, 0, PICTURE_CELLS, screen, border);
    }
    picture_from_scan(picture, &scan, flash);
}
