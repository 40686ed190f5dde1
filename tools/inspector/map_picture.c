#include "tools/inspector/map_picture.h"

#include "tools/inspector/parts.h"

enum { HEIGHT = 800, HEADER_HEIGHT = 56, MAP_WIDTH = 1000, COLUMN_WIDTH = 360, MOST_COLUMNS = 4 };
enum { FLUX_HEIGHT = 560 };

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
    if (inspector->flux.is_alone) {
        (inspector->cursor ? page_sector : page_faults)(inspector, &pane->sheet);
        pane->sheet.count = pane_rows_in_view(pane);
        return 1;
    }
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

void map_picture_prepare(inspector_t *inspector, const map_wish_t *wish)
{
    chart_t *chart = inspector->chart;
    inspector->colouring = wish->colouring;
    chart_pick(chart, chart_file(chart, wish->picked));
    inspector->cursor = chart->route_length ? chart_find(chart, chart->route[0].place) : NULL;
    const cell_t *worst = NULL;
    for (size_t i = chart->route_length; i-- > 0;) {
        worst = chart->route[i].health >= HEALTH_CRC_ERROR
                    ? chart_find(chart, chart->route[i].place)
                    : worst;
    }
    if (wish->shows_flux) {
        sector_place_t place = wish->place;
        worst = wish->has_sector ? chart_find(chart, place) : NULL;
        inspector->cursor = NULL;
        flux_show_track(inspector, place.cylinder, place.head);
        inspector->flux.is_alone = true;
    } else if (disk_has_flux(chart->disk)) {
        flux_show_first(inspector);
    }
    if (worst && inspector->flux.shown) {
        flux_show_cell(inspector, worst);
    }
    if (wish->revolution > 0) {
        flux_act(inspector, (action_t){DO_REVOLUTION, wish->revolution});
    }
}

point_t map_picture_measure(inspector_t *inspector, canvas_t *canvas)
{
    unsigned columns = fill_columns(inspector, canvas, &inspector->panes[PANE_TAB]);
    return (point_t){MAP_WIDTH + columns * COLUMN_WIDTH,
                     HEIGHT +
                         (inspector->flux.shown && !inspector->flux.is_alone ? FLUX_HEIGHT : 0)};
}

void map_picture_draw(inspector_t *inspector, canvas_t *canvas)
{
    box_t box = {0, HEADER_HEIGHT, MAP_WIDTH, HEIGHT - HEADER_HEIGHT};
    canvas_fill(canvas, (box_t){0, 0, canvas->width, canvas->height}, 0, GROUND, 1);
    draw_heading(inspector, canvas);
    if (!inspector->flux.is_alone) {
        lay_out_map(inspector, canvas, box);
        draw_map(inspector, canvas);
        box = (box_t){0, HEIGHT + PADDING, canvas->width, FLUX_HEIGHT - PADDING};
    }
    if (inspector->flux.shown) {
        canvas_fill(canvas, (box_t){0, HEIGHT, canvas->width, 1}, 0, THEME_LINE, 1);
        draw_flux(inspector, canvas, box);
    }
    draw_columns(inspector, canvas, &inspector->panes[PANE_TAB]);
}
