/* A sheet in a box, scrolled. */
#include "tools/inspector/parts.h"

#include <math.h>

enum { RADIUS = 4, SWATCH = 11, ARROW_WIDTH = 24, KNOB_WIDTH = 160, THUMB_WIDTH = 4 };

box_t pane_inside(const pane_t *pane)
{
    return box_inset(pane->box, PADDING, PADDING / 2.0);
}

/* The first row of a view that ends with the row before `end`. */
static size_t top_for_end(const pane_t *pane, size_t end)
{
    double room = pane_inside(pane).height;
    while (end > 0 && (room -= row_height(&pane->sheet.rows[end - 1])) >= 0) {
        end--;
    }
    return end;
}

size_t pane_rows_in_view(const pane_t *pane)
{
    double room = pane_inside(pane).height;
    size_t end = pane->top;
    while (end < pane->sheet.count && (room -= row_height(&pane->sheet.rows[end])) >= 0) {
        end++;
    }
    return end - pane->top;
}

void pane_reveal(pane_t *pane, size_t row)
{
    enum { CONTEXT = 2 };
    size_t end = row + 1 + CONTEXT < pane->sheet.count ? row + 1 + CONTEXT : pane->sheet.count;
    size_t least = top_for_end(pane, end), most = row > CONTEXT ? row - CONTEXT : 0;
    pane->top = pane->top > most ? most : pane->top;
    pane->top = pane->top < least ? least : pane->top;
}

void pane_scroll(pane_t *pane, long rows)
{
    long top = (long)pane->top + rows, most = (long)top_for_end(pane, pane->sheet.count);
    pane->top = (size_t)(top > most ? most : top < 0 ? 0 : top);
}

static text_style_t label_style(const row_t *row)
{
    return (text_style_t){row->kind == ROW_FIELD || row->kind == ROW_KNOB ? TEXT_SIZE : SMALL_SIZE,
                          THEME_FAINT, row->kind == ROW_CODE ? FACE_MONO : FACE_PLAIN};
}

static void draw_knob(inspector_t *inspector, canvas_t *canvas, box_t box, const row_t *row)
{
    box_t control = box_inset(cut_right(&box, fmin(KNOB_WIDTH, box.width * 0.54)), 0, 2);
    canvas_text(canvas, box, label_style(row), row->label);
    canvas_fill(canvas, control, RADIUS, THEME_RAISED, 1);
    box_t arrows[] = {cut_left(&control, ARROW_WIDTH), cut_right(&control, ARROW_WIDTH)};
    for (int up = 0; up < 2; up++) {
        uint32_t colour = is_under_mouse(inspector, arrows[up]) ? WHITE : THEME_ACCENT;
        text_centred(canvas, arrows[up], (text_style_t){SMALL_SIZE, colour, FACE_PLAIN},
                     up ? "▶" : "◀");
        add_spot(inspector, arrows[up],
                 (action_t){up ? DO_KNOB_UP : DO_KNOB_DOWN, row->action.value});
    }
    text_centred(canvas, control, row_style(row), row->text);
}

static void draw_button(const inspector_t *inspector, canvas_t *canvas, box_t box, const row_t *row)
{
    box = box_inset(box, 0, 2);
    canvas_fill(canvas, box, RADIUS, is_under_mouse(inspector, box) ? THEME_LINE : THEME_RAISED, 1);
    box = box_inset(box, PADDING / 2.0 + 2, 0);
    box.width -=
        text_at_right(canvas, box, (text_style_t){SMALL_SIZE, THEME_ACCENT, FACE_BOLD}, row->label);
    canvas_text(canvas, box, row_style(row), row->text);
}

static void draw_item(canvas_t *canvas, box_t box, double start, const row_t *row)
{
    point_t icon = {box.x + row->indent + BADGE_RADIUS, box_centre(box).y};
    if (row->swatch) {
        box_t swatch = {round(icon.x - SWATCH / 2.0), round(icon.y - SWATCH / 2.0), SWATCH, SWATCH};
        canvas_fill(canvas, swatch, 0, row->swatch, 1);
    } else if (look_is_fault(row->fault)) {
        draw_badge(canvas, icon, row->fault);
    }
    box = box_after(box, start);
    /* A long text gives way to a short label, and a long label to a short text. */
    box_t room = box;
    room.width -= *row->label
                      ? fmin(box.width * 0.6,
                             canvas_text_width(canvas, label_style(row), row->label) + PADDING + 1)
                      : 0;
    double width = canvas_text(canvas, room, row_style(row), row->text);
    text_at_right(canvas, box_after(box, width + PADDING), label_style(row), row->label);
}

static void draw_row(inspector_t *inspector, canvas_t *canvas, box_t box, const sheet_t *sheet,
                     const row_t *row)
{
    double start = row_text_start(sheet, row);
    if (row->kind == ROW_KNOB) {
        draw_knob(inspector, canvas, box, row);
        return;
    }
    add_spot(inspector, box, row->action);
    if (row->kind == ROW_BUTTON) {
        draw_button(inspector, canvas, box, row);
    } else if (row->kind == ROW_FIELD || row->kind == ROW_CODE) {
        double width = canvas_text(canvas, box, label_style(row), row->label);
        canvas_text(canvas, box_after(box, fmax(start, width)), row_style(row), row->text);
    } else if (row->kind != ROW_GAP) {
        draw_item(canvas, box, start, row);
    }
}

static void draw_ground(const inspector_t *inspector, canvas_t *canvas, box_t box, const row_t *row)
{
    bool lit = row->action.verb != DO_NOTHING && is_under_mouse(inspector, box);
    box = box_inset(box, -PADDING / 2.0, 0);
    if (row->kind == ROW_ITEM && (row->chosen || lit)) {
        canvas_fill(canvas, box, RADIUS, row->chosen ? THEME_CHOSEN : THEME_RAISED, 1);
    }
    if (row->bar > 0) {
        box = box_inset(box, PADDING / 2.0, 0);
        box.width = round(box.width * row->bar);
        canvas_fill(canvas, cut_bottom(&box, 2), 0, THEME_ACCENT, 0.6);
    }
}

static void draw_thumb(canvas_t *canvas, const pane_t *pane, size_t shown)
{
    box_t rail = box_inset(pane->box, 2, 2);
    rail = cut_right(&rail, THUMB_WIDTH);
    double height = fmax(PADDING, rail.height * (double)shown / (double)pane->sheet.count);
    rail.y += (rail.height - height) * (double)pane->top / (double)(pane->sheet.count - shown);
    rail.height = height;
    canvas_fill(canvas, rail, THUMB_WIDTH / 2.0, THEME_ABSENT, 1);
}

static void seek_chosen(pane_t *pane)
{
    for (size_t i = 0; pane->seeks_chosen && i < pane->sheet.count; i++) {
        if (pane->sheet.rows[i].chosen) {
            pane->cursor = (long)i;
            pane_reveal(pane, i);
            break;
        }
    }
    pane->seeks_chosen = false;
}

void draw_pane(inspector_t *inspector, canvas_t *canvas, pane_t *pane)
{
    bool focused = pane == &inspector->panes[inspector->focus];
    seek_chosen(pane);
    pane_scroll(pane, 0);
    canvas_fill(canvas, pane->box, 0, THEME_PANEL, 1);
    box_t rest = pane_inside(pane);
    size_t shown = pane_rows_in_view(pane);
    for (size_t i = pane->top; i < pane->top + shown; i++) {
        const row_t *row = &pane->sheet.rows[i];
        box_t box = cut_top(&rest, row_height(row));
        draw_ground(inspector, canvas, box, row);
        draw_row(inspector, canvas, box, &pane->sheet, row);
        if (focused && (long)i == pane->cursor && row->action.verb != DO_NOTHING) {
            canvas_outline(canvas, box_inset(box, -PADDING / 2.0, 0), RADIUS, THEME_ACCENT);
        }
    }
    if (shown < pane->sheet.count && inspector->session) {
        draw_thumb(canvas, pane, shown);
    }
    if (focused) {
        canvas_fill(canvas, (box_t){pane->box.x, pane->box.y, 2, pane->box.height}, 0, THEME_ACCENT,
                    1);
    }
}
