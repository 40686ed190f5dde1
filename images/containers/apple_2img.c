/* 2IMG, of Apple II emulators: a header of 64 bytes that says where a raw image lies in the file.
 * It also names the order of the sectors, but is often wrong, so detection finds that. */
#include "images/containers/reader.h"

enum { AT_KIND = 0x0C, AT_BLOCKS = 0x14, AT_START = 0x18, AT_SIZE = 0x1C, HEADER_SIZE = 64 };
enum { KIND_NIBBLES = 2, PRODOS_BLOCK = 512 };

static bool probe(const image_source_t *source)
{
    return starts_with(source->bytes, source->held, "2IMG");
}

static bool unwrap(const image_source_t *source, wrapping_t *wrapping, problem_t *problem)
{
    const uint8_t *header = source->bytes;
    if (source->held < HEADER_SIZE) {
        return FAIL(problem, "the file ends inside its header");
    }
    if (long_at(header + AT_KIND) == KIND_NIBBLES) {
        return !container_refuse_nibbles(problem);
    }
    /* Some programs leave the start or the size 0. */
    uint32_t start = long_at(header + AT_START) ? long_at(header + AT_START) : HEADER_SIZE;
    uint64_t size = long_at(header + AT_SIZE);
    size = size ? size : (uint64_t)long_at(header + AT_BLOCKS) * PRODOS_BLOCK;
    *wrapping = (wrapping_t){.start = start, .end = size ? start + size : source->size};
    return (start >= HEADER_SIZE && start < source->held) ||
           FAIL(problem, "its header puts the disk at byte %lu", (unsigned long)start);
}

const container_descriptor_t apple_2img_container = {
    .id = CONTAINER_2IMG,
    .name = "2IMG",
    .keyword = "2img",
    .probe = probe,
    .unwrap = unwrap,
};
