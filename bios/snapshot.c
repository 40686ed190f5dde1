/* The state inside a snapshot. Its layout is released: see test/snapshot/test_layout.c. */
#include "bios/snapshot.h"

#include <string.h>

enum { MAX_TAPE = 16 << 20, MAX_PROGRAM = 0x10000, MAX_KEYS = 1 << 22, MAX_COMPUTER = 4 << 20 };
enum { DELETE = 0x7F, UNTAGGED_DRIVES = 4 };

static bool refuse(const archive_t *archive, problem_t *problem)
{
    return FAIL(problem, "%s",
                archive->too_new ? "the snapshot has a part that needs a later release"
                                 : "the snapshot holds a state that no cobra80 can be in");
}

static void archive_text(char *text, size_t room, archive_t *archive)
{
    size_t length = (size_t)archive_number(archive, strnlen(text, room), room - 1);
    archive_bytes(archive, text, length);
}

static void make_harmless(char *name)
{
    for (; *name; name++) {
        if ((unsigned char)*name < ' ' || *name == DELETE || *name == '/') {
            *name = '?';
        }
    }
}

static void archive_drive(snapshot_drive_t *drive, archive_t *archive)
{
    ARCHIVE(archive, drive->kind, SNAPSHOT_AWAITS_BUILT_IN);
    if (drive->kind == SNAPSHOT_EMPTY || drive->kind == SNAPSHOT_AWAITS_BUILT_IN) {
        return;
    }
    archive_text(drive->name, sizeof drive->name, archive);
    ARCHIVE(archive, drive->write_protected, true);
    if (archive->loading) {
        make_harmless(drive->name);
    }
    if (drive->kind == SNAPSHOT_FOLDER) {
        archive_run(archive, &drive->volume, SNAPSHOT_VOLUME_SIZE);
        return;
    }
    ARCHIVE(archive, drive->container, CONTAINER_COUNT - 1);
    if (archive->loading) {
        drive->disk = disk_new(MEDIA_8_INCH);
    }
    if (archive_require(archive, drive->disk != NULL)) {
        disk_archive(drive->disk, archive);
    }
}

static void archive_key(snapshot_key_t *key, archive_t *archive)
{
    input_t *input = &key->input;
    ARCHIVE(archive, input->kind, INPUT_GIVE_KEY);
    archive_require(archive, input->kind != INPUT_HOLD && input->kind != INPUT_RELEASE);
    ARCHIVE(archive, input->value, input->kind == INPUT_PAUSE ? UINT64_MAX : UINT16_MAX);
    ARCHIVE(archive, key->waits_for_guest, true);
}

static void archive_keys(snapshot_t *snapshot, archive_t *archive)
{
    archive_begin(archive, "KEYS", 1);
    buffer_t *keys = &snapshot->keys;
    size_t count = (size_t)archive_number(archive, keys->size / sizeof(snapshot_key_t), MAX_KEYS);
    for (size_t i = 0; i < count && !archive->failed; i++) {
        if (!archive->loading ||
            archive_require(archive, buffer_fill(keys, 0, sizeof(snapshot_key_t)))) {
            archive_key((snapshot_key_t *)(void *)keys->bytes + i, archive);
        }
    }
    ARCHIVE(archive, snapshot->keys_scripted, true);
    ARCHIVE(archive, snapshot->keys_begun, true);
    ARCHIVE(archive, snapshot->last_key, MACHINE_LATEST);
    archive_end(archive);
}

static void archive_surroundings(snapshot_t *snapshot, archive_t *archive)
{
    archive_begin(archive, "HOST", 1);
    size_t drives = archive_count(archive, BIOS_DRIVES, BIOS_DRIVES, UNTAGGED_DRIVES);
    for (size_t drive = 0; drive < drives; drive++) {
        archive_begin(archive, "MEDM", 1);
        archive_drive(&snapshot->drives[drive], archive);
        archive_end(archive);
    }
    archive_run(archive, &snapshot->tape, MAX_TAPE);
    archive_run(archive, &snapshot->program, MAX_PROGRAM);
    archive_text(snapshot->tail, sizeof snapshot->tail, archive);
    ARCHIVE(archive, snapshot->overshoot, MACHINE_FRAME_TSTATES);
    archive_keys(snapshot, archive);
    waiting_archive(&snapshot->polls, archive);
    archive_end(archive);
}

bool snapshot_write_state(snapshot_t *snapshot, computer_t *computer, buffer_t *state,
                          problem_t *problem)
{
    archive_t archive = archive_for_saving(state);
    archive_surroundings(snapshot, &archive);
    computer_archive(computer, &archive);
    return !archive.failed ||
           FAIL(problem, "%s",
                state->failed ? "out of memory" : "the machine is past a snapshot's limits");
}

bool snapshot_read_state(snapshot_t *snapshot, const uint8_t *state, size_t size,
                         problem_t *problem)
{
    archive_t archive = archive_for_loading(state, size);
    archive_surroundings(snapshot, &archive);
    size_t rest = size - archive.position;
    if (!archive_require(&archive, rest > 0 && rest <= MAX_COMPUTER)) {
        return refuse(&archive, problem);
    }
    buffer_append(&snapshot->computer, state + archive.position, rest);
    return !snapshot->computer.failed || FAIL(problem, "out of memory");
}

void snapshot_free(snapshot_t *snapshot)
{
    for (unsigned drive = 0; drive < BIOS_DRIVES; drive++) {
        disk_free(snapshot->drives[drive].disk);
        snapshot->drives[drive].disk = NULL;
        buffer_free(&snapshot->drives[drive].volume);
    }
    buffer_free(&snapshot->tape);
    buffer_free(&snapshot->program);
    buffer_free(&snapshot->keys);
    buffer_free(&snapshot->computer);
}

bool snapshot_restore(const snapshot_t *snapshot, const medium_t media[BIOS_DRIVES],
                      computer_t *computer, problem_t *problem)
{
    bios_t *bios = &computer->bios;
    for (unsigned drive = 0; drive < BIOS_DRIVES; drive++) {
        bios->drives[drive].medium = media[drive];
        machine_insert(&computer->machine, drive, media[drive].disk, media[drive].write_protected);
    }
    bios->program.bytes = snapshot->program.bytes;
    bios->program.size = snapshot->program.size;
    memcpy(bios->program.tail, snapshot->tail, sizeof snapshot->tail);
    archive_t archive = archive_for_loading(snapshot->computer.bytes, snapshot->computer.size);
    if (tape_insert(&computer->machine.tape, snapshot->tape.bytes, snapshot->tape.size, NULL)) {
        computer_archive(computer, &archive);
    }
    return archive_require(&archive, archive.position == archive.size &&
                                         snapshot->overshoot <= computer_now(computer)) ||
           refuse(&archive, problem);
}
