#include "video/glyph.h"

#include "roms/roms.h"

#include <string.h>

enum { DELETE = 0x7F };

const uint8_t *glyph_font(void)
{
    return rom_find("font.bin")->bytes;
}

const uint8_t *glyph_tall_font(void)
{
    return rom_find("font-tall.bin")->bytes;
}

static uint8_t quadrants_line(unsigned quadrants, bool lower)
{
    unsigned pair = lower ? quadrants >> 2 : quadrants;
    return (uint8_t)((pair & QUADRANT_NW ? 0xF0 : 0) | (pair & QUADRANT_NE ? 0x0F : 0));
}

static uint8_t lines_line(unsigned arms, unsigned line, unsigned middle)
{
    enum { STEM = 0x18, WEST_ARM = 0xF8, EAST_ARM = 0x1F };
    if (line != middle) {
        return arms & (line < middle ? LINE_N : LINE_S) ? STEM : 0;
    }
    return (uint8_t)(STEM | (arms & LINE_W ? WEST_ARM : 0) | (arms & LINE_E ? EAST_ARM : 0));
}

uint8_t glyph_graphic_line(uint8_t glyph, unsigned line, unsigned height)
{
    unsigned middle = height / 2 - 1;
    if (glyph < GLYPH_LINES) {
        return quadrants_line(glyph - GLYPH_QUADRANTS, line > middle);
    }
    if (glyph < GLYPH_SHADE) {
        return lines_line(glyph - GLYPH_LINES, line, middle);
    }
    if (glyph == GLYPH_SHADE) {
        return line % 2 ? 0x55 : 0xAA;
    }
    if (line == middle || line == middle + 1) {
        return 0x3C;
    }
    return line + 1 == middle || line == middle + 2 ? 0x18 : 0;
}

void glyph_append_utf8(uint8_t glyph, buffer_t *text)
{
    static const char graphics[][4] = {
        " ", "▘", "▝", "▀", "▖", "▌", "▞", "▛", "▗", "▚", "▐", "▜", "▄", "▙", "▟", "█", "·", "╵",
        "╷", "│", "╴", "┘", "┐", "┤", "╶", "└", "┌", "├", "─", "┴", "┬", "┼", "▒", "•", "▒",
    };
    if (glyph < GLYPH_QUADRANTS || glyph > GLYPH_LAST) {
        buffer_append_byte(text, (uint8_t)glyph_to_ascii(glyph));
        return;
    }
    const char *graphic = graphics[glyph - GLYPH_QUADRANTS];
    buffer_append(text, graphic, strlen(graphic));
}

char glyph_to_ascii(uint8_t glyph)
{
    static const char graphics[] = " ###############.|||-+++-+++-+++#*#";
    if (glyph >= GLYPH_QUADRANTS && glyph <= GLYPH_LAST) {
        return graphics[glyph - GLYPH_QUADRANTS];
    }
    return (char)(glyph >= GLYPH_FIRST && glyph < DELETE ? glyph : ' ');
}
