/* inspector_frames IMAGE: fills a blank disk with files, in memory, and prints the milliseconds of
 * CPU time that the inspector takes over a whole frame while the disk turns and the guest reads. */
#include "tools/host/cairo/cairo_canvas.h"
#include "tools/inspector/inspector.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { FRAMES = 300, FILE_SIZE = 8192, SLOW_MOTION = 8 };

static bool fill_disk(image_t *image)
{
    static const uint8_t bytes[FILE_SIZE] = {1};
    cpmfs_t fs;
    char name[CPMFS_TEXT_SIZE];
    unsigned count = 0;
    if (!cpmfs_open(&fs, image->disk, &image->format, NULL)) {
        return false;
    }
    do {
        snprintf(name, sizeof name, "FILE%u.DAT", count++);
    } while (cpmfs_write(&fs, 0, name, bytes, sizeof bytes, NULL));
    cpmfs_close(&fs);
    return true;
}

static double time_frames(inspector_t *inspector, canvas_t *canvas)
{
    session_t *session = inspector->session;
    clock_t total = 0;
    session->slow_motion = SLOW_MOTION;
    inspector_draw(inspector, canvas);
    for (int i = 0; i < FRAMES; i++) {
        session_run(session, computer_now(&session->computer) + MACHINE_FRAME_TSTATES);
        inspector_point(inspector, canvas->width / 4, canvas->height / 4);
        inspector->pages_stale = true;
        clock_t start = clock();
        inspector_draw(inspector, canvas);
        total += clock() - start;
    }
    return 1000.0 * (double)total / CLOCKS_PER_SEC / FRAMES;
}

int main(int argc, char **argv)
{
    session_config_t options = {.disks = {{.path = argv[argc - 1]}},
                                .scratch = true,
                                .system = SYSTEM_BUILTIN,
                                .keys = "DIR\\rDIR\\r"};
    int status = EXIT_FAILURE;
    problem_t problem = {"it cannot be drawn"};
    session_t *session = session_open(&options, FRONT_END_WINDOW, &status, &problem);
    bool filled = session && fill_disk(&session->drives[0].file.image);
    inspector_t *inspector = filled ? inspector_open(session) : NULL;
    canvas_t canvas;
    if (!inspector || !cairo_canvas_open(&canvas, NULL, 0, INSPECTOR_WIDTH, INSPECTOR_HEIGHT, 1)) {
        fprintf(stderr, "%s\n", problem.text);
        return EXIT_FAILURE;
    }
    printf("frame %.2f\n", time_frames(inspector, &canvas));
    cairo_canvas_close(&canvas);
    inspector_close(inspector);
    return session_close(session);
}
