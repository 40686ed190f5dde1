#include "video/cell.h"

enum { COLOUR_MASK = 7, PAPER_SHIFT = 3, BRIGHT = 0x40, FLASH = 0x80 };

static uint8_t graphic_line(terminal_cell_t cell, unsigned line, unsigned height)
{
    if (cell.glyph != GLYPH_DOTS) {
        return glyph_graphic_line(cell.glyph, line, height);
    }
    unsigned pair = cell.dots >> line * 4 / height * 2;
    return (uint8_t)((pair & 1 ? 0xF0 : 0) | (pair & 2 ? 0x0F : 0));
}

void cell_lines(terminal_cell_t cell, const uint8_t *letter, unsigned height, uint8_t *lines)
{
    uint8_t inversion = cell.style & STYLE_INVERSE ? UINT8_MAX : 0;
    uint8_t visible = cell.style & STYLE_HIDDEN ? 0 : UINT8_MAX;
    for (unsigned line = 0; line < height; line++) {
        uint8_t dots =
            cell.glyph < GLYPH_QUADRANTS ? letter[line] : graphic_line(cell, line, height);
        lines[line] = (dots & visible) ^ inversion;
    }
    if (cell.style & STYLE_UNDERLINE) {
        lines[height - height / GLYPH_HEIGHT] = (uint8_t)~inversion;
    }
}

unsigned cell_font_offset(terminal_cell_t cell, unsigned height)
{
    return cell.glyph < GLYPH_QUADRANTS ? (cell.glyph - (unsigned)GLYPH_FIRST) * height : 0;
}

uint8_t cell_attribute(terminal_cell_t cell, uint8_t screen_attribute)
{
    /* ANSI counts red, green, blue from bit 0; the CoBra counts blue, red, green. */
    static const uint8_t from_ansi[] = {0, 2, 4, 6, 1, 3, 5, 7};
    unsigned attribute = screen_attribute;
    if (cell.ink) {
        attribute = (attribute & ~(unsigned)COLOUR_MASK) | from_ansi[cell.ink & COLOUR_MASK];
    }
    if (cell.paper) {
        attribute = (attribute & ~((unsigned)COLOUR_MASK << PAPER_SHIFT)) |
                    (unsigned)from_ansi[cell.paper & COLOUR_MASK] << PAPER_SHIFT;
    }
    attribute |= (cell.style & STYLE_BOLD ? BRIGHT : 0U) | (cell.style & STYLE_BLINK ? FLASH : 0U);
    return (uint8_t)attribute;
}
