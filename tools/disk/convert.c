/* The commands that make an image file. */
#include "bios/system_disk.h"
#include "images/loss.h"
#include "tools/disk/capture.h"
#include "tools/session/files.h"

#include <string.h>
#include <sys/stat.h>

int container_for(const request_t *request, const char *path, container_t source,
                  container_t *container)
{
    const char *kind = request->options[OPTION_CONTAINER];
    problem_t problem;
    if (!kind) {
        return container_by_extension(path, source, container, &problem)
                   ? STATUS_SUCCESS
                   : request_misuse(request, "%s: %s, or use --container", path, problem.text);
    }
    if (container_by_keyword(kind, container) && container_is_written(*container)) {
        return STATUS_SUCCESS;
    }
    buffer_t kinds = {0};
    for (const container_descriptor_t *const *row = container_table; *row; row++) {
        if (container_is_written((*row)->id)) {
            buffer_printf(&kinds, "%s%s",
                          kinds.size == 0 ? ""
                          : row[1]        ? ", "
                                          : " or ",
                          (*row)->keyword);
        }
    }
    int status = request_misuse(request, "--container takes %s", buffer_text(&kinds));
    buffer_free(&kinds);
    return status;
}

int store_image(const request_t *request, const char *path, const buffer_t *bytes)
{
    bool force = request->options[OPTION_FORCE];
    struct stat status;
    problem_t problem;
    if (!force && lstat(path, &status) == 0 && !S_ISDIR(status.st_mode)) {
        notice("%s: it already exists; --force replaces it", path);
        return STATUS_FAILURE;
    }
    if (!image_file_store(path, bytes, force, &problem)) {
        notice("%s: %s", path, problem.text);
        return STATUS_FAILURE;
    }
    return STATUS_SUCCESS;
}

static bool encode_lossy(const image_t *image, buffer_t *bytes, problem_t *problem)
{
    if (!container_is_raw(image->container)) {
        return container_write_lossy(image->container, image->disk, bytes) ||
               FAIL(problem, "out of memory");
    }
    return image_encode(image, bytes, problem) || (bytes->size > 0 && !bytes->failed);
}

/* The format that `new` notes in a comment is ours, and no part of the disk. */
static bool comment_is_ours(image_t *image)
{
    buffer_t comment = image->disk->comment;
    image->disk->comment = (buffer_t){0};
    image_record_format(image);
    bool same = strcmp(buffer_text(&comment), buffer_text(&image->disk->comment)) == 0;
    buffer_free(&image->disk->comment);
    image->disk->comment = comment;
    return same;
}

static bool has_trailer(const image_t *image)
{
    uint64_t size = image->source && image->slices <= 1 ? image->source->size - image->wrapper_size
                                                        : image->raw_file.size;
    return size > raw_size(&image->format, image->raw_order);
}

/* A header, a trailer, or framing around the sectors. */
static bool has_raw_extras(const image_t *image)
{
    return image->format.raw_header > 0 || has_trailer(image);
}

/* A file that is a run of records has no tracks to compare. `shortfall` is what encoding said. */
static void find_record_losses(const image_t *source, const image_t *converted,
                               const problem_t *shortfall, buffer_t *lost)
{
    bool keeps_header = converted->container == CONTAINER_RAW && !has_trailer(source);
    if (!container_is_raw(source->container)) {
        buffer_printf(lost,
                      "the tracks and sectors, since it holds only the records, in CP/M's order");
    } else if (!keeps_header && has_raw_extras(source)) {
        buffer_printf(lost, "the bytes of the file that are in no sector");
    }
    if (shortfall->text[0]) {
        buffer_printf(lost, "%sthe marks of damage", lost->size > 0 ? "; " : "");
    }
}

/* Reads the new file back, and appends what it lacks. */
static bool find_losses(const request_t *request, image_t *source, const image_t *converted,
                        const buffer_t *bytes, buffer_t *lost, problem_t *problem)
{
    if (converted->disk->hard || container_describe(converted->container)->wrap) {
        find_record_losses(source, converted, problem, lost);
        return true;
    }
    image_t copy = {0};
    if (converted->container != CONTAINER_RAW) {
        copy.disk = container_read(converted->container, bytes->bytes, bytes->size, problem);
    } else if (!image_open(&copy, bytes->bytes, bytes->size, &request->candidates, &source->format,
                           problem)) {
        return false;
    }
    if (!copy.disk || !image_expand(&copy, problem)) {
        image_close(&copy);
        return false;
    }
    losses_t losses = losses_between(converted->disk, copy.disk);
    if (losses.of[LOSS_COMMENT].count > 0 && comment_is_ours(source)) {
        losses.of[LOSS_COMMENT].count = 0;
    }
    if (losses.of[LOSS_COMMENT].count > 0 &&
        container_describe(converted->container)->is_for_playing) {
        notice("%s has no room for the disk's comment", container_name(converted->container));
        losses.of[LOSS_COMMENT].count = 0;
    }
    bool any = losses_describe(&losses, LOSS_KINDS, "; ", lost);
    if (container_is_raw(source->container) && converted->container != CONTAINER_RAW &&
        has_raw_extras(source)) {
        buffer_printf(lost, "%sthe bytes of the file that are in no sector", any ? "; " : "");
    }
    image_close(&copy);
    return true;
}

static int store_if_allowed(const request_t *request, const char *path, container_t container,
                            const buffer_t *bytes, const buffer_t *lost)
{
    if (lost->size > 0 && !request->options[OPTION_FORCE]) {
        notice("%s: as %s it would lose %s. Nothing was written; --force accepts the loss", path,
               container_name(container), buffer_text(lost));
        return STATUS_FAILURE;
    }
    int status = store_image(request, path, bytes);
    if (status == STATUS_SUCCESS && lost->size > 0) {
        notice("%s: it has lost %s", path, buffer_text(lost));
    }
    return status;
}

int store_copy(const request_t *request, image_operand_t *operand, const char *path)
{
    image_t *source = &operand->file.image;
    image_t converted = *source;
    int status = container_for(request, path, source->container, &converted.container);
    if (status != STATUS_SUCCESS) {
        return status;
    }
    if (host_file_is_same(operand->path, path)) {
        notice("%s: it is the image that is being read; name a new file", path);
        return STATUS_FAILURE;
    }
    image_retarget(&converted, converted.container);
    problem_t problem = {{0}};
    if (source->disk->hard && !container_is_raw(converted.container)) {
        converted.disk = image_tracks(source, &problem);
    }
    if (!converted.disk) {
        notice("%s: %s", path, problem.text);
        return STATUS_FAILURE;
    }
    if (container_is_raw(source->container) && converted.container == CONTAINER_IMD &&
        source->certainty == CERTAINTY_SURE) {
        image_record_format(&converted);
    }
    bool sheds_ids =
        container_describe(source->container)->read_flux && converted.container == CONTAINER_IMD;
    unsigned dropped = sheds_ids ? drop_bad_ids(converted.disk) : 0;
    if (dropped > 0) {
        notice("%s: %u sector%s whose ID has a CRC error %s left out; Extended DSK can hold them",
               path, dropped, plural(dropped), dropped == 1 ? "is" : "are");
    }
    image_file_date(&converted);
    buffer_t bytes = {0}, lost = {0};
    if (encode_lossy(&converted, &bytes, &problem) &&
        find_losses(request, source, &converted, &bytes, &lost, &problem)) {
        status = store_if_allowed(request, path, converted.container, &bytes, &lost);
    } else {
        notice("%s: %s", path, problem.text);
        status = STATUS_FAILURE;
    }
    buffer_free(&bytes);
    buffer_free(&lost);
    if (converted.disk != source->disk) {
        disk_free(converted.disk);
    }
    return status;
}

static int run_convert(const request_t *request)
{
    if (request->count > 2) {
        return merge_captures(request);
    }
    image_operand_t operand;
    problem_t problem;
    if (!operand_open(&operand, request, request->arguments[0], NEED_DISK, &problem)) {
        return STATUS_FAILURE;
    }
    operand_warn(&operand);
    int status = STATUS_FAILURE;
    if (operand.file.image.damage.text[0] && !request->options[OPTION_FORCE]) {
        notice("%s: a copy would no longer show that damage. Nothing was written; --force converts "
               "what could be read",
               operand.path);
    } else {
        status = store_copy(request, &operand, request->arguments[1]);
    }
    operand_close(&operand);
    return status;
}

static bool encode_new(const request_t *request, container_t container, buffer_t *bytes,
                       problem_t *problem)
{
    image_t image;
    if (!image_create(&image, container, request->format, problem)) {
        return false;
    }
    image_file_date(&image);
    bool ok = (!request->options[OPTION_SYSTEM] || system_disk_make_bootable(&image, problem)) &&
              image_encode(&image, bytes, problem);
    image_close(&image);
    return ok;
}

/* Emulators call raw files .dsk too, so that name gets one where Extended DSK will not do. */
static int run_new(const request_t *request)
{
    const char *path = request->arguments[0];
    container_t container;
    if (!request->format) {
        return request_misuse(request, "new needs --format");
    }
    if (request->options[OPTION_SLICE]) {
        return request_misuse(request,
                              "new makes a whole file, and cannot format one slice of a card");
    }
    int status = container_for(request, path, CONTAINER_RAW, &container);
    if (status != STATUS_SUCCESS) {
        return status;
    }
    bool is_dsk = !request->options[OPTION_CONTAINER] && host_file_has_extension(path, ".dsk");
    bool is_raw_dsk = is_dsk && (format_is_hard(request->format) || request->format->gcr);
    buffer_t bytes = {0};
    problem_t problem;
    bool ok = !is_raw_dsk && encode_new(request, container, &bytes, &problem);
    if (!ok && is_dsk) {
        is_raw_dsk = true;
        ok = encode_new(request, CONTAINER_RAW, &bytes, &problem);
    }
    if (!ok) {
        notice("%s: %s", path, problem.text);
    }
    status = ok ? store_image(request, path, &bytes) : STATUS_FAILURE;
    if (status == STATUS_SUCCESS && is_raw_dsk) {
        notice("%s: made as a raw image, since Extended DSK cannot hold format %s", path,
               request->format->name);
    } else if (status == STATUS_SUCCESS && is_dsk) {
        notice("%s: made as Extended DSK; --container raw makes a raw image", path);
    }
    buffer_free(&bytes);
    return status;
}

const subcommand_t convert_command = {
    .name = "convert",
    .arguments = "IN... OUT",
    .summary = "copy an image into another kind of file",
    .details =
        "Copy a disk into the container that OUT's name asks for: .imd, .dsk (Extended DSK),\n"
        ".img (raw), .hfe, .dmk, .jv3, .d88, .ydsk (YAZE), .d64, .d71 or .d81. If anything\n"
        "would be lost, it says what, and writes nothing.\n"
        "--force accepts the loss, and replaces OUT if it exists. Several captures of one\n"
        "disk are merged into the best that they can give.\n",
    .examples = "  cobra80 disk convert games.td0 games.imd\n"
                "  cobra80 disk convert --format kaypro2 games.img games.imd\n"
                "  cobra80 disk convert first.scp second.imd best.imd\n"
                "  cobra80 disk convert --force --container raw games.imd games.dsk\n",
    .options = TAKES(OPTION_FORCE) | TAKES(OPTION_CONTAINER),
    .least = 2,
    .most = ANY_NUMBER,
    .run = run_convert,
};

const subcommand_t new_command = {
    .name = "new",
    .arguments = "--format NAME IMAGE",
    .summary = "make a blank disk, or a system disk",
    .details =
        "Make a freshly formatted disk, in the container that the name asks for: .imd, .dsk\n"
        "(Extended DSK, or raw for a hard disk), .img (raw), or any that convert writes.\n"
        "Only --force replaces a file.\n",
    .examples = "  cobra80 disk new --format ibm-3740 work.imd\n"
                "  cobra80 disk new --format junior-5 --system boot.imd\n",
    .options = TAKES(OPTION_FORCE) | TAKES(OPTION_CONTAINER) | TAKES(OPTION_SYSTEM),
    .least = 1,
    .most = 1,
    .run = run_new,
};
