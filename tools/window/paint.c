#include "tools/window/main_window.h"

#include <math.h>

static void draw_screen(main_window_t *ui, int top, int bottom)
{
    canvas_t *canvas = &ui->surface.canvas;
    canvas_begin_raster(canvas, (box_t){0, 0, canvas->width, canvas->height});
    scaler_draw(&ui->placement, &ui->view, ui->surface.pixels, top, bottom);
    canvas_end_raster(canvas);
}

static bool is_covered(const main_window_t *ui)
{
    return ui->shows_help || ui->disks.page != DISKS_CLOSED || ui->toasts.count > 0 ||
           ui->selection.exists || ui->bar.alarm[0];
}

static void paint_everything(main_window_t *ui)
{
    canvas_t *canvas = &ui->surface.canvas;
    int room = ui->surface.pixels->h - (int)floor(STATUS_BAR_HEIGHT * canvas->zoom);
    ui->placement = scaler_place(&ui->view, ui->surface.pixels->w, room > 0 ? room : 1);
    draw_screen(ui, 0, ui->placement.height);
    text_layout_t layout = selection_layout(&ui->session->computer, &ui->view, &ui->placement);
    selection_draw(&ui->selection, &layout, canvas);
    status_bar_draw(&ui->bar, canvas);
    toasts_draw(&ui->toasts, canvas, status_bar_draw_alarm(&ui->bar, canvas));
    if (ui->shows_help) {
        main_window_draw_help(canvas);
    }
    disks_dialog_draw(&ui->disks, canvas);
    surface_present(&ui->surface, 0, ui->surface.pixels->h);
}

static void note_change(main_window_t *ui)
{
    const double quicker_than_a_flash = 0.22; /* seconds */
    double now = host_clock();
    if (now < ui->changed_at + quicker_than_a_flash) {
        ui->lively_at = now;
    }
    ui->changed_at = now;
}

void main_window_paint(main_window_t *ui)
{
    session_t *session = ui->session;
    canvas_t *canvas = &ui->surface.canvas;
    bool was_covered = is_covered(ui);
    ui->stale |= surface_fit(&ui->surface);
    ui->stale |= toasts_expire(&ui->toasts);
    ui->stale |= ui->view.wide != session->wide_view;
    bool bar_changed = status_bar_update(&ui->bar, &ui->keys);
    display_lines_t lines = display_update(&ui->view, &session->computer, session->wide_view);
    bool screen_changed = lines.first != lines.end;
    if (screen_changed) {
        note_change(ui);
    }
    if (ui->stale || ((was_covered || is_covered(ui)) && (bar_changed || screen_changed))) {
        ui->stale = false;
        paint_everything(ui);
        return;
    }
    if (screen_changed) {
        int top = 0;
        int bottom = 0;
        scaler_rows(&ui->placement, &ui->view, lines, &top, &bottom);
        draw_screen(ui, top, bottom);
        surface_present(&ui->surface, top, bottom);
    }
    if (bar_changed) {
        status_bar_draw(&ui->bar, canvas);
        surface_present(&ui->surface, ui->placement.height, ui->surface.pixels->h);
    }
}
