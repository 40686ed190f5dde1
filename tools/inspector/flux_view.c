/* The flux view's state: which track, revolution and stretch it shows, and how the user moves it.
 */
#include "tools/inspector/parts.h"

#include <math.h>

enum { TITLE_HEIGHT = 30, SIGNAL_HEIGHT = 12, VERDICT_ROW = 17, MOST_VERDICTS_HEIGHT = 100 };
enum { SECTORS_HEIGHT = 24, AXIS_HEIGHT = 20, PULSES_HEIGHT = 40, CELLS_HEIGHT = 20 };
enum { BYTES_HEIGHT = 26, CAPTION_WIDTH = 58, HISTOGRAM_WIDTH = 104, ROOMY_HEIGHT = 400 };

/* In cells: the narrowest view, and the one that shows a fault among its bytes. */
enum { FEWEST_CELLS = 32, CELLS_AT_FAULT = 20 * BYTE_CELLS };

static double angle_of_cells(const flux_view_t *view, double cells)
{
    const flux_track_t *track = view->track;
    return track ? cells * track->clocked.coding.cell_time / turns_period(&track->report.turns) : 1;
}

/* A sector that crosses the index hole can be followed a little way past it. */
static void frame(flux_view_t *view, double from, double span)
{
    const double latest = 1.25;
    view->span = fmin(1, fmax(span, angle_of_cells(view, FEWEST_CELLS)));
    view->from = view->span >= 1 ? 0 : fmax(0, fmin(from, latest - view->span));
}

static void zoom_about(flux_view_t *view, double share, double factor)
{
    double fixed = view->from + share * view->span;
    frame(view, view->from, view->span * factor);
    double from = fixed - share * view->span;
    frame(view, factor > 1 ? fmin(from, 1 - view->span) : from, view->span);
}

void flux_forget(inspector_t *inspector)
{
    flux_track_close(inspector->flux.track);
    inspector->flux = (flux_view_t){.span = 1};
}

static void load(inspector_t *inspector, unsigned cylinder, unsigned head)
{
    flux_view_t *view = &inspector->flux;
    if (view->is_loaded && view->cylinder == cylinder && view->head == head) {
        return;
    }
    unsigned revolution = view->track ? view->track->revolution : 1;
    flux_track_close(view->track);
    view->track = flux_track_open(inspector->image, cylinder, head);
    view->cylinder = cylinder;
    view->head = head;
    view->is_loaded = true;
    inspector->pages_stale = true;
    if (view->track && revolution > 1) {
        flux_track_show(view->track, revolution, view->track->report.coding.encoding);
    }
}

static bool has_history(const cell_t *cell)
{
    return cell->health >= HEALTH_CRC_ERROR || (cell->sector && sector_recovery(cell->sector));
}

const flux_track_t *flux_of_cursor(const inspector_t *inspector)
{
    const flux_view_t *view = &inspector->flux;
    const cell_t *cell = inspector->cursor;
    return cell && cell->cylinder == view->cylinder && cell->head == view->head ? view->track
                                                                                : NULL;
}

/* Reading a track again takes time, so the map asks for it only for a sector that gave trouble. */
void flux_follow_cursor(inspector_t *inspector)
{
    const cell_t *cell = inspector->cursor;
    flux_view_t *view = &inspector->flux;
    if (cell && (view->shown || (inspector->tab == TAB_SECTOR && has_history(cell)))) {
        load(inspector, cell->cylinder, cell->head);
        if (view->track && view->track->clocked.coding.encoding != cell->encoding) {
            flux_track_show(view->track, view->track->revolution, cell->encoding);
        }
    }
}

void flux_reveal_cursor(inspector_t *inspector)
{
    flux_view_t *view = &inspector->flux;
    const cell_t *cell = inspector->cursor;
    if (!view->shown || !cell) {
        return;
    }
    flux_follow_cursor(inspector);
    double width = cell->end - cell->start;
    if (cell->end <= view->from || cell->start >= view->from + view->span) {
        frame(view, view->span > width ? cell_middle(cell) - view->span / 2 : cell->start,
              view->span);
    }
}

void flux_show_track(inspector_t *inspector, unsigned cylinder, unsigned head)
{
    const cell_t *cell = inspector->cursor;
    inspector->flux.shown = inspector->pages_stale = true;
    if (cell && (cell->cylinder != cylinder || cell->head != head)) {
        inspector->cursor = chart_nearest(inspector->chart, cylinder, head, cell_middle(cell));
    }
    load(inspector, cylinder, head);
    flux_follow_cursor(inspector);
}

/* A sector that gave trouble is shown where it is worst, on a revolution that failed to read it. */
void flux_show_cell(inspector_t *inspector, const cell_t *cell)
{
    flux_view_t *view = &inspector->flux;
    double width = cell->end - cell->start;
    inspector->cursor = cell;
    flux_show_track(inspector, cell->cylinder, cell->head);
    frame(view, cell->start - width / 8, width * 5 / 4);
    flux_track_t *track = view->track;
    int sector =
        track && cell->sector ? flux_track_sector(track, cell->id.number, cell->start) : -1;
    if (sector < 0 || !has_history(cell)) {
        return;
    }
    unsigned revolution = 1;
    while (revolution < track->revolutions &&
           track->report.verdicts[sector][revolution] == VERDICT_GOOD) {
        revolution++;
    }
    flux_track_show(track, revolution, cell->encoding);
    double span = angle_of_cells(view, CELLS_AT_FAULT);
    frame(view, flux_track_worst(track, cell->start, cell->end) - span / 2, span);
}

void flux_show_first(inspector_t *inspector)
{
    const chart_t *chart = inspector->chart;
    const cell_t *cell = inspector->cursor;
    for (size_t i = 0; !cell && i < chart->faults.count; i++) {
        const cpmfs_fault_t *fault = &chart->faults.faults[i];
        const track_t *track = disk_track(chart->disk, fault->place.cylinder, fault->place.head);
        cell = fault->kind == FAULT_SECTOR && track_has_cells(track)
                   ? chart_cell_of_fault(chart, fault)
                   : NULL;
    }
    cell = cell ? cell : chart_cell_of_record(chart, 0);
    cell = cell || chart->cell_count == 0 ? cell : chart->cells;
    unsigned place = 0;
    while (!cell && place + 1 < chart->cylinders * chart->heads &&
           !track_has_cells(disk_track(chart->disk, place / chart->heads, place % chart->heads))) {
        place++;
    }
    flux_show_track(inspector, cell ? cell->cylinder : place / chart->heads,
                    cell ? cell->head : place % chart->heads);
    frame(&inspector->flux, 0, 1);
}

void flux_act(inspector_t *inspector, action_t action)
{
    flux_view_t *view = &inspector->flux;
    flux_track_t *track = view->track;
    const chart_t *chart = inspector->chart;
    if (action.verb == DO_FLUX && !disk_has_cells(chart->disk)) {
        problem_set(&inspector->message, "This image has no flux: only SCP, KryoFlux and HFE do.");
        inspector->message_is_bad = true;
    } else if (action.verb == DO_FLUX && (size_t)action.value < chart->cell_count) {
        flux_show_cell(inspector, &chart->cells[action.value]);
    } else if (action.verb == DO_FLUX && !view->shown) {
        flux_show_first(inspector);
    } else if (action.verb == DO_FLUX) {
        view->shown = false;
    } else if (action.verb == DO_ZOOM && view->shown) {
        zoom_about(view, 0.5, action.value == 0 ? INFINITY : action.value > 0 ? 0.25 : 4);
    } else if (action.verb == DO_REVOLUTION && track) {
        unsigned next = track->revolution % track->revolutions + 1;
        flux_track_show(track, action.value == TOGGLE ? next : (unsigned)action.value,
                        track->clocked.coding.encoding);
    }
}

void flux_press(inspector_t *inspector, unsigned key)
{
    enum { PAGE_OF_TRACKS = 10 };
    flux_view_t *view = &inspector->flux;
    bool forwards = (key - PRESS_UP) % 2;
    if (key == PRESS_LEFT || key == PRESS_RIGHT) {
        frame(view, view->from + view->span / (forwards ? 4 : -4), view->span);
    } else if (key == PRESS_HOME || key == PRESS_END) {
        frame(view, forwards ? 1 - view->span : 0, view->span);
    } else {
        double step = (key >= PRESS_PAGE_UP ? PAGE_OF_TRACKS : 1) * (forwards ? 1 : -1);
        double cylinder = fmax(0, fmin(view->cylinder + step, inspector->chart->cylinders - 1));
        flux_show_track(inspector, (unsigned)cylinder, view->head);
    }
}

static double share_at(box_t box, double x)
{
    return fmax(0, fmin(1, (x - box.x) / box.width));
}

void flux_scroll(inspector_t *inspector, int rows)
{
    flux_view_t *view = &inspector->flux;
    zoom_about(view, share_at(view->layout.plot, inspector->mouse_x), exp2(rows / 4.0));
}

bool flux_click(inspector_t *inspector, double x, double y)
{
    flux_view_t *view = &inspector->flux;
    const flux_layout_t *layout = &view->layout;
    box_t over = layout->signal, under = layout->plot;
    over.height = layout->verdicts.y + layout->verdicts.height - over.y;
    under.height = layout->bytes.y + layout->bytes.height - under.y;
    bool is_over = box_holds(over, x, y), is_under = box_holds(under, x, y);
    if (!view->track || !(is_over || is_under || box_holds(layout->sectors, x, y))) {
        return false;
    }
    double angle = is_over ? share_at(over, x) : view->from + view->span * share_at(under, x);
    const cell_t *cell =
        chart_nearest(inspector->chart, view->cylinder, view->head, fmod(angle, 1));
    if (cell) {
        inspector_act(inspector,
                      (action_t){is_under ? DO_POINT : DO_OPEN, cell - inspector->chart->cells});
    }
    if (box_holds(layout->verdicts, x, y)) {
        double row = (y - layout->verdicts.y) / layout->verdicts.height * view->track->revolutions;
        inspector_act(inspector, (action_t){DO_REVOLUTION, (long)row + 1});
    }
    if (is_under || is_over) {
        frame(view, 0, view->span / (is_under ? 4 : 1));
        frame(view, angle - view->span / 2, view->span);
    } else if (cell) {
        double width = cell->end - cell->start;
        frame(view, cell->start - width / 8, width * 5 / 4);
    }
    return true;
}

static box_t cut_lane(box_t *box, double height, double gap, bool from_top)
{
    box_t lane = (from_top ? cut_top : cut_bottom)(box, height);
    (from_top ? cut_top : cut_bottom)(box, gap);
    return lane;
}

static void lay_out_flux(flux_view_t *view, box_t box)
{
    flux_layout_t *layout = &view->layout;
    unsigned revolutions = view->track ? view->track->revolutions : 1;
    bool roomy = box.height >= ROOMY_HEIGHT;
    box = box_inset(box, PADDING, PADDING / 2.0);
    layout->title = cut_lane(&box, TITLE_HEIGHT, PADDING / 2.0, true);
    layout->legend = cut_lane(&box, roomy ? LEGEND_ROW : 0, roomy ? PADDING / 2.0 : 0, false);
    cut_left(&box, CAPTION_WIDTH);
    layout->histogram = cut_right(&box, fmin(HISTOGRAM_WIDTH, box.width / 7));
    cut_right(&box, PADDING / 2.0);
    layout->signal = cut_lane(&box, SIGNAL_HEIGHT, 3, true);
    double verdicts = fmin(revolutions * VERDICT_ROW, fmin(MOST_VERDICTS_HEIGHT, box.height / 6));
    layout->verdicts = cut_lane(&box, verdicts, roomy ? 2 * PADDING : PADDING, true);
    layout->sectors = cut_lane(&box, SECTORS_HEIGHT, 3, true);
    layout->bytes = cut_lane(&box, BYTES_HEIGHT, 3, false);
    layout->cells = cut_lane(&box, CELLS_HEIGHT, 3, false);
    layout->pulses = cut_bottom(&box, roomy ? PULSES_HEIGHT : 0);
    layout->axis = cut_bottom(&box, AXIS_HEIGHT);
    box.height = fmax(box.height, 1);
    layout->plot = box;
    layout->histogram.y = box.y;
    layout->histogram.height = box.height;
}

void draw_flux(inspector_t *inspector, canvas_t *canvas, box_t box)
{
    flux_view_t *view = &inspector->flux;
    lay_out_flux(view, box);
    draw_flux_title(inspector, canvas);
    if (!view->track) {
        text_centred(canvas, view->layout.plot, (text_style_t){13, THEME_FAINT, FACE_PLAIN},
                     "The file has no flux for this track");
        return;
    }
    draw_flux_overview(inspector, canvas);
    draw_flux_plot(inspector, canvas);
    draw_flux_lanes(inspector, canvas);
}

void draw_caption(canvas_t *canvas, box_t lane, uint32_t colour, const char *text)
{
    enum { MARGIN = 8 };
    text_at_right(canvas,
                  (box_t){lane.x - CAPTION_WIDTH - MARGIN, lane.y, CAPTION_WIDTH, lane.height},
                  (text_style_t){10, colour, FACE_PLAIN}, text);
}
