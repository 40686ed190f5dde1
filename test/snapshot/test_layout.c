/* Snapshots are released: every later cobra80 must read a version 1 file as this one does. The
 * state is built here field by field, and its digest shows that it is, byte for byte, the released
 * one.
 *
 * If this fails, an x_archive function, an enumeration that one stores, or the size of an array has
 * changed. If that was an accident, undo it. If not: add 1 to SNAPSHOT_VERSION, make the archive
 * functions take each older layout by its version, describe the change in docs/snapshots.md, have
 * released_state write each layout, and add the new digest. Never change or remove an older one. */
#include "bios/snapshot.h"
#include "images/notation.h"
#include "test/support/support.h"

#include <string.h>
#include <zlib.h>

enum { NOW = 1000000, FIRST_LIMIT = 200 };

/* SHA-256 of the unpacked state, by version. */
static const char *const DIGESTS[SNAPSHOT_VERSION + 1] = {
    [1] = "608d60432d46b61ee56c8b9c3d887399ffa1e4707e4d7287f81c7924653f28ef",
};

static computer_t computer;
static snapshot_t snapshot;
static unsigned values_given;

/* Neighbouring fields get different values, so that swapping them shows. */
static uint8_t next(void)
{
    return (uint8_t)(values_given++ % FIRST_LIMIT + 1);
}

static void fill(void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        ((uint8_t *)bytes)[i] = next();
    }
}

static void build_board(machine_t *machine)
{
    machine->cpu = (z80_t){.a = 1,
                           .f = 2,
                           .bc = 3,
                           .de = 4,
                           .hl = 5,
                           .ix = 6,
                           .iy = 7,
                           .sp = 8,
                           .pc = 9,
                           .wz = 10,
                           .alt_af = 11,
                           .alt_bc = 12,
                           .alt_de = 13,
                           .alt_hl = 14,
                           .i = 15,
                           .r = 16,
                           .q = 17,
                           .im = 2,
                           .iff1 = true,
                           .after_ei = true,
                           .halted = true,
                           .now = NOW};
    machine->map = MAP_CPM;
    machine->joystick = next();
    machine->ppi_control = next();
    machine->ppi_latch = next();
    machine->powered_at = next();
    machine->power_on_hold = false;
    machine->menu = true;
    machine->last_fe_read = next();
    machine->last_b = next();
    fill(machine->ram, sizeof machine->ram);
    fill(machine->boot_rom, sizeof machine->boot_rom);
    fill(machine->basic_rom, sizeof machine->basic_rom);
    machine->next_event = MACHINE_NEVER;
}

static void build_devices(machine_t *machine)
{
    machine->keyboard = (keyboard_t){.held = {1, 2},
                                     .queue = {{'k', 3, 4}},
                                     .count = 1,
                                     .phase = TYPIST_RELEASING,
                                     .chord = 5,
                                     .seen_at = 6,
                                     .free_at = 7,
                                     .start_at = 8,
                                     .basic_has_read = true,
                                     .scan_select = 9,
                                     .scan_at = 10,
                                     .read_at = 11,
                                     .native_read_at = 12};
    machine->tape =
        (tape_t){.playing = true, .pulse = 2, .pulse_end = 3, .heard_at = 4, .streak = 1};
    machine->serial = (serial_t){.settings = 1,
                                 .to_guest = {.bytes = {2}, .count = 1},
                                 .to_host = {.bytes = {3, 4}, .count = 2},
                                 .host_stopped = true,
                                 .send_at = 5,
                                 .receive_at = 6,
                                 .outgoing = {true, 7, 8, 2},
                                 .incoming = {false, 9, 10, 3},
                                 .polled_port = 11,
                                 .polls = 1,
                                 .polled_at = 12};
    machine->ctc = (ctc_t){.vector = 8, .pending = 1, .in_service = 2};
    for (unsigned i = 0; i < CTC_CHANNELS; i++) {
        machine->ctc.channels[i] =
            (ctc_channel_t){i, 5, 6, 7, i % 2, i == CTC_TIMING ? NOW + 9 : MACHINE_NEVER};
    }
}

static void build_controller(fdc_t *fdc)
{
    *fdc = (fdc_t){
        .specification = {1, 2},
        .polling = true,
        .phase = FDC_PHASE_BYTE_DUE,
        .event_at = NOW + 3,
        .command_time = 4,
        .command = {FDC_READ_DATA, 0, 1, 2, 3, 4, 5, 6, 7},
        .result = {8, 9},
        .command_size = 9,
        .result_size = 7,
        .result_position = 5,
        .data_register = 10,
        .loaded_unit = 2,
        .unload_at = 11,
        .transfer = {.unit = 0,
                     .head = 1,
                     .id = {12, 13, 14, 15},
                     .st0 = 16,
                     .st1 = 17,
                     .st2 = 18,
                     .cylinder_status = 19,
                     .saw_id = true,
                     .to_cpu = true,
                     .give_up_at = 20,
                     .sector_index = 21,
                     .sector_flags = 2,
                     .sectors_done = 22,
                     .byte_at = NOW + 23,
                     .field_end = NOW + 24,
                     .byte_time = 25,
                     .data_delay = 26,
                     .position = 27,
                     .length = 28,
                     .scan_status = 29},
    };
    for (unsigned i = 0; i < FDC_DRIVES; i++) {
        fdc->drives[i] = (drive_t){.cylinder = (uint8_t)(30 + i), .last_used = 31};
        fdc->units[i] = (fdc_unit_t){32, 33, 34, i % 2, NOW + 35, 36, i / 2};
    }
    fill(fdc->buffer, sizeof fdc->buffer);
}

static void build_console(console_t *console)
{
    *console = (console_t){
        .terminal = {.kind = TERMINAL_COBRA,
                     .row = 2,
                     .column = 3,
                     .pen = {'p', 1, 2, 3},
                     .modes = 4,
                     .top = 5,
                     .bottom = 6,
                     .wrap_pending = true,
                     .tab_stops = {[7] = 1},
                     .saved_row = 8,
                     .saved_column = 9,
                     .saved_pen = {'s', 2, 3, 4},
                     .state = 1,
                     .action = 2,
                     .arguments = {10, 11},
                     .argument_count = 1,
                     .marker = 12},
        .serial_settings = 13,
        .started = true,
        .screen = {.font_address = 14,
                   .first_column = 15,
                   .attribute = 16,
                   .coloured = true,
                   .scroll_step = 4,
                   .lines_to_scroll = 3,
                   .undrawn = {17, 18},
                   .next_scroll_at = NOW + 19,
                   .cursor_row = 20,
                   .cursor_column = 21,
                   .under_cursor = {22}},
        .capitals = true,
        .pressed = 23,
        .scanned_at = 24,
        .queue = {25, 26},
        .queue_start = 1,
        .queue_count = 2,
    };
    for (unsigned row = 0; row < TERMINAL_ROWS; row++) {
        for (unsigned column = 0; column < TERMINAL_COLUMNS; column++) {
            console->terminal.cells[row][column] = (terminal_cell_t){'A' + row, 1, column % 8, 2};
        }
    }
}

static void build_bios(bios_t *bios)
{
    const sector_place_t place = {2, 1, {3, 4, 5, 0}, ENCODING_MFM};
    bios->installed = true;
    bios->system = (bios_system_t){.layout = {.kind = SYSTEM_CPM_2,
                                              .ccp = 0xA000,
                                              .bdos = 0xA800,
                                              .bios = 0xB600,
                                              .inverted = true,
                                              .piece_count = 1,
                                              .pieces = {{place, 6, 7}},
                                              .odd_serial = 8},
                                   .follows_disk = true,
                                   .tpa_end = 9,
                                   .work = 0xC000,
                                   .work_size = 0x1000};
    fill(bios->system.bytes, sizeof bios->system.bytes);
    build_console(&bios->console);
    bios->call = (bios_call_t){.active = true,
                               .entry = BIOS_READ,
                               .begun = true,
                               .failed = true,
                               .wait = BIOS_WAITS_TO_SEND,
                               .resume_at = NOW + 10,
                               .progress = 11};
    bios->drives[0].translated = bios->drives[1].changed = bios->drives[2].refreshed = true;
    bios->drive = 12;
    bios->track = 13;
    bios->sector = 14;
    bios->dma = 15;
    bios->buffer = (bios_buffer_t){.valid = true, .drive = 3, .track = 16, .index = 17};
    bios->driver = (floppy_driver_t){.stage = DRIVER_TRANSFERRING,
                                     .drive = 2,
                                     .place = place,
                                     .failures = 1,
                                     .deadline = NOW + 18,
                                     .command = {19, 20},
                                     .command_size = 9,
                                     .command_sent = 8,
                                     .result = {21},
                                     .result_size = 3,
                                     .moved = 22,
                                     .calibrated = {true}};
    fill(bios->driver.data, sizeof bios->driver.data);
    bios->unallocated.drive = 23;
    bios->unallocated.next = 24;
    bios->unallocated.end = 25;
    bios->reader_full = bios->fatal_error = true;
    bios->reader_byte = 26;
    bios->exit_status = 27;
}

static disk_t *build_disk(void)
{
    disk_t *disk = disk_new(MEDIA_5_INCH);
    sector_t *sector = disk_add_sector(disk, 1, 1, (sector_id_t){2, 3, 4, 0}, ENCODING_MFM, 128, 5);
    sector->flags = SECTOR_DELETED | SECTOR_ID_ERROR;
    sector->storage =
        (sector_storage_t){.has_status = true, .status = {6, 7}, .fingerprint = 8, .length = 9};
    buffer_printf(&sector->storage.surplus, "surplus");
    disk->tracks[1][1].storage =
        (track_storage_t){true, 10, ENCODING_FM, 11, true, 12, 13, 14, 15, 16, 17};
    buffer_printf(&disk->comment, "comment");
    buffer_printf(&disk->header, "header");
    buffer_printf(&disk->trailer, "trailer");
    return disk;
}

static void build_surroundings(void)
{
    static const char format[] =
        "sample 5in mfm 40x2x10x512 skew=3 reserved=1 block=2048 entries=64 \"A sample\"";
    static const uint8_t tape[] = {3, 0, 0xFF, 0x42, 0xBD};
    static const snapshot_key_t keys[] = {
        {{INPUT_TYPE, 'a'}, true}, {{INPUT_PAUSE, 5}, false}, {{INPUT_GIVE_KEY, 'b'}, false}};
    snapshot = (snapshot_t){
        .drives = {{SNAPSHOT_IMAGE, "a.dsk", true, CONTAINER_EDSK, build_disk(), {0}},
                   {.kind = SNAPSHOT_FOLDER, .name = "folder"},
                   {.kind = SNAPSHOT_AWAITS_BUILT_IN}},
        .tail = " TAIL",
        .overshoot = 3,
        .keys_scripted = true,
        .last_key = 4,
        .polls = {.waiting = true,
                  .polls = 64,
                  .quiet_since = 5,
                  .sampled_poll = 32,
                  .comparisons = 6,
                  .sampled_cpu = {.a = 7},
                  .sampled_memory = {8}},
    };
    buffer_printf(&snapshot.drives[1].volume, "volume");
    buffer_append(&snapshot.tape, tape, sizeof tape);
    buffer_printf(&snapshot.program, "program");
    buffer_append(&snapshot.keys, keys, sizeof keys);
    medium_t *medium = &computer.bios.drives[0].medium;
    medium->disk = snapshot.drives[0].disk;
    ck_assert(notation_parse(format, strlen(format), &medium->format, NULL));
    computer.machine.tape.bytes = snapshot.tape.bytes;
    computer.machine.tape.size = snapshot.tape.size;
    computer.bios.program.bytes = snapshot.program.bytes;
}

static buffer_t write_state(void)
{
    buffer_t state = {0};
    ck_assert(snapshot_write_state(&snapshot, &computer, &state, NULL));
    snapshot_free(&snapshot);
    return state;
}

static buffer_t built_state(void)
{
    values_given = 0;
    computer_init(&computer, &(computer_config_t){.machine.board = BOARD_80K});
    build_board(&computer.machine);
    build_devices(&computer.machine);
    build_controller(&computer.machine.fdc);
    build_bios(&computer.bios);
    computer.native = (native_t){.table = 0xF000, .waits_for_key = true};
    build_surroundings();
    return write_state();
}

static void expect_released(buffer_t state, unsigned version)
{
    write_file(scratch_path("state"), state.bytes, state.size);
    ck_assert_msg(
        strcmp(run_shell("", "sha256sum <state").out, text("%s  -\n", DIGESTS[version])) == 0,
        "the layout of version %u has changed: see the top of %s", version, __FILE__);
}

static void append_field(buffer_t *file, size_t value)
{
    for (unsigned i = 0; i < 4; i++) {
        buffer_append_byte(file, (uint8_t)(value >> 8 * i));
    }
}

/* The file is framed as docs/snapshots.md says, so that a change to snapshot_pack cannot hide. */
static buffer_t released_state(unsigned version)
{
    static uint8_t packed[1 << 16];
    uLongf size = sizeof packed;
    buffer_t state = built_state();
    expect_released(state, version);
    ck_assert_int_eq(compress(packed, &size, state.bytes, state.size), Z_OK);
    buffer_t file = {0};
    buffer_printf(&file, "cobra80snap\x1A");
    append_field(&file, version);
    append_field(&file, size);
    append_field(&file, state.size);
    append_field(&file, crc32_z(crc32_z(0, file.bytes, file.size), packed, size));
    buffer_append(&file, packed, size);
    buffer_free(&state);
    ck_assert(snapshot_unpack(file.bytes, file.size, &state, NULL));
    buffer_free(&file);
    return state;
}

START_TEST(the_layout_is_the_released_one)
{
    buffer_t state = built_state();
    buffer_t file = {0};
    ck_assert(snapshot_pack(&state, &file, NULL));
    expect_released(state, SNAPSHOT_VERSION);
    buffer_free(&file);
    buffer_free(&state);
}
END_TEST

START_TEST(each_released_version_loads_as_that_state)
{
    buffer_t state = released_state(_i);
    problem_t problem;
    ck_assert(snapshot_read_state(&snapshot, state.bytes, state.size, NULL));
    buffer_free(&state);
    const medium_t media[MACHINE_DRIVES] = {{.disk = snapshot.drives[0].disk}};
    computer_init(&computer, &(computer_config_t){.machine.board = BOARD_64K});
    ck_assert_msg(snapshot_restore(&snapshot, media, &computer, &problem), "%s", problem.text);
    state = write_state();
    expect_released(state, SNAPSHOT_VERSION);
    buffer_free(&state);
}
END_TEST

START_TEST(the_numbers_of_terminals_and_containers_stay)
{
    ck_assert(TERMINAL_ADM3A == 1 && TERMINAL_TELEVIDEO == 2 && TERMINAL_VT52 == 3 &&
              TERMINAL_ANSI == 4);
    ck_assert(CONTAINER_RAW == 0 && CONTAINER_IMD == 1 && CONTAINER_TELEDISK == 4);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_layout_is_the_released_one);
    tcase_add_loop_test(tests, each_released_version_loads_as_that_state, 1, SNAPSHOT_VERSION + 1);
    tcase_add_test(tests, the_numbers_of_terminals_and_containers_stay);
}
