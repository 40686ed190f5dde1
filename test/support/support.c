#include "test/support/support.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* Holding on to these keeps the leak checker quiet about them. */
static buffer_t kept;

static void *keep(void *allocation)
{
    if (!allocation) {
        abort();
    }
    buffer_append(&kept, &allocation, sizeof allocation);
    return allocation;
}

static const char *format_text(const char *format, va_list arguments)
{
    char *result = NULL;
    return keep(vasprintf(&result, format, arguments) < 0 ? NULL : result);
}

const char *text(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *result = format_text(format, arguments);
    va_end(arguments);
    return result;
}

void skip_test(const char *what)
{
    printf("skipped: %s, which needs %s\n", getenv("TEST_SUITE"), what);
    fflush(stdout);
    _exit(EXIT_SUCCESS);
}

const char *corpus_path(const char *name)
{
    const char *corpus = getenv("CORPUS");
    char path[PATH_MAX];
    corpus = corpus ? corpus : "../shared";
    if (access(corpus, F_OK) != 0 && !getenv("CORPUS")) {
        skip_test("the reference disks and vectors (../shared or $CORPUS)");
    }
    ck_assert_msg(realpath(text("%s/%s", corpus, name), path), "%s has no %s", corpus, name);
    return text("%s", path);
}

const char *scratch_path(const char *name)
{
    return text("%s/%s", getenv("HOME"), name);
}

const char *build_path(const char *name)
{
    return text("%s/%s", getenv("TEST_BUILD"), name);
}

buffer_t read_file(const char *path)
{
    FILE *file = fopen(path, "rb");
    ck_assert_msg(file, "cannot read %s", path);
    buffer_t contents = {0};
    size_t count;
    do {
        char piece[16384];
        count = fread(piece, 1, sizeof piece, file);
        buffer_append(&contents, piece, count);
    } while (count > 0);
    fclose(file);
    keep(contents.bytes);
    return contents;
}

void write_file(const char *path, const void *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");
    ck_assert_msg(file, "cannot write %s", path);
    ck_assert(size == 0 || fwrite(bytes, size, 1, file) == 1);
    ck_assert_int_eq(fclose(file), 0);
}

const char *scratch_copy(const char *path, const char *name)
{
    buffer_t contents = read_file(path);
    write_file(scratch_path(name), contents.bytes, contents.size);
    return scratch_path(name);
}

run_t run_shell(const char *input, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *command = format_text(format, arguments);
    va_end(arguments);

    /* The three streams lie beside the scratch folder, so that they do not show in it. */
    const char *home = getenv("HOME");
    write_file(text("%s.in", home), input, strlen(input));
    int status = system(text("cd \"$HOME\" && PATH=\"$TEST_BUILD:$PATH\" && (%s\n) "
                             "<\"$HOME.in\" >\"$HOME.out\" 2>\"$HOME.err\"",
                             command));
    buffer_t out = read_file(text("%s.out", home));
    buffer_t err = read_file(text("%s.err", home));
    return (run_t){
        .status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
        .out = buffer_text(&out),
        .err = buffer_text(&err),
        .out_size = out.size,
    };
}

buffer_t assemble(const char *source, const char *name)
{
    run_t run = run_shell(source, "cat >\"$HOME.asm\" && pasmo \"$HOME.asm\" '%s'", name);
    ck_assert_msg(run.status == 0, "pasmo: %s", run.err);
    return read_file(scratch_path(name));
}

uint32_t random_below(uint64_t *seed, uint32_t limit)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(((*seed >> 32) * limit) >> 32);
}

void assert_contains_at(const char *haystack, const char *needle, bool wanted, const char *file,
                        int line)
{
    ck_assert_msg((strstr(haystack, needle) != NULL) == wanted, "%s:%d: \"%s\" is %s:\n%.3000s",
                  file, line, needle, wanted ? "not in" : "in", haystack);
}
