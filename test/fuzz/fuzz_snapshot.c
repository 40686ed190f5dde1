/* A snapshot is too large to mutate well, and has a CRC. So the input is mostly a recipe: which
 * good state to start from, and which of its numbers to change. Whatever loads is then run. */
#include "bios/snapshot.h"
#include "test/fuzz/computers.h"

#include <string.h>

enum { RECIPE, WHOLE_STATE, WHOLE_FILE, MODES };
enum { SET_BYTE, SET_NUMBER, INSERT, REMOVE, CHANGES };
enum { MOMENTS = 4, STATES = COMPUTER_KINDS * MOMENTS, MOST_CHANGES = 12, MORE_BITS = 0x80 };
enum { MOMENT_LENGTH = 70001, RUN_LENGTH = 80000, RATE = 8000 };

/* Most of a state is memory and sectors, where any byte is as good as another. So no change goes
 * into the middle of a stretch that repeats itself. */
typedef struct {
    buffer_t bytes;
    buffer_t places; /* of uint32_t */
} state_t;

static void find_places(state_t *state)
{
    enum { LONGEST_PERIOD = 4, MARGIN = 96 };
    const uint8_t *bytes = state->bytes.bytes;
    for (uint32_t at = 0; at < state->bytes.size; at++) {
        bool is_plain =
            at >= MARGIN + LONGEST_PERIOD && at + MARGIN <= state->bytes.size &&
            memcmp(bytes + at - MARGIN, bytes + at - MARGIN - LONGEST_PERIOD, 2 * MARGIN) == 0;
        if (!is_plain) {
            buffer_append(&state->places, &at, sizeof at);
        }
    }
}

/* At rest, or at some point of a command that uses the disk. */
static void set_scene(computer_t *computer, unsigned moment)
{
    for (const char *key = moment > 0 ? "SAVE 1 A\r" : ""; *key; key++) {
        computer_input(computer, (input_t){INPUT_GIVE_KEY, (uint8_t)*key});
        run_computer(computer, MOMENT_LENGTH / 8, MOMENT_LENGTH);
    }
    run_computer(computer, (tstates_t)moment * moment * moment * MOMENT_LENGTH, MOMENT_LENGTH);
}

static const state_t *good_state(unsigned index)
{
    static const uint8_t tape[] = {2, 0, 0xFF, 0xFF};
    static state_t states[STATES];
    state_t *state = &states[index];
    if (state->bytes.size > 0) {
        return state;
    }
    rig_t *rig = start_computer(index % COMPUTER_KINDS);
    set_scene(&rig->computer, index / COMPUTER_KINDS);
    static snapshot_t snapshot;
    snapshot = (snapshot_t){0};
    for (unsigned drive = 0; drive < VOLUME_DRIVE; drive++) {
        snapshot.drives[drive] = (snapshot_drive_t){.kind = SNAPSHOT_IMAGE,
                                                    .name = "disk",
                                                    .write_protected = drive == PROTECTED_DRIVE,
                                                    .disk = rig->media[drive].disk};
    }
    snapshot.drives[VOLUME_DRIVE].kind = SNAPSHOT_FOLDER;
    buffer_append(&snapshot.tape, tape, sizeof tape);
    buffer_append(&snapshot.keys, &(snapshot_key_t){{INPUT_TYPE, 'A'}, true},
                  sizeof(snapshot_key_t));
    REQUIRE(snapshot_write_state(&snapshot, &rig->computer, &state->bytes, NULL));
    buffer_free(&snapshot.tape);
    buffer_free(&snapshot.keys);
    find_places(state);
    return state;
}

static void splice(buffer_t *state, size_t at, size_t removed, const buffer_t *added)
{
    size_t rest = state->size - at - removed;
    buffer_fill(state, 0, added->size);
    memmove(state->bytes + at + added->size, state->bytes + at + removed, rest);
    memcpy(state->bytes + at, buffer_text(added), added->size);
    buffer_truncate(state, at + added->size + rest);
}

static size_t number_length(const buffer_t *state, size_t at)
{
    size_t end = at;
    while (end + 1 < state->size && state->bytes[end] & MORE_BITS) {
        end++;
    }
    return end - at + 1;
}

/* Places count from the end, where the computer's numbers are. */
static void change(buffer_t *state, const state_t *good, feed_t *feed)
{
    unsigned kind = take_byte(feed) % CHANGES;
    uint32_t at = 0;
    size_t place = take_word(feed) % (good->places.size / sizeof at);
    memcpy(&at, good->places.bytes + good->places.size - (place + 1) * sizeof at, sizeof at);
    uint8_t value = take_byte(feed);
    if (good->bytes.size - at > state->size) {
        return;
    }
    size_t from = state->size - (good->bytes.size - at);
    buffer_t added = {0};
    if (kind == SET_NUMBER) {
        archive_t archive = archive_for_saving(&added);
        uint64_t number = (uint64_t)take_word(feed) << value % 64;
        archive_number(&archive, value & MORE_BITS ? number - 1 : number, UINT64_MAX);
    } else if (kind != REMOVE) {
        buffer_append_byte(&added, value);
    }
    splice(state, from,
           kind == INSERT     ? 0
           : kind == SET_BYTE ? 1
                              : number_length(state, from),
           &added);
    buffer_free(&added);
}

static void use(computer_t *computer)
{
    static picture_t picture;
    buffer_t text = {0};
    machine_follow_beam(&computer->machine, true);
    machine_listen(&computer->machine, RATE);
    run_computer(computer, RUN_LENGTH, RUN_LENGTH);
    computer_input(computer, (input_t){INPUT_GIVE_KEY, '\r'});
    computer_input(computer, (input_t){INPUT_TYPE, 'A'});
    run_computer(computer, RUN_LENGTH, RUN_LENGTH);
    machine_picture(&computer->machine, &picture);
    terminal_copy_text(computer_terminal(computer),
                       (terminal_span_t){0, TERMINAL_ROWS * TERMINAL_COLUMNS}, &text);
    buffer_free(&text);
    computer_flush(computer);
    computer_input(computer, (input_t){INPUT_POWER_ON, 0});
    run_computer(computer, RUN_LENGTH / 8, RUN_LENGTH);
}

static void load_and_use(feed_t state)
{
    static snapshot_t snapshot;
    static computer_t computer;
    problem_t problem = {0};
    memset(&snapshot, 0, sizeof snapshot);
    bool loaded = snapshot_read_state(&snapshot, state.bytes, state.size, &problem);
    if (loaded) {
        medium_t media[BIOS_DRIVES] = {0};
        for (unsigned i = 0; i < BIOS_DRIVES; i++) {
            const snapshot_drive_t *drive = &snapshot.drives[i];
            media[i] = (medium_t){.disk = drive->disk,
                                  .volume = drive->kind == SNAPSHOT_FOLDER ? blank_volume() : NULL,
                                  .write_protected = drive->write_protected};
        }
        memset(&computer, 0, sizeof computer);
        computer_init(&computer, &(computer_config_t){.machine.board = BOARD_64K});
        loaded = snapshot_restore(&snapshot, media, &computer, &problem);
    }
    if (loaded) {
        use(&computer);
    }
    REQUIRE(loaded || problem.text[0]);
    snapshot_free(&snapshot);
}

static void check_file(feed_t file)
{
    buffer_t state = {0};
    problem_t problem = {0};
    if (snapshot_unpack(file.bytes, file.size, &state, &problem)) {
        load_and_use((feed_t){(const uint8_t *)buffer_text(&state), state.size});
    } else {
        REQUIRE(problem.text[0]);
    }
    buffer_free(&state);
}

void fuzz_one(feed_t feed)
{
    unsigned mode = take_byte(&feed) % MODES;
    if (mode == WHOLE_FILE) {
        check_file(feed);
    } else if (mode == WHOLE_STATE) {
        load_and_use(feed);
    } else {
        const state_t *good = good_state(take_byte(&feed) % STATES);
        buffer_t state = {0};
        buffer_append(&state, good->bytes.bytes, good->bytes.size);
        for (unsigned i = 0; i < MOST_CHANGES && feed.size > 0; i++) {
            change(&state, good, &feed);
        }
        load_and_use((feed_t){state.bytes, state.size});
        buffer_free(&state);
    }
}

void fuzz_seeds(void)
{
    buffer_t seed = {0}, small = {0};
    for (unsigned i = 0; i < STATES; i++) {
        APPEND(&seed, RECIPE, i, i % 2 ? SET_BYTE : SET_NUMBER, 10 * i, 0, 1, 1, 0);
        add_seed(&seed);
    }
    static snapshot_t snapshot;
    snapshot.drives[0] = (snapshot_drive_t){.kind = SNAPSHOT_IMAGE, .disk = disk_new(MEDIA_8_INCH)};
    disk_add_sector(snapshot.drives[0].disk, 0, 0, (sector_id_t){0}, ENCODING_FM, RECORD_SIZE, 0);
    REQUIRE(snapshot_write_state(&snapshot, &start_computer(0)->computer, &small, NULL));
    snapshot_free(&snapshot);
    buffer_truncate(&small, 4 * RECORD_SIZE);
    APPEND(&seed, WHOLE_STATE);
    buffer_append(&seed, small.bytes, small.size);
    add_seed(&seed);
    buffer_t file = {0};
    REQUIRE(snapshot_pack(&small, &file, NULL));
    APPEND(&seed, WHOLE_FILE);
    buffer_append(&seed, file.bytes, file.size);
    add_seed(&seed);
    buffer_free(&file);
    buffer_free(&small);
}
