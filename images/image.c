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

bool image_has_slice(unsigned slice, unsigned slices, problem_t *problem)
{
    if (slice > 0 && slices <= 1) {
        return FAIL(problem, "it has no slice %u: it holds one file system", slice);
    }
    return slice == 0 || slice < slices ||
           FAIL(problem, "it has no slice %u: its slices are 0 to %u", slice, slices - 1);
}

static bool open_tracks(image_t *image, image_source_t *source, const image_choice_t *choice,
                        problem_t *problem)
{
    container_remarks_t remarks;
    image->disk =
        container_read_source(image->container, source, choice->slice, &remarks, &image->damage);
    if (!image->disk) {
        return FAIL(problem, "%s", image->damage.text);
    }
    image->note = remarks.note;
    image->slices = remarks.slices;
    image->write_protected = remarks.write_protected;
    image->source = container_describe(image->container)->ranged ? source_share(source) : NULL;
    return choose_format(image, &(specimen_t){.disk = image->disk}, choice->catalogue,
                         choice->format, problem);
}

/* Detection has looked at the first side. The second must bear its format out. */
static bool choose_side(image_t *image, const image_choice_t *choice, problem_t *problem)
{
    image->slices = format_drives(&image->format);
    if (choice->slice != 1 || image->slices == 1) {
        return true;
    }
    image->format = format_of_drive(&image->format, choice->slice);
    candidate_t *chosen = &image->detection.candidates[0], seen;
    if (!detect_score(&(specimen_t){.disk = image->disk}, &image->format, false, &seen)) {
        return out_of_memory(problem);
    }
    chosen->format = image->format;
    chosen->evidence = seen.evidence;
    if (!choice->format && seen.evidence.junk + seen.evidence.faulty > 0) {
        image->certainty = image->detection.certainty = CERTAINTY_GUESS;
        problem_set(&image->detection.verdict,
                    "it is the first side's, and this side has faults in it");
    }
    return true;
}

static bool open_unpacked(image_t *image, image_source_t *source, const image_choice_t *choice,
                          problem_t *problem)
{
    if (source->held == 0) {
        return FAIL(problem, "%s",
                    source->damage.text[0] ? source->damage.text : "the file is empty");
    }
    image->container = container_probe(source);
    bool opened = image->container != CONTAINER_RAW
                      ? open_tracks(image, source, choice, problem)
                      : !container_is_foreign(source, problem) &&
                            source_load(source, DISK_MAX_BYTES, &image->raw_file, problem) &&
                            open_raw(image, choice->catalogue, choice->format, problem);
    image->slice = choice->slice;
    return opened && (image->slices > 1 || choose_side(image, choice, problem)) &&
           image_has_slice(image->slice, image->slices, problem);
}

bool image_open_source(image_t *image, image_source_t *source, const image_choice_t *choice,
                       problem_t *problem)
{
    *image = (image_t){0};
    if (choice->format && !format_validate(choice->format, problem)) {
        return false;
    }
    image_choice_t wanted = *choice;
    wanted.catalogue = choice->catalogue ? choice->catalogue : &NO_CATALOGUE;
    image_source_t *unpacked = NULL;
    if (gzip_recognise(source->bytes, source->held)) {
        source = unpacked = gzip_open(source);
    }
    bool opened = source ? open_unpacked(image, source, &wanted, problem) : out_of_memory(problem);
    if (!opened) {
        image_close(image);
    } else {
        image->packing = source->packing;
        image->gzipped = source->packing && strcmp(source->packing, "gzip") == 0;
        image->damage = source->damage.text[0] ? source->damage : image->damage;
    }
    source_close(unpacked);
    return opened;
}

bool image_open(image_t *image, const uint8_t *bytes, size_t size, const catalogue_t *catalogue,
                const format_t *chosen, problem_t *problem)
{
    image_source_t source = source_of_bytes(bytes, size);
    return image_open_source(image, &source, &(image_choice_t){catalogue, chosen, 0}, problem);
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

void image_retarget(image_t *image, container_t container)
{
    image->container = container;
    image->gzipped = image->write_protected = false;
    image->packing = NULL;
}

bool image_is_writable(const image_t *image, problem_t *reason)
{
    if (image->damage.text[0]) {
        return FAIL(reason, "%s", image->damage.text);
    }
    if (image->packing && !image->gzipped) {
        return FAIL(reason,
                    "images inside %s files are only read; `cobra80 disk convert` makes a copy",
                    image->packing);
    }
    if (image->write_protected) {
        return FAIL(reason, "the image is marked as write-protected; `cobra80 disk convert` makes "
                            "a copy that is not");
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
    image_t fresh = {.container = image->container,
                     .gzipped = image->gzipped,
                     .packing = image->packing,
                     .slice = image->slice,
                     .slices = image->slices};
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
    source_close(image->source);
    *image = (image_t){0};
}
