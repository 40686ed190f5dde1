#include "tools/inspector/map_picture.h"

#include "tools/inspector/parts.h"

enum { HEIGHT = 800, HEADER_HEIGHT = 56, MAP_WIDTH = 1000, COLUMN_WIDTH = 360, MOST_COLUMNS = 4 };

static void keep_rows(sheet_t *sheet, size_t most, const char *command)
{
    if (sheet->count > most) {
        sheet->count = most - 1;
        sheet_text(sheet, THEME_FAINT, "`cobra80 disk %s` lists the rest", command);
    }
}

/* Returns how many columns the sheet takes. */
static unsigned fill_columns(inspector_t *inspector, canvas_t *canvas, pane_t *pane)
{
    enum { ROWS_IN_COLUMN = 34, MOST_FAULT_ROWS = ROWS_IN_COLUMN };
    pane->box = (box_t){MAP_WIDTH, HEADER_HEIGHT, COLUMN_WIDTH, HEIGHT - HEADER_HEIGHT};
    sheet_start(&pane->sheet, canvas, pane_inside(pane).width);
    if (inspector->chart->faults.harmful > 0 || inspector->image->damage.text[0]) {
        page_faults(inspector, &pane->sheet);
        keep_rows(&pane->sheet, MOST_FAULT_ROWS, "check");
    }
    if (inspector->chart->picked) {
        page_route(inspector, &pane->sheet);
        keep_rows(&pane->sheet, 2 * ROWS_IN_COLUMN, "map --file");
    } else {
        (inspector->chart->is_cpm ? page_files : page_disk)(inspector, &pane->sheet);
        keep_rows(&pane->sheet, MOST_COLUMNS * ROWS_IN_COLUMN, "ls");
    }
    unsigned columns = 0;
    for (; pane->top < pane->sheet.count; columns++) {
        pane->top += pane_rows_in_view(pane);
    }
    return columns;
}

static void draw_columns(inspector_t *inspector, canvas_t *canvas, pane_t *pane)
{
    for (pane->top = 0; pane->top < pane->sheet.count; pane->box.x += COLUMN_WIDTH) {
        pane_t column = {.box = pane->box, .sheet = pane->sheet};
        column.sheet.rows += pane->top;
        column.sheet.count = pane_rows_in_view(pane);
        draw_pane(inspector, canvas, &column);
        pane->top += column.sheet.count;
    }
}

static void draw_heading(const inspector_t *inspector, canvas_t *canvas)
{
    const chart_t *chart = inspector->chart;
    box_t box = {0, 0, canvas->width, HEADER_HEIGHT};
    canvas_fill(canvas, box, 0, THEME_BAR, 1);
    box = box_inset(box, PADDING + 4, 0);
    double width =
        canvas_text(canvas, box, (text_style_t){18, THEME_TEXT, FACE_BOLD}, inspector->name);
    buffer_t text = {0};
    buffer_printf(&text, "%s%s: ", chart->is_cpm ? chart->format.name : "not CP/M",
                  inspector->image->certainty == CERTAINTY_GUESS ? " (a guess)" : "");
    describe_shape(chart, &text);
    canvas_text(canvas, box_after(box, width + 2 * PADDING),
                (text_style_t){13, THEME_FAINT, FACE_PLAIN}, buffer_text(&text));
    buffer_free(&text);
}

point_t map_picture_measure(inspector_t *inspector, canvas_t *canvas)
{
    unsigned columns = fill_columns(inspector, canvas, &inspector->panes[PANE_TAB]);
    return (point_t){MAP_WIDTH + columns * COLUMN_WIDTH, HEIGHT};
}

void map_picture_draw(inspector_t *inspector, canvas_t *canvas)
{
    canvas_fill(canvas, (box_t){0, 0, canvas->width, HEIGHT}, 0, GROUND, 1);
    draw_heading(inspector, canvas);
    lay_out_map(inspector, canvas, (box_t){0, HEADER_HEIGHT, MAP_WIDTH, HEIGHT - HEADER_HEIGHT});
    draw_map(inspector, canvas);
    draw_columns(inspector, canvas, &inspector->panes[PANE_TAB]);
}
