#include "test/utilities/samples.h"

#include <string.h>

#define X16 "xxxxxxxxxxxxxxxx"

const script_file_t samples[] = {
    {"T.TXT",
     "one\r\n\ttwo\tTabs here\r\nThree Mixed CASE line that is long\r\n\fpage two\r\nfi\346th\r\n"
     "last" CTRL_Z "junk",
     0},
    {"U.TXT", "alpha\r\nbeta\r\n", 0},
    {"EMPTY.TXT", "", 0},
    {"LF.TXT", "a\nb\n\nc\rd\r\r\ne", 0},
    {"FF.TXT", "ab\fcd\r\nef\r\n\f\r\ngh\r\nij\r\nkl\r\n", 0},
    {"FULL.TXT", X16 X16 X16 X16 X16 X16 X16 "xxxxxxxxxxxxxx\r\n", 0},
    {"BIN.COM", "ab" CTRL_Z "cd", 0},
    {"GOOD.HEX", ":03010000010203F6\r\njunk\r\n:020103000405F1  x\r\n:0000000000\r\n", 0},
    {"BAD.HEX",
     ":03010000010203F6\r\n:020103000405F2\r\n:01010500G0F9\r\n:0101050006F3\r\n:00010000FF\r\n",
     0},
    {"OPEN.HEX", ":03010000010203F6\r\n", 0},
    {"3A:MINE.TXT", "user three\r\n", 0},
    {NULL, NULL, 0},
};

script_file_t random_file(const char *name, size_t size)
{
    uint64_t seed = size;
    buffer_t bytes = {0};
    while (bytes.size < size) {
        buffer_append_byte(&bytes, (uint8_t)random_below(&seed, 256));
    }
    write_file(scratch_path("random"), bytes.bytes, size);
    buffer_free(&bytes);
    return (script_file_t){name, (const char *)read_file(scratch_path("random")).bytes, size};
}

const char *repeated(const char *format, unsigned count)
{
    const char *all = "";
    for (unsigned i = 0; i < count; i++) {
        all = text("%s%s", all, text(format, i));
    }
    return all;
}

void assert_file_equals(const outcome_t *outcome, const char *name, script_file_t wanted)
{
    buffer_t file = outcome_file(outcome, name);
    ck_assert_uint_eq(file.size, wanted.size);
    ck_assert_msg(memcmp(file.bytes, wanted.bytes, wanted.size) == 0, "%s differs", name);
}
