#include "test/inspector/viewer.h"

#include "tools/host/cairo/cairo_canvas.h"

#include "images/diskdefs.h"

#include <stdlib.h>
#include <unistd.h>

static inspector_t *inspector;
static canvas_t canvas;
static buffer_t console;

cpmfs_t *viewer_sample(void)
{
    cpmfs_t *fs = sample_file_system("ibm-3740");
    buffer_t story = {0}, noise = sample_noise(1, 5000);
    for (unsigned i = 0; i < STORY_LINES; i++) {
        buffer_printf(&story, STORY_LINE, i);
    }
    ck_assert(cpmfs_write(fs, 0, "STORY.TXT", story.bytes, story.size, NULL));
    ck_assert(cpmfs_write(fs, 0, "NOISE.BIN", noise.bytes, noise.size, NULL));
    ck_assert(cpmfs_write(fs, 3, "HIDDEN.COM", noise.bytes, 100, NULL));
    ck_assert(cpmfs_set_attributes(fs, cpmfs_find(fs, 3, "HIDDEN.COM"), CPMFS_SYSTEM, NULL));
    buffer_free(&story);
    return fs;
}

void viewer_save(const cpmfs_t *fs, const char *name)
{
    format_t wrong = fs->format;
    buffer_t definition = {0};
    sample_save(fs, name);
    snprintf(wrong.name, sizeof wrong.name, "skew5");
    skew_from_factor(wrong.skew, wrong.sectors, 5);
    diskdef_print(&wrong, &definition);
    write_file(scratch_path("skew5.diskdef"), definition.bytes, definition.size);
    buffer_free(&definition);
}

static void hear(void *context, const event_t *event)
{
    if (event->kind == EVENT_CONSOLE) {
        buffer_append_byte(context, (uint8_t)event->value);
    }
}

inspector_t *viewer_open(session_config_t options, int width, int height)
{
    static watcher_t watcher;
    int status = 0;
    problem_t problem = {""};
    ck_assert_int_eq(chdir(scratch_path(".")), 0);
    session_t *session = session_open(&options, FRONT_END_WINDOW, &status, &problem);
    ck_assert_msg(session, "%s", problem.text);
    watcher = (watcher_t){.context = &console, .event = hear};
    session_watch(session, &watcher);
    inspector = inspector_open(session);
    ck_assert_ptr_nonnull(inspector);
    viewer_resize(width, height, 1);
    return inspector;
}

void viewer_close(void)
{
    session_t *session = inspector->session;
    inspector_close(inspector);
    ck_assert_int_eq(session_close(session), 0);
    cairo_canvas_close(&canvas);
    buffer_free(&console);
}

void viewer_resize(int width, int height, double zoom)
{
    cairo_canvas_close(&canvas);
    ck_assert(cairo_canvas_open(&canvas, NULL, 0, width, height, zoom));
    viewer_draw();
}

void viewer_draw(void)
{
    inspector_draw(inspector, &canvas);
    ck_assert_int_eq(cairo_status(canvas.device), CAIRO_STATUS_SUCCESS);
}

void viewer_settle(void)
{
    session_t *session = inspector->session;
    for (int i = 0; i < 9000 && (i < 3 || !session_guest_is_waiting(session)); i++) {
        session_run(session, computer_now(&session->computer) + MACHINE_FRAME_TSTATES);
    }
    viewer_draw();
}

void viewer_type(const char *line)
{
    for (; *line; line++) {
        session_give_key(inspector->session, (uint8_t)*line);
    }
    viewer_settle();
}

void viewer_press(unsigned key)
{
    inspector_press(inspector, key);
    viewer_draw();
}

void viewer_keys(const char *keys)
{
    for (; *keys; keys++) {
        viewer_press((unsigned)*keys);
    }
}

void viewer_click(point_t point)
{
    inspector_click(inspector, point.x, point.y);
    viewer_draw();
}

point_t viewer_spot(verb_t verb, long value)
{
    for (size_t i = 0; i < inspector->spot_count; i++) {
        if (inspector->spots[i].action.verb == verb && inspector->spots[i].action.value == value) {
            return box_centre(inspector->spots[i].box);
        }
    }
    ck_abort_msg("nothing on show does action %d with %ld", verb, value);
    return (point_t){0};
}

const cell_t *viewer_cell(unsigned cylinder, unsigned head, unsigned number)
{
    sector_place_t place = {.cylinder = cylinder, .head = head, .id.number = number};
    const cell_t *cell = chart_find(inspector->chart, place);
    ck_assert_ptr_nonnull(cell);
    return cell;
}

uint32_t viewer_pixel(point_t point)
{
    raster_t raster = canvas_begin_raster(&canvas, (box_t){0, 0, canvas.width, canvas.height});
    int x = (int)(point.x * raster.zoom), y = (int)(point.y * raster.zoom);
    return raster.pixels[y * raster.stride + x] & 0xFFFFFF;
}

const char *viewer_text(pane_id_t pane)
{
    const sheet_t *sheet = &inspector->panes[pane].sheet;
    buffer_t lines = {0};
    for (size_t i = 0; i < sheet->count; i++) {
        buffer_printf(&lines, "%s|%s\n", sheet->rows[i].label, sheet->rows[i].text);
    }
    const char *kept = text("%s", buffer_text(&lines));
    buffer_free(&lines);
    return kept;
}

const char *viewer_console(void)
{
    return buffer_text(&console);
}
