#include "roms/utilities/asm/files.h"

#include "roms/utilities/runtime/console.h"
#include "roms/utilities/runtime/parse.h"

enum { SOURCE_BUFFER = 8 * RECORD_SIZE, OUTPUT_BUFFER = 6 * RECORD_SIZE };

static const char NAME_ERROR[] = "SOURCE FILE NAME ERROR\n";
static const char WRITE_ERROR[] = "OUTPUT FILE WRITE ERROR";

stream_t source_file, hex_file, listing_file;
stream_t *output;

static uint8_t source_buffer[SOURCE_BUFFER];
static uint8_t hex_buffer[OUTPUT_BUFFER], listing_buffer[OUTPUT_BUFFER];

_Noreturn void abandon(const char *cause)
{
    put_text(cause);
    fail("\nEND OF ASSEMBLY\n");
}

static void name_file(fcb_t *fcb, char letter, const char *type, const char *other_letters)
{
    copy_file_name(fcb, &default_fcb, type);
    if (letter == ' ') {
        return;
    }
    if ((uint8_t)(letter - 'A') >= DRIVE_COUNT && !is_one_of(letter, other_letters)) {
        fail(NAME_ERROR);
    }
    fcb->drive = (uint8_t)(letter - 'A' + 1);
}

void name_files(void)
{
    if (has_wildcard(&default_fcb)) {
        fail(NAME_ERROR);
    }
    name_file(&source_file.fcb, default_fcb.name[NAME_SIZE], "ASM", "");
    name_file(&hex_file.fcb, default_fcb.name[NAME_SIZE + 1], "HEX", "Z");
    name_file(&listing_file.fcb, default_fcb.name[NAME_SIZE + 2], "PRN", "XZ");
}

void rewind_source(void)
{
    if (!stream_open_text(&source_file, source_buffer, SOURCE_BUFFER)) {
        fail("NO SOURCE FILE PRESENT\n");
    }
}

static void create_output(stream_t *stream, uint8_t *buffer)
{
    if (stream->fcb.drive <= DRIVE_COUNT && !stream_create(stream, buffer, OUTPUT_BUFFER)) {
        fail("NO DIRECTORY SPACE\n");
    }
}

void create_outputs(void)
{
    create_output(&listing_file, listing_buffer);
    create_output(&hex_file, hex_buffer);
}

static void close_output(stream_t *stream)
{
    if (stream->fcb.drive <= DRIVE_COUNT && !stream_close(stream)) {
        abandon(WRITE_ERROR);
    }
}

void close_outputs(void)
{
    close_output(&listing_file);
    close_output(&hex_file);
}

void write_char(char c)
{
    uint8_t drive = output->fcb.drive;
    if (drive == TO_CONSOLE) {
        put_char(c);
    } else if (drive != TO_NOWHERE && !stream_put(output, c)) {
        abandon(WRITE_ERROR);
    }
}

void write_newline(void)
{
    write_char('\r');
    write_char('\n');
}
