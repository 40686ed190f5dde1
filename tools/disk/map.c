#include "tools/disk/describe.h"
#include "tools/disk/map_text.h"
#include "tools/disk/operand.h"
#include "tools/host/cairo/map_png.h"
#include "tools/host/module.h"
#include "tools/session/files.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

static colouring_t colouring_of(const request_t *request, const chart_t *chart)
{
    return request->options[OPTION_HEALTH] || !chart->is_cpm ? BY_HEALTH : BY_ROLE;
}

static json_t *describe_cell(const cell_t *cell)
{
    enum { DEGREES = 360 };
    json_t *object =
        json_pack("{si si si s{si si si si} sI ss si si ss sb sb so}", "cylinder", cell->cylinder,
                  "head", cell->head, "sector", cell->id.number, "id", "c", cell->id.cylinder, "h",
                  cell->id.head, "r", cell->id.number, "n", cell->id.size_code, "bytes",
                  (json_int_t)cell->size, "encoding", encoding_name(cell->encoding), "start",
                  (int)lround(cell->start * DEGREES), "end", (int)lround(cell->end * DEGREES),
                  "state", cpmfs_health_name(cell->health), "blank", cell->blank, "shared",
                  cell->shared, "order", number_or_null(cell->order > 0 ? (long)cell->order : -1));
    add_use(object, cell->use);
    return object;
}

static void add_chart(json_t *report, const image_t *image, const chart_t *chart)
{
    json_t *sectors = json_array(), *findings = json_array();
    for (size_t i = 0; i < chart->cell_count; i++) {
        json_array_append_new(sectors, describe_cell(&chart->cells[i]));
    }
    for (size_t i = 0; i < chart->faults.count; i++) {
        json_array_append_new(findings, describe_fault(&chart->faults.faults[i]));
    }
    json_object_update_new(
        report, json_pack("{so ss si si so so so}", "format", string_or_null(chart->format.name),
                          "certainty", certainty_name(image->certainty), "cylinders",
                          (int)chart->cylinders, "heads", (int)chart->heads, "file",
                          file_or_null(chart->picked), "findings", findings, "sectors", sectors));
}

/* The first that matches, and a deleted file only if no other does. */
static bool pick_file(const request_t *request, chart_t *chart, problem_t *problem)
{
    const char *pattern = request->options[OPTION_FILE];
    const cpmfs_t *fs = &chart->fs;
    bool chosen[2 * HARD_MAX_ENTRIES] = {false};
    if (!pattern) {
        return true;
    }
    if (choose_files(fs->files, fs->file_count, pattern, request->user, chosen) == 0 &&
        choose_files(fs->deleted, fs->deleted_count, pattern, ANY_USER, chosen + fs->file_count) ==
            0) {
        return FAIL(problem, "nothing matches %s", pattern);
    }
    long index = 0;
    while (!chosen[index]) {
        index++;
    }
    chart_pick(chart, chart_file(chart, index));
    return true;
}

static bool write_picture(const request_t *request, const image_operand_t *operand,
                          const chart_t *chart, problem_t *problem)
{
    const char *path = request->options[OPTION_OUTPUT], *slash = strrchr(operand->path, '/');
    map_png_draw_t *draw = (map_png_draw_t *)module_function("inspector", "map_png_draw", problem);
    if (!draw) {
        return false;
    }
    buffer_t png = {0};
    problem_t cause = {"out of memory"};
    bool written =
        draw(&operand->file.image, slash ? slash + 1 : operand->path, colouring_of(request, chart),
             chart_file_index(chart, chart->picked), &png) &&
        host_file_replace(path, png.bytes, png.size, &cause);
    buffer_free(&png);
    return written || FAIL(problem, "%s: %s", path, cause.text);
}

static bool wants_colour(void)
{
    const char *refusal = getenv("NO_COLOR"), *terminal = getenv("TERM");
    return isatty(STDOUT_FILENO) && !(refusal && *refusal) && terminal &&
           strcmp(terminal, "dumb") != 0;
}

static int describe(const request_t *request, image_operand_t *operand, json_t *report,
                    problem_t *problem)
{
    const image_t *image = &operand->file.image;
    const char *picture = request->options[OPTION_OUTPUT];
    operand_warn(operand);
    chart_t *chart = chart_new(image->disk, operand->is_cpm ? &image->format : NULL);
    bool done = (chart || FAIL(problem, "out of memory")) && pick_file(request, chart, problem) &&
                (!picture || write_picture(request, operand, chart, problem));
    if (done && request->options[OPTION_JSON]) {
        add_chart(report, image, chart);
    } else if (done && !picture) {
        print_map(operand->path, chart, colouring_of(request, chart), wants_colour());
    }
    chart_free(chart);
    return done ? STATUS_SUCCESS : STATUS_FAILURE;
}

/* The map is drawn from the chart, while that is at hand. */
static void print_nothing(const json_t *report)
{
    (void)report;
}

static int run(const request_t *request)
{
    const char *picture = request->options[OPTION_OUTPUT];
    const char *extension = picture ? strrchr(picture, '.') : NULL;
    if (picture && !(extension && strcasecmp(extension, ".png") == 0)) {
        return request_misuse(request, "the picture's name must end in .png");
    }
    if (picture && host_file_is_same(picture, request->arguments[0])) {
        return request_misuse(request, "%s is the image itself", picture);
    }
    return report_on_images(request, &(reporter_t){NEED_DISK, describe, print_nothing});
}

const subcommand_t map_command = {
    .name = "map",
    .arguments = "IMAGE",
    .summary = "draw the disk, sector by sector",
    .details =
        "Draw every sector in its physical place, marked by what it is for and by its faults.\n"
        "The map goes to the terminal, or with -o to a PNG file. --file shows one file's\n"
        "sectors and the order in which they are read.\n",
    .examples = "  cobra80 disk map games.imd\n"
                "  cobra80 disk map --health games.imd -o games.png\n"
                "  cobra80 disk map --file PIP.COM games.imd\n",
    .options = TAKES(OPTION_JSON) | TAKES(OPTION_OUTPUT) | TAKES(OPTION_HEALTH) |
               TAKES(OPTION_FILE) | TAKES(OPTION_USER),
    .least = 1,
    .most = 1,
    .run = run,
};
