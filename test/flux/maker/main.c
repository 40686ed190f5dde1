/* make_capture IMAGE REVOLUTIONS [scratched] >FILE.scp
 * Makes a flux capture of a disk, with a good drive's jitter, for the benchmark and for the
 * manual's pictures. A scratched one is worse towards the hub, and has a blemish across several
 * tracks. */
#include "images/image.h"
#include "test/flux/captures.h"
#include "tools/session/files.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static wear_t wear_of(const disk_t *disk, unsigned cylinder, bool is_scratched)
{
    double cell = disk->media == MEDIA_8_INCH ? 1000 : 2000,
           depth = (double)cylinder / disk->cylinders;
    wear_t wear = {.seed = 1, .jitter = cell / 40};
    double nearness = 1 - fabs(depth - 0.3) / 0.16;
    if (is_scratched) {
        wear.jitter += cell * depth / 25;
        wear.shift = cell * depth / 8;
        wear.wobble = 1;
    }
    if (is_scratched && nearness > 0) {
        wear.blemish_from = 0.2 + depth / 2;
        wear.blemish_to = wear.blemish_from + 0.05;
        wear.blemish = cell * (0.08 + 0.16 * nearness);
        wear.dropouts = 2;
    }
    return wear;
}

int main(int argc, char **argv)
{
    buffer_t bytes = {0}, file = {0};
    problem_t problem = {"usage: make_capture IMAGE REVOLUTIONS [scratched]"};
    image_t image;
    if (argc < 3 || !host_file_read(argv[1], DISK_MAX_BYTES, &bytes, &problem) ||
        !image_open(&image, bytes.bytes, bytes.size, NULL, NULL, &problem)) {
        fprintf(stderr, "%s\n", problem.text);
        return EXIT_FAILURE;
    }
    const disk_t *disk = image.disk;
    for (unsigned i = 0; i < disk->cylinders * disk->heads; i++) {
        unsigned cylinder = i / disk->heads, head = i % disk->heads;
        wear_t wear = wear_of(disk, cylinder, argc > 3);
        wear.revolutions = (unsigned)strtoul(argv[2], NULL, 10);
        capture_add_scp(&file, 2 * cylinder + head, capture_track(disk, cylinder, head, wear));
    }
    bool written = !file.failed && fwrite(file.bytes, 1, file.size, stdout) == file.size;
    image_close(&image);
    buffer_free(&bytes);
    buffer_free(&file);
    return written ? EXIT_SUCCESS : EXIT_FAILURE;
}
