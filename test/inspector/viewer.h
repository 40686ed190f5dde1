/* An inspector on a session of the test's own, drawn in memory, and the disks that it is tried on.
 * The current folder becomes the scratch folder. */
#ifndef COBRA80_TEST_INSPECTOR_VIEWER_H
#define COBRA80_TEST_INSPECTOR_VIEWER_H

#include "test/images/sample_disks.h"
#include "tools/inspector/parts.h"

/* An 8" disk with STORY.TXT, of numbered lines, NOISE.BIN, and the system file
 * 3:HIDDEN.COM. Its skew is 6. Saving it also writes skew5.diskdef, with the wrong "skew5". */
#define STORY_LINE "Line %03u of a story that goes on from one sector to the next.\r\n"
enum { STORY_LINES = 200 };
cpmfs_t *viewer_sample(void);
void viewer_save(const cpmfs_t *fs, const char *name);

inspector_t *viewer_open(session_config_t options, int width, int height);
void viewer_close(void);
void viewer_resize(int width, int height, double zoom);

/* Each of these draws afterwards. */
void viewer_settle(void);
void viewer_type(const char *line);
void viewer_keys(const char *keys);
void viewer_press(unsigned key);
void viewer_click(point_t point);
void viewer_draw(void);

point_t viewer_spot(verb_t verb, long value);
const cell_t *viewer_cell(unsigned cylinder, unsigned head, unsigned number);
uint32_t viewer_pixel(point_t point);

/* A line for each row, as "label|text". */
const char *viewer_text(pane_id_t pane);

/* What the guest has printed. */
const char *viewer_console(void);

#endif
