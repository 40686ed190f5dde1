/* The flux view, and the colouring by signal. */
#include "test/flux/captures.h"
#include "test/inspector/viewer.h"

enum { TRACKS = 8, HURT_TRACK = 3 };

static const double BLEMISH_FROM = 0.46, BLEMISH_TO = 0.47;

/* The first tracks of the usual sample, with a blemish in STORY.TXT. */
static inspector_t *open_capture(void)
{
    cpmfs_t *fs = viewer_sample();
    buffer_t file = {0};
    for (unsigned cylinder = 0; cylinder < TRACKS; cylinder++) {
        wear_t wear = {.seed = 1, .revolutions = 2};
        if (cylinder == HURT_TRACK) {
            wear = (wear_t){1, 2, .blemish_from = BLEMISH_FROM, .blemish_to = BLEMISH_TO,
                            .blemish = 900};
        }
        capture_add_scp(&file, 2 * cylinder, capture_track(fs->disk, cylinder, 0, wear));
    }
    write_file(scratch_path("a.scp"), file.bytes, file.size);
    buffer_free(&file);
    inspector_t *inspector = viewer_open((session_config_t){.disks[1].path = "a.scp"},
                                         INSPECTOR_WIDTH, INSPECTOR_HEIGHT);
    viewer_keys("b1");
    return inspector;
}

static const cell_t *hurt_cell(const inspector_t *inspector)
{
    const cell_t *cell =
        chart_nearest(inspector->chart, HURT_TRACK, 0, (BLEMISH_FROM + BLEMISH_TO) / 2);
    ck_assert_int_eq(cell->health, HEALTH_CRC_ERROR);
    return cell;
}

START_TEST(one_click_leads_from_a_damaged_file_to_the_flux_that_hurts_it)
{
    inspector_t *inspector = open_capture();
    const flux_view_t *view = &inspector->flux;
    ck_assert_contains(viewer_text(PANE_TAB), "|STORY.TXT\n|the flux that hurts it");
    viewer_click(viewer_spot(DO_FLUX, hurt_cell(inspector) - inspector->chart->cells));
    ck_assert(view->shown && view->cylinder == HURT_TRACK &&
              inspector->cursor == hurt_cell(inspector));
    ck_assert_double_gt(view->from + view->span / 2, BLEMISH_FROM);
    ck_assert_double_lt(view->from + view->span / 2, BLEMISH_TO);
    ck_assert_double_lt(view->span, 0.005);
    viewer_keys("2");
    ck_assert_contains(viewer_text(PANE_TAB), "CRC error|Revolution 1\nCRC error|Revolution 2\n");
    viewer_close();
}
END_TEST

START_TEST(keys_and_the_mouse_move_through_the_flux)
{
    inspector_t *inspector = open_capture();
    const flux_view_t *view = &inspector->flux;
    viewer_keys("x2");
    ck_assert(view->shown && view->span == 1 && view->cylinder == HURT_TRACK);
    box_t verdicts = view->layout.verdicts, plot = view->layout.plot;
    point_t bad = {verdicts.x + verdicts.width * hurt_cell(inspector)->start + 6,
                   verdicts.y + verdicts.height - 4};
    ck_assert_uint_eq(viewer_pixel(bad), legend[LOOK_CRC_ERROR].colour);
    viewer_click(bad);
    ck_assert(inspector->cursor == hurt_cell(inspector) && view->track->revolution == 2);
    viewer_keys("t");
    ck_assert_uint_eq(view->track->revolution, 1);

    inspector_point(inspector, plot.x + plot.width / 4, plot.y + 9);
    inspector_scroll(inspector, -8);
    ck_assert_double_eq_tol(view->span, 0.25, 1e-9);
    ck_assert_double_eq_tol(view->from + view->span / 4, 0.25, 1e-9);
    viewer_keys("iiiiiiiii");
    ck_assert_double_eq_tol(view->span * 83333, 32, 1);
    double from = view->from;
    viewer_press(PRESS_RIGHT);
    ck_assert_double_eq_tol(view->from, from + view->span / 4, 1e-9);
    viewer_press(PRESS_UP);
    ck_assert(view->cylinder == HURT_TRACK - 1 && inspector->cursor->cylinder == HURT_TRACK - 1);
    viewer_press(PRESS_PAGE_DOWN);
    ck_assert_ptr_null(view->track);
    viewer_press(PRESS_PAGE_UP);
    viewer_resize(INSPECTOR_LEAST_WIDTH, INSPECTOR_LEAST_HEIGHT, 1);
    viewer_keys("uuuw");
    ck_assert(view->track && view->span == 1 && view->from == 0);
    viewer_keys("x");
    ck_assert(!view->shown);
    viewer_close();
}
END_TEST

START_TEST(the_platter_can_be_coloured_by_signal)
{
    inspector_t *inspector = open_capture();
    viewer_keys("hh");
    ck_assert_int_eq(shown_colouring(inspector), BY_SIGNAL);
    const cell_t *clean = viewer_cell(1, 0, 20);
    ck_assert_int_lt(cell_noise(inspector->chart, clean), 10);
    ck_assert_int_gt(cell_noise(inspector->chart, hurt_cell(inspector)), 200);
    box_t box = sector_table_box(inspector, clean);
    ck_assert_uint_eq(viewer_pixel(box_centre(box)),
                      signal_colour(cell_noise(inspector->chart, clean)));
    viewer_keys("h");
    ck_assert_int_eq(shown_colouring(inspector), BY_ROLE);
    viewer_keys("ax");
    ck_assert(!inspector->flux.shown);
    ck_assert_contains(inspector->message.text, "has no flux");
    viewer_close();
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, one_click_leads_from_a_damaged_file_to_the_flux_that_hurts_it);
    tcase_add_test(tests, keys_and_the_mouse_move_through_the_flux);
    tcase_add_test(tests, the_platter_can_be_coloured_by_signal);
}
