#include "test/fuzz/fuzz.h"

#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *seed_folder;

/* libFuzzer ends a run in good order on SIGUSR1. */
static void stop_fuzzing(int number)
{
    (void)number;
    raise(SIGUSR1);
}

int LLVMFuzzerInitialize(int *count, char ***arguments)
{
    (void)count;
    (void)arguments;
    sigaction(SIGXCPU, &(struct sigaction){.sa_handler = stop_fuzzing}, NULL);
    seed_folder = getenv("FUZZ_SEEDS");
    if (seed_folder) {
        fuzz_seeds();
    }
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    fuzz_one((feed_t){bytes, size});
    return 0;
}

void add_seed(buffer_t *seed)
{
    static unsigned number;
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/seed-%03u", seed_folder, number++);
    FILE *file = fopen(path, "wb");
    REQUIRE(file && fwrite(buffer_text(seed), 1, seed->size, file) == seed->size);
    REQUIRE(fclose(file) == 0);
    buffer_free(seed);
}

void append_word(buffer_t *seed, unsigned word)
{
    APPEND(seed, word & UINT8_MAX, word >> 8 & UINT8_MAX);
}

feed_t take_bytes(feed_t *feed, size_t count)
{
    feed_t taken = {feed->bytes, count < feed->size ? count : feed->size};
    feed->bytes += taken.size;
    feed->size -= taken.size;
    return taken;
}

uint8_t take_byte(feed_t *feed)
{
    return feed->size > 0 ? *take_bytes(feed, 1).bytes : 0;
}

uint16_t take_word(feed_t *feed)
{
    uint8_t low = take_byte(feed);
    return (uint16_t)(low | take_byte(feed) << 8);
}

bool same_bytes(const buffer_t *a, const buffer_t *b)
{
    return a->size == b->size && memcmp(buffer_text(a), buffer_text(b), a->size) == 0;
}

void broken(const char *condition, const char *file, int line)
{
    fprintf(stderr, "%s:%d: this does not hold: %s\n", file, line, condition);
    abort();
}
