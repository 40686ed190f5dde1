/* A column of text and controls, as a list of rows. The pages fill sheets, and pane.c draws them.
 * Any bytes are safe as text. When memory runs out, rows are left off. */
#ifndef COBRA80_TOOLS_INSPECTOR_SHEET_H
#define COBRA80_TOOLS_INSPECTOR_SHEET_H

#include "tools/canvas/canvas.h"
#include "tools/chart/legend.h"
#include "tools/inspector/action.h"

enum { ROW_TEXT_SIZE = 200, ROW_LABEL_SIZE = 48, TEXT_SIZE = 12, SMALL_SIZE = 11 };

typedef enum {
    ROW_HEADING, /* `text`, and `label` at the right */
    ROW_TEXT,
    ROW_FIELD, /* `label`, then `text` */
    ROW_CODE,  /* the same, in letters of one width */
    ROW_ITEM,  /* a swatch, `text`, a symbol, and `label` at the right */
    ROW_KNOB,  /* `label`, then `text` between two arrows */
    ROW_BUTTON,
    ROW_GAP,
} row_kind_t;

typedef struct {
    row_kind_t kind;
    char text[ROW_TEXT_SIZE], label[ROW_LABEL_SIZE];
    uint32_t colour;
    uint32_t swatch; /* 0 for none */
    look_t fault;    /* gives a badge, if it is a fault's */
    double bar;      /* the share of the row that is shaded */
    double indent;
    bool chosen;
    action_t action;
} row_t;

typedef struct {
    canvas_t *canvas; /* for measuring */
    double width;
    row_t *rows;
    size_t count, capacity;
    row_t spare;
} sheet_t;

#define FORMATTED(at) __attribute__((format(printf, at, (at) + 1)))

void sheet_start(sheet_t *sheet, canvas_t *canvas, double width);
void sheet_free(sheet_t *sheet);

/* The row lasts until the next is added. */
row_t *sheet_add(sheet_t *sheet, row_kind_t kind, const char *format, ...) FORMATTED(3);
void row_label(row_t *row, const char *format, ...) FORMATTED(2);

/* With a gap above it, unless it is the first. */
row_t *sheet_heading(sheet_t *sheet, const char *text);

/* These break the text into as many rows as it needs, and at each \n. */
void sheet_text(sheet_t *sheet, uint32_t colour, const char *format, ...) FORMATTED(3);
void sheet_field(sheet_t *sheet, const char *label, const char *format, ...) FORMATTED(3);
void sheet_wrap(sheet_t *sheet, row_t model, const char *text);

/* Hex and text, with as many bytes in a row as fit. The first has that address. */
void sheet_hex(sheet_t *sheet, const uint8_t *bytes, size_t size, size_t address);

/* How many letters of one width fit in a row. */
size_t sheet_columns(const sheet_t *sheet);

double row_height(const row_t *row);
text_style_t row_style(const row_t *row);

/* Where the row's text starts. */
double row_text_start(const sheet_t *sheet, const row_t *row);

#endif
