/* The input is a .tap file. It is played to a listener, who must hear its bytes. */
#include "machine/tape.h"
#include "test/fuzz/fuzz.h"

#include <string.h>

enum { POLL = 50, LONGEST_ZERO = 1200, SHORTEST_PILOT = 2000, SYNC_PULSES = 2, MOST_BLOCKS = 3 };

typedef struct {
    tape_t tape;
    tstates_t now;
} player_t;

static tstates_t hear_pulse(player_t *player)
{
    tstates_t start = player->now;
    bool level = player->tape.level;
    player->now = player->tape.pulse_end;
    tape_listen(&player->tape, player->now);
    REQUIRE(!player->tape.playing || tape_level(&player->tape, player->now) != level);
    return player->now - start;
}

static uint8_t hear_byte(player_t *player)
{
    unsigned byte = 0;
    for (int bit = 0; bit < 8; bit++) {
        tstates_t length = hear_pulse(player);
        REQUIRE(hear_pulse(player) == length);
        byte = byte << 1 | (length > LONGEST_ZERO);
    }
    return (uint8_t)byte;
}

static void check_archive(player_t *player)
{
    buffer_t saved = {0};
    archive_t archive = archive_for_saving(&saved);
    tape_archive(&player->tape, &archive, player->now);
    tape_rewind(&player->tape);
    archive = archive_for_loading(saved.bytes, saved.size);
    tape_archive(&player->tape, &archive, player->now);
    REQUIRE(!archive.failed);
    buffer_free(&saved);
}

static void hear_block(player_t *player, feed_t block)
{
    tape_t *tape = &player->tape;
    for (size_t start = tape->block; !tape->playing && tape->block == start;) {
        player->now += POLL;
        tape_listen(tape, player->now);
    }
    if (block.size == 0) {
        return;
    }
    while (hear_pulse(player) >= SHORTEST_PILOT) {
        REQUIRE(tape_is_playing(tape, player->now));
    }
    hear_pulse(player);
    check_archive(player);
    for (size_t i = 0; i < block.size; i++) {
        REQUIRE(hear_byte(player) == block.bytes[i]);
    }
    hear_pulse(player);
    REQUIRE(!tape->playing);
}

/* A snapshot may name any position on the tape. */
static void play_from_anywhere(tape_t *tape, feed_t feed)
{
    archive_t archive = archive_for_loading(feed.bytes, feed.size);
    tape_archive(tape, &archive, MACHINE_HZ);
    if (!archive.failed) {
        tape_listen(tape, 2 * (tstates_t)MACHINE_HZ);
        REQUIRE(tape->block <= tape->size);
    }
}

void fuzz_one(feed_t feed)
{
    player_t player = {0};
    problem_t problem = {0};
    if (!tape_insert(&player.tape, feed.bytes, feed.size, &problem)) {
        REQUIRE(problem.text[0] && !player.tape.bytes);
        return;
    }
    feed_t block = feed;
    for (unsigned i = 0; i < MOST_BLOCKS && feed.size > 0; i++) {
        size_t length = take_word(&feed);
        block = take_bytes(&feed, length);
        REQUIRE(block.size == length);
        hear_block(&player, block);
    }
    play_from_anywhere(&player.tape, block);
}

void fuzz_seeds(void)
{
    buffer_t seed = {0};
    APPEND(&seed, 19, 0, 0, 3, 's', 'c', 'r', 'e', 'e', 'n', ' ', ' ', ' ', ' ', 2, 0, 0, 0x40, 0,
           0x80, 0xCD, 4, 0, 0xFF, 1, 2, 0xFC);
    add_seed(&seed);
    APPEND(&seed, 0, 0, 7, 0, 2, 1, 1, 9, 5, 5, 3);
    add_seed(&seed);
}
