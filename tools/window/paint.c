#include "tools/window/desk.h"

#include <math.h>

static void draw_screen(desk_t *desk, int top, int bottom)
{
    cairo_surface_t *surface = cairo_get_target(desk->canvas.cairo);
    cairo_surface_flush(surface);
    scaler_draw(&desk->placement, &desk->view, desk->canvas.pixels, top, bottom);
    cairo_surface_mark_dirty(surface);
}

static bool is_covered(const desk_t *desk)
{
    return desk->shows_help || desk->disks.page != DISKS_CLOSED || desk->toasts.count > 0 ||
           desk->selection.exists || desk->bar.alarm[0];
}

static void paint_everything(desk_t *desk)
{
    canvas_t *canvas = &desk->canvas;
    int room = canvas->pixels->h - (int)floor(STATUS_BAR_HEIGHT * canvas->zoom);
    desk->placement = scaler_place(&desk->view, canvas->pixels->w, room > 0 ? room : 1);
    draw_screen(desk, 0, desk->placement.height);
    text_layout_t layout =
        selection_layout(&desk->session->computer, &desk->view, &desk->placement);
    selection_draw(&desk->selection, &layout, canvas);
    status_bar_draw(&desk->bar, canvas);
    toasts_draw(&desk->toasts, canvas, status_bar_draw_alarm(&desk->bar, canvas));
    if (desk->shows_help) {
        desk_draw_help(canvas);
    }
    disks_dialog_draw(&desk->disks, canvas);
    canvas_present(canvas, 0, canvas->pixels->h);
}

static void note_change(desk_t *desk)
{
    const double quicker_than_a_flash = 0.22; /* seconds */
    double now = host_clock();
    if (now < desk->changed_at + quicker_than_a_flash) {
        desk->lively_at = now;
    }
    desk->changed_at = now;
}

void desk_paint(desk_t *desk)
{
    session_t *session = desk->session;
    canvas_t *canvas = &desk->canvas;
    bool was_covered = is_covered(desk);
    desk->stale |= canvas_fit(canvas);
    desk->stale |= toasts_expire(&desk->toasts);
    desk->stale |= desk->view.wide != session->wide_view;
    bool bar_changed = status_bar_update(&desk->bar, &desk->keys);
    view_lines_t lines = view_update(&desk->view, &session->computer, session->wide_view);
    bool screen_changed = lines.first != lines.end;
    if (screen_changed) {
        note_change(desk);
    }
    if (desk->stale || ((was_covered || is_covered(desk)) && (bar_changed || screen_changed))) {
        desk->stale = false;
        paint_everything(desk);
        return;
    }
    if (screen_changed) {
        int top = 0;
        int bottom = 0;
        scaler_rows(&desk->placement, &desk->view, lines, &top, &bottom);
        draw_screen(desk, top, bottom);
        canvas_present(canvas, top, bottom);
    }
    if (bar_changed) {
        status_bar_draw(&desk->bar, canvas);
        canvas_present(canvas, desk->placement.height, canvas->pixels->h);
    }
}
