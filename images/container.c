#include "images/container.h"

#include "images/containers/reader.h"
#include "images/loss.h"
#include "images/uniform.h"

#include <string.h>
#include <strings.h>

enum { RATE_8_INCH = 500, RATE_5_INCH = 250 };

/* An MFM track at 250 kbit/s, with 5% for a slow spindle, and the least that frames a sector. An
 * FM byte takes twice the room. */
enum { SMALL_TRACK_BYTES = 6560, MFM_FRAMING = 62, FM_FRAMING = 33 };
enum { LEAST_8_INCH_CYLINDERS = 70, MOST_8_INCH_CYLINDERS = 78 };

const container_descriptor_t *container_describe(container_t container)
{
    const container_descriptor_t *const *row = container_table;
    while ((*row)->id != container && row[1]) {
        row++;
    }
    return *row;
}

const char *container_name(container_t container)
{
    return container_describe(container)->name;
}

const char *container_keyword(container_t container)
{
    return container_describe(container)->keyword;
}

bool container_is_raw(container_t container)
{
    return !container_describe(container)->read;
}

bool container_is_written(container_t container)
{
    return container == CONTAINER_RAW || container_describe(container)->write ||
           container_describe(container)->wrap;
}

bool container_by_keyword(const char *keyword, container_t *container)
{
    const container_descriptor_t *const *row = container_table;
    while (*row && strcmp((*row)->keyword, keyword) != 0) {
        row++;
    }
    *container = *row ? (*row)->id : CONTAINER_RAW;
    return *row != NULL;
}

static bool answers_to(const container_descriptor_t *descriptor, const char *extension)
{
    size_t length = strlen(extension);
    const char *at = container_is_written(descriptor->id) ? descriptor->extensions : NULL;
    for (; at; at = strchr(at + 1, '.')) {
        if (strcspn(at, " ") == length && strncasecmp(at, extension, length) == 0) {
            return true;
        }
    }
    return false;
}

bool container_by_extension(const char *path, container_t present, container_t *container,
                            problem_t *problem)
{
    const char *dot = strrchr(path, '.');
    const char *extension = dot && !strchr(dot, '/') ? dot : ".imd";
    *container = present;
    for (size_t i = 0; !answers_to(container_describe(*container), extension); i++) {
        if (!container_table[i]) {
            return FAIL(problem, "%s files cannot be written; end the name in .imd, .dsk or .img",
                        extension);
        }
        *container = container_table[i]->id;
    }
    return true;
}

container_t container_probe(const image_source_t *source)
{
    const container_descriptor_t *const *row = container_table;
    while ((*row)->probe && !(*row)->probe(source)) {
        row++;
    }
    return (*row)->id;
}

container_t container_recognise(const uint8_t *bytes, size_t size)
{
    image_source_t source = source_of_bytes(bytes, size);
    return container_probe(&source);
}

bool container_trailer_matters(const disk_t *disk)
{
    const buffer_t *trailer = &disk->trailer;
    return trailer->size > 0 && !is_uniform(trailer->bytes, trailer->size) &&
           !dsk_trailer_is_offsets(disk);
}

unsigned container_stated_rate(const disk_t *disk)
{
    static const unsigned rates[] = {250, 300, 500, 1000};
    unsigned best = 0, best_votes = 0;
    for (size_t r = 0; r < sizeof rates / sizeof rates[0]; r++) {
        unsigned votes = 0;
        for (unsigned i = 0; i < disk->cylinders * disk->heads; i++) {
            const track_t *track = &disk->tracks[i / disk->heads][i % disk->heads];
            votes += track->count > 0 && track->storage.rate == rates[r];
        }
        if (votes > best_votes) {
            best = rates[r];
            best_votes = votes;
        }
    }
    return best;
}

unsigned container_usual_rate(const disk_t *disk)
{
    unsigned rate = container_stated_rate(disk);
    return rate ? rate : disk->media == MEDIA_8_INCH ? RATE_8_INCH : RATE_5_INCH;
}

/* In MFM bytes. Sectors with errors may overlap others, as copy protection, and are left out. */
static size_t room_needed(const track_t *track)
{
    size_t room = 0;
    for (unsigned i = 0; i < track->count; i++) {
        const sector_t *sector = &track->sectors[i];
        if (!(sector->flags & (SECTOR_DATA_ERROR | SECTOR_ID_ERROR))) {
            room += sector->encoding == ENCODING_FM ? 2 * (sector->size + FM_FRAMING)
                                                    : sector->size + MFM_FRAMING;
        }
    }
    return room;
}

media_t container_infer_media(const disk_t *disk)
{
    unsigned formatted = 0, too_long = 0, well_filled = 0, cylinders = 0;
    for (unsigned i = 0; i < disk->cylinders * disk->heads; i++) {
        size_t room = room_needed(&disk->tracks[i / disk->heads][i % disk->heads]);
        formatted += room > 0;
        too_long += room > SMALL_TRACK_BYTES;
        well_filled += room > SMALL_TRACK_BYTES * 2 / 3;
        cylinders = room > 0 ? i / disk->heads + 1 : cylinders;
    }
    if (2 * too_long > formatted) {
        return MEDIA_8_INCH;
    }
    if (container_stated_rate(disk) < RATE_8_INCH) {
        return MEDIA_5_INCH;
    }
    /* Tracks that just fill the smaller disk, and not 77 of them, belie the stated rate. */
    bool has_77_tracks = cylinders >= LEAST_8_INCH_CYLINDERS && cylinders <= MOST_8_INCH_CYLINDERS;
    return !has_77_tracks && too_long == 0 && 2 * well_filled > formatted ? MEDIA_5_INCH
                                                                          : MEDIA_8_INCH;
}

static void read_tracks(container_t container, reader_t *reader)
{
    const container_descriptor_t *descriptor = container_describe(container);
    image_source_t *source = reader->source;
    buffer_t whole = {0};
    if (!descriptor->read || !descriptor->probe(source)) {
        (void)DAMAGE(reader, "it has no signature that tells its tracks");
    } else if (descriptor->ranged || source->held == source->size) {
        descriptor->read(reader);
    } else if (source_load(source, DISK_MAX_BYTES, &whole, &reader->damage)) {
        reader->bytes = whole.bytes;
        reader->size = whole.size;
        descriptor->read(reader);
    }
    buffer_free(&whole);
}

static bool formatted_range(const disk_t *disk, unsigned *first, unsigned *last)
{
    bool any = false;
    for (unsigned i = 0; i < disk->cylinders * disk->heads; i++) {
        if (disk->tracks[i / disk->heads][i % disk->heads].count > 0) {
            *last = i / disk->heads;
            *first = any ? *first : *last;
            any = true;
        }
    }
    return any;
}

disk_t *container_read(container_t container, const uint8_t *bytes, size_t size, problem_t *problem)
{
    image_source_t source = source_of_bytes(bytes, size);
    source.name = container_describe(container)->extensions; /* some are known partly by name */
    return container_read_source(container, &source, 0, NULL, problem);
}

disk_t *container_read_source(container_t container, image_source_t *source, unsigned slice,
                              container_remarks_t *remarks, problem_t *problem)
{
    reader_t reader = {.source = source,
                       .slice = slice,
                       .bytes = source->bytes,
                       .size = source->held,
                       .disk = disk_new(MEDIA_5_INCH)};
    disk_t *disk = reader.disk;
    if (!disk) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    read_tracks(container, &reader);
    unsigned first = 0, last = 0;
    bool damaged = reader.damage.text[0] != '\0';
    bool usable = formatted_range(disk, &first, &last) || (!damaged && disk->cylinders > 0);
    if (reader.refused || !usable) {
        problem_set(problem, "this %s image cannot be read: %s", container_name(container),
                    damaged ? reader.damage.text : "it has no tracks");
        disk_free(disk);
        return NULL;
    }
    if (damaged) {
        problem_set(problem, "%s. Tracks %u-%u were read", reader.damage.text, first, last);
    } else {
        problem_set(problem, "%s", "");
    }
    if (remarks) {
        *remarks = (container_remarks_t){reader.note, reader.slices, reader.write_protected,
                                         reader.slice_start, reader.slice_end};
    }
    disk->media = container_infer_media(disk);
    disk->revision = 0;
    return disk;
}

bool container_write_lossy(container_t container, const disk_t *disk, buffer_t *out)
{
    const container_descriptor_t *descriptor = container_describe(container);
    if (!descriptor->write) {
        return false;
    }
    descriptor->write(disk, out);
    return !out->failed;
}

bool container_write(container_t container, const disk_t *disk, buffer_t *out, problem_t *problem)
{
    if (!container_describe(container)->write) {
        return FAIL(problem, "%s files cannot be written%s", container_name(container),
                    container_is_raw(container) ? " without a format" : "");
    }
    size_t start = out->size;
    if (!container_write_lossy(container, disk, out)) {
        return FAIL(problem, "out of memory");
    }
    disk_t *copy = container_read(container, out->bytes + start, out->size - start, problem);
    bool whole = copy != NULL;
    if (copy) {
        losses_t losses = losses_between(disk, copy);
        buffer_t lost = {0};
        if (losses_describe(&losses, LOSS_SURPLUS, ", ", &lost)) {
            whole = FAIL(problem, "as %s it would lose %s", container_name(container),
                         buffer_text(&lost));
        }
        buffer_free(&lost);
        disk_free(copy);
    }
    if (!whole) {
        buffer_truncate(out, start);
    }
    return whole;
}
