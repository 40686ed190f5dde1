#include "machine/keyboard.h"

enum {
    COLUMN_MASK = (1 << KEYBOARD_COLUMNS) - 1,
    FRAME = MACHINE_FRAME_TSTATES,
    HALF_FRAME = FRAME / 2,
    SCAN_GAP = 2000, /* a read after this much quiet starts a scan */
    LONGEST_SCAN = 2 * FRAME,
    NATIVE_MEMORY = 3 * FRAME,
    BASIC_WARM_UP = 15 * FRAME, /* it scans while it starts, and then forgets what it saw */
    BUSY_PATIENCE = 2 * MACHINE_HZ,
    RUNNING_PATIENCE = 10 * MACHINE_HZ,
    DEL = 0x7F,
};

#define LONGEST_PAUSE (MACHINE_LATEST / KEYBOARD_QUEUE_SIZE / 4)

/* How long each phase lasts once the guest has seen it. */
typedef struct {
    tstates_t press, release, release_before_repeat, release_after_enter;
} pace_t;

/* A Spectrum ROM tracks two keys, and forgets each five frames after its release. */
static const pace_t paces[] = {
    [KEYBOARD_READER_HOSTED] = {1, 1, 1, 1},
    [KEYBOARD_READER_NATIVE] = {5 * HALF_FRAME, 5 * HALF_FRAME, 6 * FRAME, 15 * FRAME},
    [KEYBOARD_READER_BASIC] = {3 * HALF_FRAME, 5 * HALF_FRAME, 6 * FRAME, 15 * FRAME},
};

static const pace_t *pace_of(keyboard_reader_t reader)
{
    return &paces[reader < KEYBOARD_READER_BASIC ? reader : KEYBOARD_READER_BASIC];
}

void keyboard_init(keyboard_t *keyboard)
{
    *keyboard = (keyboard_t){.seen_at = MACHINE_NEVER};
}

void keyboard_hold(keyboard_t *keyboard, unsigned row, unsigned column, bool down)
{
    if (row < KEYBOARD_ROWS && column < KEYBOARD_COLUMNS) {
        unsigned others = keyboard->held[row] & ~(1U << column);
        keyboard->held[row] = (uint8_t)(others | (unsigned)down << column);
    }
}

static bool enqueue(keyboard_t *keyboard, keystroke_t stroke)
{
    if (keyboard->count == KEYBOARD_QUEUE_SIZE) {
        return false;
    }
    keyboard->queue[(keyboard->first + keyboard->count++) % KEYBOARD_QUEUE_SIZE] = stroke;
    keyboard_advance(keyboard, stroke.queued_at);
    return true;
}

static keystroke_t dequeue(keyboard_t *keyboard)
{
    keystroke_t stroke = keyboard->queue[keyboard->first];
    keyboard->first = (keyboard->first + 1) % KEYBOARD_QUEUE_SIZE;
    keyboard->count--;
    return stroke;
}

bool keyboard_type(keyboard_t *keyboard, unsigned key, tstates_t now)
{
    return !chord_for_key(key) || enqueue(keyboard, (keystroke_t){key, 0, now});
}

bool keyboard_pause(keyboard_t *keyboard, tstates_t length, tstates_t now)
{
    return enqueue(keyboard, (keystroke_t){KEY_NONE, earlier_time(length, LONGEST_PAUSE), now});
}

void keyboard_drop_typed(keyboard_t *keyboard)
{
    keyboard->count = 0;
    keyboard->phase = TYPIST_IDLE;
    keyboard->chord = 0;
    keyboard->seen_at = MACHINE_NEVER;
    keyboard->free_at = 0;
    keyboard->pausing = false;
}

void keyboard_start_at(keyboard_t *keyboard, tstates_t time)
{
    keyboard->start_at = time;
}

bool keyboard_is_typing(const keyboard_t *keyboard)
{
    return keyboard->count > 0 || keyboard->phase != TYPIST_IDLE || keyboard->pausing;
}

tstates_t keyboard_next_activity(const keyboard_t *keyboard)
{
    if (keyboard_is_at_rest(keyboard)) {
        return MACHINE_NEVER;
    }
    bool moves = keyboard->phase != TYPIST_IDLE || keyboard_held_keys(keyboard) != 0;
    return moves ? 0 : later_time(keyboard->free_at, keyboard->start_at);
}

/* A pause runs from the release of the key before it, whether or not the guest looks again. */
void keyboard_advance(keyboard_t *keyboard, tstates_t now)
{
    while (keyboard->phase != TYPIST_PRESSING && keyboard->count > 0 &&
           keyboard->queue[keyboard->first].key == KEY_NONE) {
        keystroke_t stroke = dequeue(keyboard);
        tstates_t start = later_time(keyboard->free_at, stroke.queued_at);
        keyboard->free_at = earlier_time(start + stroke.pause, MACHINE_LATEST);
    }
    keyboard->pausing = now < keyboard->free_at;
}

static uint8_t columns_of(chord_t chord, uint8_t select)
{
    unsigned columns = 0;
    for (unsigned row = 0; chord; row++, chord >>= 8) {
        columns |= select >> row & 1 ? 0 : (unsigned)chord & COLUMN_MASK;
    }
    return (uint8_t)columns;
}

static chord_t next_chord(const keyboard_t *keyboard, keyboard_reader_t reader)
{
    unsigned key = keyboard->count > 0 ? keyboard->queue[keyboard->first].key : KEY_NONE;
    if (reader >= KEYBOARD_READER_BASIC) {
        key = key == '\b' ? DEL : key == '\n' ? '\r' : key;
    }
    return chord_for_key(key);
}

/* A key that comes later, or after a pause, is meant for the program that is running. */
static bool next_key_was_typed_ahead(const keyboard_t *keyboard)
{
    return keyboard->count > 0 && keyboard->free_at <= keyboard->seen_at &&
           keyboard->queue[keyboard->first].queued_at < keyboard->seen_at;
}

static tstates_t release_time(const keyboard_t *keyboard, keyboard_reader_t reader)
{
    const pace_t *pace = pace_of(reader);
    if (reader == KEYBOARD_READER_BUSY_BASIC && keyboard->count > 0) {
        return BUSY_PATIENCE;
    }
    if (chord_to_key(keyboard->chord) == '\r') {
        bool waits = reader == KEYBOARD_READER_RUNNING_BASIC && next_key_was_typed_ahead(keyboard);
        return waits ? RUNNING_PATIENCE : pace->release_after_enter;
    }
    bool repeats = keyboard->chord & next_chord(keyboard, reader) & ~CHORD_SHIFTS;
    return repeats || keyboard->count == 0 ? pace->release_before_repeat : pace->release;
}

static void enter_phase(keyboard_t *keyboard, typist_phase_t phase)
{
    keyboard->phase = phase;
    keyboard->seen_at = MACHINE_NEVER;
}

static void move_fingers(keyboard_t *keyboard, keyboard_reader_t reader, tstates_t now)
{
    bool seen = keyboard->seen_at != MACHINE_NEVER;
    if (keyboard->phase == TYPIST_PRESSING && seen &&
        now >= keyboard->seen_at + pace_of(reader)->press) {
        enter_phase(keyboard, TYPIST_RELEASING);
        keyboard->free_at = now;
    } else if (keyboard->phase == TYPIST_RELEASING && seen &&
               now >= keyboard->seen_at + release_time(keyboard, reader)) {
        enter_phase(keyboard, TYPIST_IDLE);
    }
    keyboard_advance(keyboard, now);
    if (keyboard->phase == TYPIST_IDLE && keyboard->count > 0 && !keyboard->pausing &&
        now >= keyboard->start_at) {
        keyboard->chord = next_chord(keyboard, reader);
        dequeue(keyboard);
        enter_phase(keyboard, TYPIST_PRESSING);
    }
}

static bool starts_scan(const keyboard_t *keyboard, keyboard_reader_t reader, uint8_t select,
                        tstates_t now)
{
    if (reader == KEYBOARD_READER_HOSTED) {
        return now != keyboard->read_at;
    }
    return now - keyboard->read_at > SCAN_GAP || select == keyboard->scan_select ||
           now - keyboard->scan_at > LONGEST_SCAN;
}

/* A program that reads the matrix itself must see each key too, beside the BIOS's scan. */
static keyboard_reader_t slowest_reader(keyboard_t *keyboard, keyboard_reader_t reader,
                                        tstates_t now)
{
    if (reader != KEYBOARD_READER_HOSTED) {
        keyboard->native_read_at = now;
        return reader;
    }
    bool shared = keyboard->native_read_at && now - keyboard->native_read_at < NATIVE_MEMORY;
    return shared ? KEYBOARD_READER_NATIVE : reader;
}

static void notice_basic(keyboard_t *keyboard, keyboard_reader_t reader, tstates_t now)
{
    bool basic = reader >= KEYBOARD_READER_BASIC;
    if (basic && !keyboard->basic_has_read) {
        keyboard->start_at = later_time(keyboard->start_at, now + BASIC_WARM_UP);
    }
    keyboard->basic_has_read = basic;
}

/* A press counts as seen only by a read of its row. */
static bool sees_phase(const keyboard_t *keyboard, uint8_t select)
{
    return keyboard->phase == TYPIST_RELEASING ||
           columns_of(keyboard->chord & ~CHORD_SHIFTS, select);
}

uint8_t keyboard_read_as(keyboard_t *keyboard, keyboard_reader_t reader, uint8_t select,
                         tstates_t now)
{
    keyboard_reader_t slowest = slowest_reader(keyboard, reader, now);
    notice_basic(keyboard, reader, now);
    if (starts_scan(keyboard, reader, select, now)) {
        keyboard->scan_select = select;
        keyboard->scan_at = now;
        move_fingers(keyboard, slowest, now);
    }
    keyboard->read_at = now;
    if (keyboard->seen_at == MACHINE_NEVER && sees_phase(keyboard, select)) {
        keyboard->seen_at = now;
    }
    chord_t typed = keyboard->phase == TYPIST_PRESSING ? keyboard->chord : 0;
    return keyboard_read_held(keyboard, typed, select);
}

uint8_t keyboard_read_held(const keyboard_t *keyboard, chord_t extra, uint8_t select)
{
    chord_t down = extra;
    for (unsigned row = 0; row < KEYBOARD_ROWS; row++) {
        down |= keyboard->held[row] * CHORD_KEY(row, 0);
    }
    return columns_of(down, select) ^ COLUMN_MASK;
}

uint8_t keyboard_read(keyboard_t *keyboard, uint8_t select, tstates_t now)
{
    return keyboard_read_as(keyboard, KEYBOARD_READER_HOSTED, select, now);
}

void keyboard_archive(keyboard_t *keyboard, archive_t *archive)
{
    archive_begin(archive, "KEYB", 1);
    ARCHIVE_ARRAY(archive, keyboard->held);
    ARCHIVE(archive, keyboard->count, KEYBOARD_QUEUE_SIZE);
    for (unsigned i = 0; i < keyboard->count; i++) {
        keystroke_t *stroke = &keyboard->queue[(keyboard->first + i) % KEYBOARD_QUEUE_SIZE];
        ARCHIVE(archive, stroke->key, KEY_NONE);
        ARCHIVE(archive, stroke->pause, LONGEST_PAUSE);
        ARCHIVE(archive, stroke->queued_at, MACHINE_LATEST);
    }
    ARCHIVE(archive, keyboard->phase, TYPIST_RELEASING);
    ARCHIVE(archive, keyboard->chord, UINT64_MAX);
    ARCHIVE(archive, keyboard->seen_at, MACHINE_NEVER);
    ARCHIVE(archive, keyboard->free_at, MACHINE_LATEST);
    ARCHIVE(archive, keyboard->start_at, MACHINE_NEVER);
    ARCHIVE(archive, keyboard->pausing, 1);
    ARCHIVE(archive, keyboard->basic_has_read, 1);
    ARCHIVE(archive, keyboard->scan_select, UINT8_MAX);
    ARCHIVE(archive, keyboard->scan_at, MACHINE_LATEST);
    ARCHIVE(archive, keyboard->read_at, MACHINE_LATEST);
    ARCHIVE(archive, keyboard->native_read_at, MACHINE_LATEST);
    archive_end(archive);
}
