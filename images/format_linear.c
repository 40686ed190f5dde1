/* Formats that are one run of records, as hard disks have. */
#include "images/format.h"

/* The most that any floppy holds, and the most sectors that any has on a track. */
enum { MOST_FLOPPY_BYTES = 2880 << 10, MOST_FLOPPY_SECTORS = 96 };

bool format_fits_tracks(const format_t *format)
{
    return format->cylinders <= DISK_MAX_CYLINDERS && format->dpb.dsm < FORMAT_MAX_BLOCKS &&
           format->dpb.drm < FORMAT_MAX_ENTRIES;
}

bool format_is_linear(const format_t *format)
{
    format_t unshifted = *format;
    unshifted.shift = 0;
    return format_is_regular(&unshifted) && !format->each_side && !format->inverted &&
           !format->raw_framed && !format->raw_alternates;
}

bool format_is_hard(const format_t *format)
{
    uint64_t size = format->raw_header +
                    (uint64_t)format_tracks(format) * format->sectors * format->sector_size;
    return !format_fits_tracks(format) ||
           (format_is_linear(format) &&
            (size > MOST_FLOPPY_BYTES || format->sectors > MOST_FLOPPY_SECTORS));
}

bool format_set_linear(format_t *format, unsigned sector_size, uint64_t track_size,
                       uint64_t reserved_size, const file_system_t *wanted, problem_t *problem)
{
    enum { LONGEST_TRACK = FORMAT_MAX_RECORDS * RECORD_SIZE, MOST_FM_TRACK = 26 * RECORD_SIZE };
    uint64_t size = reserved_size + (uint64_t)wanted->blocks * wanted->block_size;
    if (sector_size == 0 || sector_size > FORMAT_MAX_SECTOR_SIZE) {
        sector_size = RECORD_SIZE;
    }
    if (track_size == 0 || track_size > LONGEST_TRACK ||
        track_size / sector_size > FORMAT_MAX_SECTORS || size / track_size >= HARD_MAX_CYLINDERS) {
        track_size = FORMAT_MAX_SECTORS * sector_size < LONGEST_TRACK
                         ? FORMAT_MAX_SECTORS * sector_size
                         : LONGEST_TRACK;
    }
    if (size / track_size >= HARD_MAX_CYLINDERS || reserved_size / track_size > UINT16_MAX) {
        return FAIL(problem, "it is larger than any disk that CP/M can have");
    }
    format->media = MEDIA_8_INCH;
    format->encoding = track_size <= MOST_FM_TRACK ? ENCODING_FM : ENCODING_MFM;
    format->cylinders = (unsigned)((size + track_size - 1) / track_size);
    format->heads = format->first_id[0] = format->first_id[1] = 1;
    if (format->cylinders > DISK_MAX_CYLINDERS && format->cylinders <= 2 * DISK_MAX_CYLINDERS &&
        format->cylinders % 2 == 0) {
        format->cylinders /= 2; /* as two sides, it fits the model of tracks */
        format->heads = 2;
    }
    format->sector_size = sector_size;
    format->sectors = (unsigned)(track_size / sector_size);
    format->shift = (unsigned)(reserved_size % track_size / sector_size);
    skew_from_factor(format->skew, format->sectors, 1);
    file_system_t fs = *wanted;
    fs.reserved_tracks = (unsigned)(reserved_size / track_size);
    return format_set_file_system(format, &fs, problem);
}
