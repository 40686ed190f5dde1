#include "images/image.h"

#include "images/altair.h"
#include "images/label.h"

#include <stdlib.h>
#include <string.h>

static const catalogue_t NO_CATALOGUE = {0};

static bool out_of_memory(problem_t *problem)
{
    return FAIL(problem, "out of memory");
}

/* The sectors of a raw file. They are in `plain`, which the caller frees, if they were framed. */
static specimen_t raw_specimen(const buffer_t *file, buffer_t *plain)
{
    altair_t altair;
    if (altair_recognise(file->bytes, file->size, &altair)) {
        altair_unframe(&altair, file->bytes, file->size, plain);
        file = plain;
    }
    return (specimen_t){.bytes = (const uint8_t *)buffer_text(file), .size = file->size};
}

static bool take_choice(const specimen_t *specimen, const format_t *chosen, detection_t *detection)
{
    *detection = (detection_t){.count = 1, .certainty = CERTAINTY_SURE};
    problem_set(&detection->verdict, "it was named by the user");
    return detect_score(specimen, chosen, false, &detection->candidates[0]);
}

static bool choose_format(image_t *image, const specimen_t *specimen, const catalogue_t *catalogue,
                          const format_t *chosen, problem_t *problem)
{
    detection_t *detection = &image->detection;
    format_t recorded;
    bool has_label = !chosen && label_read(specimen, catalogue, &recorded);
    if (chosen ? !take_choice(specimen, chosen, detection)
               : !detect_format(specimen, catalogue, has_label ? &recorded : NULL, detection)) {
        return out_of_memory(problem);
    }
    image->certainty = detection->certainty;
    if (detection->count > 0) {
        image->format = detection->candidates[0].format;
        image->raw_order = detection->candidates[0].raw_order;
        return true;
    }
    return detect_geometry(specimen, catalogue, &image->format) ||
           FAIL(problem,
                "not a disk image: it has no known signature, no CP/M directory, and no floppy's "
                "size (%zu bytes)",
                specimen->size);
}

/* Tools leave off the unused end of an image. A file is cut only if something is seen to be lost.
 */
static void judge_length(image_t *image, size_t size)
{
    const format_t *format = &image->format;
    const evidence_t *evidence = &image->detection.candidates[0].evidence;
    size_t whole = raw_size(format, image->raw_order);
    image->damage = image->note = (problem_t){0};
    if (size > whole) {
        problem_set(&image->note, "%zu bytes follow the last track, and are kept", size - whole);
    } else if (size < whole && (evidence->missing > 0 || evidence->unreadable > 0 ||
                                (size - format->raw_header) % RECORD_SIZE != 0)) {
        size_t track_size = (size_t)format->sectors * format->sector_size;
        problem_set(&image->damage,
                    "the file is cut short: it has %zu of the %zu bytes of format %s, so %zu of "
                    "its %u tracks are missing or incomplete",
                    size, whole, format->name, (whole - size + track_size - 1) / track_size,
                    format_tracks(format));
    } else if (size < whole) {
        problem_set(&image->note, "the file ends %zu bytes early; the rest is taken as blank",
                    whole - size);
    }
}

static bool open_raw(image_t *image, const catalogue_t *catalogue, const format_t *chosen,
                     problem_t *problem)
{
    buffer_t plain = {0};
    specimen_t specimen = raw_specimen(&image->raw_file, &plain);
    bool opened = image->raw_file.failed || plain.failed
                      ? out_of_memory(problem)
                      : choose_format(image, &specimen, catalogue, chosen, problem);
    if (opened) {
        judge_length(image, specimen.size);
        image->disk = raw_read(specimen.bytes, specimen.size, &image->format, image->raw_order,
                               image->damage.text[0] == 0);
        opened = image->disk || out_of_memory(problem);
    }
    buffer_free(&plain);
    return opened;
}

static bool open_unpacked(image_t *image, const uint8_t *bytes, size_t size,
                          const catalogue_t *catalogue, const format_t *chosen, problem_t *problem)
{
    if (size == 0) {
        return FAIL(problem, "the file is empty");
    }
    image->container = container_recognise(bytes, size);
    if (image->container == CONTAINER_RAW) {
        buffer_append(&image->raw_file, bytes, size);
        return open_raw(image, catalogue, chosen, problem);
    }
    image->disk = container_read(image->container, bytes, size, &image->damage);
    if (!image->disk) {
        return FAIL(problem, "%s", image->damage.text);
    }
    return choose_format(image, &(specimen_t){.disk = image->disk}, catalogue, chosen, problem);
}

bool image_open(image_t *image, const uint8_t *bytes, size_t size, const catalogue_t *catalogue,
                const format_t *chosen, problem_t *problem)
{
    *image = (image_t){.gzipped = gzip_recognise(bytes, size)};
    if (chosen && !format_validate(chosen, problem)) {
        return false;
    }
    buffer_t unpacked = {0};
    problem_t unpacking = {0};
    bool opened = !image->gzipped || gzip_unpack(bytes, size, &unpacked, &unpacking) ||
                  FAIL(problem, "%s", unpacking.text);
    opened = opened && open_unpacked(image, image->gzipped ? unpacked.bytes : bytes,
                                     image->gzipped ? unpacked.size : size,
                                     catalogue ? catalogue : &NO_CATALOGUE, chosen, problem);
    buffer_free(&unpacked);
    if (!opened) {
        image_close(image);
    } else if (unpacking.text[0]) {
        image->damage = unpacking;
    }
    return opened;
}

static void label_new_disk(image_t *image)
{
    if (image->container == CONTAINER_IMD) {
        label_write_comment(image->disk, &image->format);
    } else if (!image->format.standard) {
        label_write_mark(image->disk, &image->format);
    }
}

bool image_create(image_t *image, container_t container, const format_t *format, problem_t *problem)
{
    *image = (image_t){.container = container, .format = *format, .certainty = CERTAINTY_SURE};
    if (!format_validate(format, problem)) {
        return false;
    }
    image->disk = format_blank_disk(format);
    if (!image->disk) {
        return out_of_memory(problem);
    }
    label_new_disk(image);
    return true;
}

static bool encode_raw(const image_t *image, buffer_t *file, problem_t *problem)
{
    const buffer_t *old = &image->raw_file;
    altair_t altair = altair_usual(image->format.sectors);
    bool framed =
        old->size > 0 ? altair_recognise(old->bytes, old->size, &altair) : image->format.raw_framed;
    buffer_append(file, old->bytes, old->size);
    if (!framed) {
        return raw_write(image->disk, &image->format, image->raw_order, file, problem);
    }
    buffer_t plain = {0};
    altair_unframe(&altair, old->bytes, old->size, &plain);
    bool whole = raw_write(image->disk, &image->format, image->raw_order, &plain, problem);
    altair_frame(&altair, &plain, file);
    file->failed = file->failed || plain.failed;
    buffer_free(&plain);
    altair_t seen;
    if (!altair_recognise(file->bytes, file->size, &seen) || seen.sectors != altair.sectors) {
        return FAIL(problem,
                    "format %s does not fit the Altair's frames, though an IMD can hold it",
                    image->format.name);
    }
    return whole;
}

bool image_encode(const image_t *image, buffer_t *out, problem_t *problem)
{
    if (image->container != CONTAINER_RAW) {
        return container_write(image->container, image->disk, out, problem);
    }
    buffer_t file = {0};
    bool whole = encode_raw(image, &file, problem);
    out->failed = out->failed || file.failed;
    buffer_append(out, file.bytes, file.size);
    buffer_free(&file);
    return out->failed ? out_of_memory(problem) : whole;
}

bool image_is_writable(const image_t *image, problem_t *reason)
{
    if (image->damage.text[0]) {
        return FAIL(reason, "%s", image->damage.text);
    }
    if (image->gzipped || !container_is_written(image->container)) {
        return FAIL(reason, "%s images are only read; `cobra80 disk convert` makes an IMD of it",
                    image->gzipped ? "gzipped" : container_name(image->container));
    }
    if (image->certainty == CERTAINTY_NOT_CPM) {
        return FAIL(reason, "it is not a CP/M disk; to write on it, name a format with --format");
    }
    if (image->certainty == CERTAINTY_GUESS) {
        bool is_listed = image->detection.candidates[0].origin <= ORIGIN_CATALOGUE;
        return FAIL(
            reason, "its format (%s) is a guess: %s; to write on it, %s", image->format.name,
            image->detection.verdict.text,
            is_listed
                ? "confirm it with --format"
                : "save it with `cobra80 disk info --diskdef`, then use --diskdefs and --format");
    }
    return true;
}

/* A raw image is examined as bytes, since its sectors are only the present format's idea. */
typedef struct {
    specimen_t specimen;
    buffer_t file, plain;
} present_t;

static bool present_open(present_t *present, const image_t *image)
{
    *present = (present_t){.specimen.disk = image->disk};
    if (image->container == CONTAINER_RAW) {
        encode_raw(image, &present->file, NULL);
        present->specimen = raw_specimen(&present->file, &present->plain);
    }
    return !present->file.failed && !present->plain.failed;
}

static void present_close(present_t *present)
{
    buffer_free(&present->file);
    buffer_free(&present->plain);
}

bool image_rank(const image_t *image, const catalogue_t *catalogue, detection_t *detection)
{
    present_t present;
    bool ranked =
        present_open(&present, image) &&
        detect_format(&present.specimen, catalogue ? catalogue : &NO_CATALOGUE, NULL, detection);
    present_close(&present);
    return ranked;
}

bool image_score(const image_t *image, const format_t *format, candidate_t *candidate)
{
    present_t present;
    bool scored = present_open(&present, image) && format_validate(format, NULL) &&
                  detect_score(&present.specimen, format, true, candidate);
    present_close(&present);
    return scored;
}

static bool lay_afresh(image_t *image, const format_t *format, problem_t *problem)
{
    image_t fresh = {.container = CONTAINER_RAW, .gzipped = image->gzipped};
    /* What a cut file lacks is no loss here; what the guest has formatted otherwise would be. */
    bool whole = encode_raw(image, &fresh.raw_file, problem) || image->damage.text[0];
    if (!whole || !open_raw(&fresh, &NO_CATALOGUE, format, problem)) {
        image_close(&fresh);
        return false;
    }
    /* Drives point at the disk_t, so the new tracks move into the old one. */
    disk_t old = *image->disk;
    *image->disk = *fresh.disk;
    *fresh.disk = old;
    image->disk->revision = old.revision;
    disk_free(fresh.disk);
    fresh.disk = image->disk;
    buffer_free(&image->raw_file);
    *image = fresh;
    return true;
}

bool image_set_format(image_t *image, const format_t *format, problem_t *problem)
{
    if (!format_validate(format, problem)) {
        return false;
    }
    const format_t wanted = *format;
    if (image->container == CONTAINER_RAW) {
        return lay_afresh(image, &wanted, problem);
    }
    image_t changed = *image;
    if (!choose_format(&changed, &(specimen_t){.disk = image->disk}, &NO_CATALOGUE, &wanted,
                       problem)) {
        return false;
    }
    *image = changed;
    return true;
}

static bool same_tracks(const format_t *a, const format_t *b)
{
    return a->heads == b->heads && a->cylinders == b->cylinders && a->sectors == b->sectors &&
           a->sector_size == b->sector_size && raw_size(a, RAW_LOGICAL) == raw_size(b, RAW_LOGICAL);
}

void image_adopt_format(image_t *image, const format_t *format)
{
    if (!same_tracks(&image->format, format)) {
        buffer_free(&image->raw_file);
        image->raw_order = RAW_LOGICAL;
    }
    image->format = *format;
    /* Files speak for themselves, and a mere change of view must not touch the disk. */
    candidate_t seen;
    if (detect_score(&(specimen_t){.disk = image->disk}, format, false, &seen) &&
        seen.evidence.misfits == 0 && seen.evidence.unused == format->dpb.drm + 1U &&
        seen.evidence.stray == 0) {
        label_new_disk(image);
    }
}

void image_record_format(image_t *image)
{
    label_write_comment(image->disk, &image->format);
}

void image_close(image_t *image)
{
    if (image->disk) {
        disk_free(image->disk);
    }
    buffer_free(&image->raw_file);
    *image = (image_t){0};
}
