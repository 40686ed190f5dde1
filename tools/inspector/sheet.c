#include "tools/inspector/sheet.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_TEXT = 2048, FIRST_CAPACITY = 64, LABEL_WIDTH = 112, ICON_WIDTH = 20 };

void sheet_start(sheet_t *sheet, canvas_t *canvas, double width)
{
    sheet->canvas = canvas;
    sheet->width = width;
    sheet->count = 0;
}

void sheet_free(sheet_t *sheet)
{
    free(sheet->rows);
    *sheet = (sheet_t){0};
}

static row_t *next_row(sheet_t *sheet)
{
    if (sheet->count == sheet->capacity) {
        size_t capacity = sheet->capacity ? 2 * sheet->capacity : FIRST_CAPACITY;
        row_t *rows = realloc(sheet->rows, capacity * sizeof *rows);
        if (!rows) {
            return &sheet->spare;
        }
        sheet->rows = rows;
        sheet->capacity = capacity;
    }
    return &sheet->rows[sheet->count++];
}

#define PRINT_INTO(array, format)                                                                  \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        vsnprintf(array, sizeof(array), format, arguments);                                        \
        va_end(arguments);                                                                         \
    } while (0)

row_t *sheet_add(sheet_t *sheet, row_kind_t kind, const char *format, ...)
{
    row_t *row = next_row(sheet);
    *row = (row_t){.kind = kind, .colour = THEME_TEXT};
    PRINT_INTO(row->text, format);
    return row;
}

void row_label(row_t *row, const char *format, ...)
{
    PRINT_INTO(row->label, format);
}

row_t *sheet_heading(sheet_t *sheet, const char *text)
{
    if (sheet->count > 0 && sheet->rows[sheet->count - 1].kind != ROW_GAP) {
        sheet_add(sheet, ROW_GAP, " ");
    }
    return sheet_add(sheet, ROW_HEADING, "%s", text);
}

double row_height(const row_t *row)
{
    static const double heights[] = {
        [ROW_HEADING] = 24, [ROW_TEXT] = 17, [ROW_FIELD] = 17,  [ROW_CODE] = 15,
        [ROW_ITEM] = 20,    [ROW_KNOB] = 24, [ROW_BUTTON] = 28, [ROW_GAP] = 8,
    };
    return heights[row->kind];
}

text_style_t row_style(const row_t *row)
{
    if (row->kind == ROW_CODE) {
        return (text_style_t){SMALL_SIZE, row->colour, FACE_MONO};
    }
    return (text_style_t){TEXT_SIZE, row->colour,
                          row->kind == ROW_HEADING ? FACE_BOLD : FACE_PLAIN};
}

double row_text_start(const sheet_t *sheet, const row_t *row)
{
    if (row->kind == ROW_FIELD) {
        return fmin(LABEL_WIDTH, sheet->width * 0.38);
    }
    bool has_icon = row->kind == ROW_ITEM && (row->swatch || look_is_fault(row->fault));
    return row->indent + (has_icon ? ICON_WIDTH : 0);
}

/* Copies the words that fit, and at least one, and returns what is left. */
static const char *fill_row(const sheet_t *sheet, row_t *row, const char *text)
{
    double room = sheet->width - row_text_start(sheet, row);
    size_t line = strcspn(text, "\n"), taken = 0;
    while (taken < line) {
        size_t end = taken + 1 + strcspn(text + taken + 1, " \n");
        snprintf(row->text, sizeof row->text, "%.*s", (int)end, text);
        if (taken > 0 && (end >= sizeof row->text ||
                          canvas_text_width(sheet->canvas, row_style(row), row->text) > room)) {
            break;
        }
        taken = end;
    }
    snprintf(row->text, sizeof row->text, "%.*s", (int)taken, text);
    return text + taken + (text[taken] != '\0');
}

void sheet_wrap(sheet_t *sheet, row_t model, const char *text)
{
    while (*text) {
        text = fill_row(sheet, &model, text);
        *next_row(sheet) = model;
        model.label[0] = '\0';
    }
}

void sheet_text(sheet_t *sheet, uint32_t colour, const char *format, ...)
{
    char text[LONGEST_TEXT];
    PRINT_INTO(text, format);
    sheet_wrap(sheet, (row_t){.kind = ROW_TEXT, .colour = colour}, text);
}

void sheet_field(sheet_t *sheet, const char *label, const char *format, ...)
{
    char text[LONGEST_TEXT];
    PRINT_INTO(text, format);
    row_t model = {.kind = ROW_FIELD, .colour = THEME_TEXT};
    row_label(&model, "%s", label);
    sheet_wrap(sheet, model, text);
}

size_t sheet_columns(const sheet_t *sheet)
{
    double letter = canvas_text_width(sheet->canvas, row_style(&(row_t){.kind = ROW_CODE}), "0");
    return (size_t)fmax(1, fmin(ROW_TEXT_SIZE - 1, sheet->width / fmax(1, letter)));
}

void sheet_hex(sheet_t *sheet, const uint8_t *bytes, size_t size, size_t address)
{
    enum { WIDE = 16, NARROW = 8, ADDRESS_COLUMNS = 5, SPACED = 4 * WIDE + 6, PAIRED = 62 };
    size_t columns = sheet_columns(sheet);
    size_t step = columns >= PAIRED ? WIDE : NARROW;
    bool paired = step == WIDE && columns < SPACED;
    for (size_t start = 0; start < size; start += step) {
        row_t *row = sheet_add(sheet, ROW_CODE, " ");
        char *end = row->text;
        for (size_t i = start; i < start + step; i++) {
            end += i < size ? sprintf(end, "%02X", bytes[i]) : sprintf(end, "  ");
            end += !paired || i % 2 ? sprintf(end, " ") : 0;
        }
        *end++ = ' ';
        for (size_t i = start; i < start + step && i < size; i++) {
            *end++ = (char)(bytes[i] >= ' ' && bytes[i] <= '~' ? bytes[i] : '.');
        }
        *end = '\0';
        row_label(row, "%0*zX ", ADDRESS_COLUMNS - 1, address + start);
    }
}
