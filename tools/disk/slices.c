#include "tools/disk/slices.h"

#include "tools/disk/describe.h"

#include <stdio.h>
#include <string.h>

static json_t *describe_slice(const image_t *image, unsigned number)
{
    cpmfs_t fs = {0};
    bool is_cpm = image && image->certainty != CERTAINTY_NOT_CPM &&
                  cpmfs_open(&fs, image->disk, &image->format, NULL);
    json_t *slice = json_pack(
        "{si so so ss so so so}", "slice", (int)number, "name",
        string_or_null(image ? image->member : ""), "format",
        string_or_null(is_cpm ? image->format.name : ""), "certainty",
        certainty_name(is_cpm ? image->certainty : CERTAINTY_NOT_CPM), "files",
        number_or_null(is_cpm ? (long)fs.file_count : -1), "free_bytes",
        number_or_null(is_cpm ? (long)cpmfs_free_blocks(&fs) * (long)format_block_size(&fs.format)
                              : -1),
        "label", string_or_null(fs.label.text));
    cpmfs_close(&fs);
    return slice;
}

json_t *describe_slices(const request_t *request, const image_operand_t *operand)
{
    json_t *slices = json_array();
    const image_t *image = &operand->file.image;
    for (unsigned slice = 0; image->slices > 1 && slice < image->slices; slice++) {
        image_file_t other;
        bool opened = image_file_open_beside(
            &other, &operand->file, &(image_choice_t){&request->candidates, request->format, slice},
            NULL);
        json_array_append_new(slices, describe_slice(opened ? &other.image : NULL, slice));
        image_file_close(&other);
    }
    return slices;
}

static void slice_text(const json_t *slice, char *text, size_t size)
{
    const char *name = text_in(slice, has_member(slice, "name") ? "name" : "label");
    long files = number_in(slice, "files");
    int used = snprintf(text, size, "%s%s", name, *name ? ": " : "");
    if (has_member(slice, "format")) {
        snprintf(text + used, size - (size_t)used, "%s%s, %ld file%s, %ldK free",
                 text_in(slice, "format"),
                 strcmp(text_in(slice, "certainty"), "sure") == 0 ? "" : " (a guess)", files,
                 plural((size_t)files), number_in(slice, "free_bytes") / KILOBYTE);
    } else {
        snprintf(text + used, size - (size_t)used, "not formatted, or not CP/M");
    }
}

/* Neighbours that are alike share a line, since a card has hundreds of empty slices. */
void print_slices(const json_t *slices, long shown)
{
    enum { TEXT_SIZE = 400 };
    size_t count = json_array_size(slices);
    if (count > 0) {
        print_field("Slices", "%zu; the rest of this is about slice %ld, and --slice picks another",
                    count, shown);
    }
    for (size_t first = 0, end; first < count; first = end) {
        char text[TEXT_SIZE], next[TEXT_SIZE];
        slice_text(json_array_get(slices, first), text, sizeof text);
        for (end = first + 1; end < count && number_in(json_array_get(slices, first), "files") <= 0;
             end++) {
            slice_text(json_array_get(slices, end), next, sizeof next);
            if (strcmp(text, next) != 0) {
                break;
            }
        }
        if (end - first > 1) {
            print_field("", "%zu-%zu: %s", first, end - 1, text);
        } else {
            print_field("", "%zu: %s", first, text);
        }
    }
}

void warn_of_other_slices(const image_operand_t *operand)
{
    const image_t *image = &operand->file.image;
    if (image->format.each_side && !image->member[0] && image->slice_end == 0) {
        notice("%s: this is only side 0; side 1 is a drive of its own, which --slice 1 picks",
               operand->path);
    } else {
        notice("%s: this is only slice 0 of its %u; `cobra80 disk info` lists them, and --slice "
               "picks one",
               operand->path, image->slices);
    }
}
