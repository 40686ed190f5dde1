#include "test/utilities/programming.h"

#include <string.h>

enum { KILOBYTE = 1024, DISK_KILOBYTES = 241, DISK_ENTRIES = 64 };

const char *with_crlf(const char *lines)
{
    buffer_t converted = {0};
    for (; *lines; lines++) {
        if (*lines == '\n') {
            buffer_append_byte(&converted, '\r');
        }
        buffer_append_byte(&converted, (uint8_t)*lines);
    }
    const char *kept = text("%s", buffer_text(&converted));
    buffer_free(&converted);
    return kept;
}

static bool is_banner(const char *line)
{
    return strstr(line, "ASSEMBLER - VER") || strstr(line, "DDT VERS") ||
           strstr(line, "H USE FACTOR");
}

static const char *take_line(const char **rest)
{
    size_t length = strcspn(*rest, "\n");
    const char *line = text("%.*s", (int)length, *rest);
    *rest += length + ((*rest)[length] == '\n');
    return line;
}

static void assert_same_lines(const char *theirs, const char *ours)
{
    for (unsigned number = 1; *theirs || *ours; number++) {
        const char *their_line = take_line(&theirs);
        const char *our_line = take_line(&ours);
        if (strcmp(their_line, our_line) != 0 && !(is_banner(their_line) && is_banner(our_line))) {
            ck_abort_msg("line %u differs.\nTheirs: %s\nOurs:   %s", number, their_line, our_line);
        }
    }
}

outcome_t assert_same_but_for_banners(script_t script)
{
    outcome_t theirs = run_script(THEIR_COMMANDS, script);
    outcome_t ours = run_script(OURS_ON_THEIR_SYSTEM, script);
    assert_same_lines(theirs.out, ours.out);
    assert_same_files(&theirs, &ours);
    return ours;
}

script_file_t filler_leaving(unsigned kilobytes)
{
    static const char zeros[DISK_KILOBYTES * KILOBYTE];
    return (script_file_t){"B:FILLER", zeros, (DISK_KILOBYTES - kilobytes) * KILOBYTE};
}

const script_file_t *with_entries_left(script_file_t file, unsigned entries)
{
    static script_file_t files[DISK_ENTRIES + 2];
    memset(files, 0, sizeof files);
    files[0] = file;
    for (unsigned i = 1; i <= DISK_ENTRIES - entries; i++) {
        files[i] = (script_file_t){text("B:EMPTY%u", i), "", 0};
    }
    return files;
}
