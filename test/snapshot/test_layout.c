/* Every later cobra80 must read a version 1 snapshot. One is written here number by number, with no
 * help from today's structures, and its digest shows that it is, byte for byte, what the first
 * release wrote. Never change it. Neighbouring fields have different values, so that a swap shows.
 */
#include "bios/snapshot.h"
#include "test/support/support.h"

#include <string.h>
#include <zlib.h>

enum { NOW = 1000000, FIRST_LIMIT = 200 };

static const char DIGEST[] = "608d60432d46b61ee56c8b9c3d887399ffa1e4707e4d7287f81c7924653f28ef";

static computer_t computer;
static snapshot_t snapshot;
static buffer_t old;

static void put_numbers(const uint64_t *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        uint64_t rest = numbers[i];
        for (; rest > 0x7F; rest >>= 7) {
            buffer_append_byte(&old, (uint8_t)(rest | 0x80));
        }
        buffer_append_byte(&old, (uint8_t)rest);
    }
}

#define PUT(...)                                                                                   \
    put_numbers((const uint64_t[]){__VA_ARGS__},                                                   \
                sizeof((const uint64_t[]){__VA_ARGS__}) / sizeof(uint64_t))

static void put_zeros(size_t count)
{
    buffer_fill(&old, 0, count);
}

static void put_text(const char *string)
{
    PUT(strlen(string));
    buffer_append(&old, string, strlen(string));
}

static void put_counting(unsigned first, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        buffer_append_byte(&old, (uint8_t)((first - 1 + i) % FIRST_LIMIT + 1));
    }
}

static void put_media(void)
{
    PUT(1);
    put_text("a.dsk");
    PUT(1, 3, 2, 2, 1);
    put_text("comment");
    put_text("header");
    put_text("trailer");
    put_zeros(36);                                   /* three blank tracks */
    PUT(1, 10, 0, 11, 1, 12, 13, 14, 15, 16, 17, 1); /* a track */
    PUT(2, 3, 4, 0, 1, 9, 128);                      /* its sector */
    buffer_fill(&old, 5, 128);
    PUT(0, 1, 6, 7, 8, 9);
    put_text("surplus");
    PUT(3);
    put_text("folder");
    PUT(0);
    put_text("volume");
    PUT(4, 0);
    buffer_append(&old, "\5\3\0\xFF\x42\xBD", 6); /* the tape */
    put_text("program");
    put_text(" TAIL");
    PUT(3);                                         /* the overshoot */
    PUT(3, 0, 'a', 1, 1, 5, 0, 4, 'b', 0, 1, 0, 4); /* keys */
    PUT(1, 0, 64, 5, 32, 6, 7); /* polling, with a sample of the CPU and memory */
    put_zeros(27);
    PUT(8);
    put_zeros(0xFFFF);
}

static void put_machine(void)
{
    PUT(1, 2, 15, 16, 17, 0, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14); /* the Z80 */
    PUT(1, 0, 1, 0, 0, 1, 0, 0, 2, NOW);
    PUT(2, 1, 1, 2, 3, 4, 0, 1, 5, 6); /* the board, then its RAM and ROMs */
    put_counting(7, 0x1C000);
    PUT(1, 2, 0, 0, 0, 0, 0, 0, 1, 'k', 3, 4, 2, 5, 6, 7, 8, 0, 1, 9, 10, 11, 12); /* keyboard */
    PUT(0, 1, 0, 2, 3, 4, 1);                                                      /* tape */
    PUT(1, 1, 2, 2, 3, 4, 0, 1, 5, 6, 0, 1, 7, 8, 2, 0, 9, 10, 3, 11, 1, 12);      /* serial */
    for (unsigned channel = 0; channel < 4; channel++) {
        PUT(channel, 5, 6, 7, channel % 2, channel == 3 ? NOW + 9 : UINT64_MAX);
    }
    PUT(8, 1, 2);
    for (unsigned unit = 0; unit < 4; unit++) {
        PUT(30 + unit, 31, 32, 33, 34, unit % 2, NOW + 35, 36, unit / 2);
    }
    PUT(1, 2, 1, 2, NOW + 3, 4, 6, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 0, 0, 0, 0, 0); /* the 8272 */
    PUT(9, 7, 5, 10, 0, 2, 11, 0, 1, 12, 13, 14, 15, 16, 17, 18, 19, 1, 0, 1, 20, 21, 2, 22);
    PUT(NOW + 23, NOW + 24, 25, 26, 27, 28, 29);
    put_counting(95, 0x4000);
}

static void put_console(void)
{
    PUT(0); /* the terminal */
    for (unsigned cell = 0; cell < 24 * 80; cell++) {
        PUT('A' + cell / 80, 1, cell % 8, 2);
    }
    PUT(2, 3, 'p', 1, 2, 3, 4, 5, 6, 1, 0);
    for (unsigned column = 0; column < 80; column++) {
        PUT(column == 7);
    }
    PUT(8, 9, 's', 2, 3, 4, 1, 2, 10, 11);
    put_zeros(10);
    PUT(1, 12);
    PUT(13, 1, 14, 15, 16, 1, 4, 3, 17, 18, NOW + 19, 0, 20, 21, 22); /* the screen */
    put_zeros(7);
    PUT(0, 1, 23, 24, 25, 26); /* the keys */
    put_zeros(126);
    PUT(1, 2);
}

static void put_bios(void)
{
    PUT(1, 2, 0xA000, 0xA800, 0xB600, 8, 1, 0, 1, 2, 1, 3, 4, 5, 0, 1, 6, 7); /* the system */
    PUT(1, 9, 0xC000, 0x1000);
    put_counting(79, 0x2000);
    put_console();
    PUT(1, 13, 1, 0, 1, 4, NOW + 10, 11); /* a call */
    PUT(1);                               /* the drives */
    put_text("sample 5in mfm 40x2x10x512 skew=3 reserved=1 block=2048 entries=64 blocks=197 "
             "directory-blocks=1 extents=2 \"A sample\"");
    PUT(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0);
    PUT(12, 13, 14, 15, 1, 0, 3, 16, 17, 0);                /* the selection and the buffer */
    PUT(5, 0, 2, 2, 1, 3, 4, 5, 0, 1, 1, NOW + 18, 19, 20); /* the driver */
    put_zeros(7);
    PUT(9, 8, 21, 0, 0, 0, 0, 0, 0, 3, 22);
    put_counting(71, 0x2000);
    PUT(1, 0, 0, 0, 23, 24, 25, 1, 0, 26, 1, 0, 27);
    PUT(0xF000, 1, 0); /* the computer's own */
}

static void append_field(buffer_t *file, size_t value)
{
    for (unsigned i = 0; i < 4; i++) {
        buffer_append_byte(file, (uint8_t)(value >> 8 * i));
    }
}

/* It is framed as docs/snapshots.md says, so that a change to snapshot_pack cannot hide. */
static buffer_t released_file(void)
{
    static uint8_t packed[1 << 16];
    uLongf size = sizeof packed;
    put_media();
    put_machine();
    put_bios();
    write_file(scratch_path("state"), old.bytes, old.size);
    ck_assert_str_eq(run_shell("", "sha256sum <state").out, text("%s  -\n", DIGEST));
    ck_assert_int_eq(compress(packed, &size, old.bytes, old.size), Z_OK);
    buffer_t file = {0};
    buffer_printf(&file, "cobra80snap\x1A");
    append_field(&file, 1);
    append_field(&file, size);
    append_field(&file, old.size);
    append_field(&file, crc32_z(crc32_z(0, file.bytes, file.size), packed, size));
    buffer_append(&file, packed, size);
    buffer_free(&old);
    return file;
}

/* Frees the file. */
static void load(buffer_t file)
{
    buffer_t state = {0};
    problem_t problem = {0};
    snapshot_free(&snapshot);
    memset(&snapshot, 0, sizeof snapshot);
    memset(&computer, 0, sizeof computer);
    ck_assert(snapshot_unpack(file.bytes, file.size, &state, NULL));
    ck_assert(snapshot_read_state(&snapshot, state.bytes, state.size, NULL));
    const medium_t media[sizeof snapshot.drives / sizeof *snapshot.drives] = {
        {.disk = snapshot.drives[0].disk}};
    computer_init(&computer, &(computer_config_t){.machine.board = BOARD_64K});
    ck_assert_msg(snapshot_restore(&snapshot, media, &computer, &problem), "%s", problem.text);
    buffer_free(&state);
    buffer_free(&file);
}

static buffer_t save(void)
{
    buffer_t state = {0}, file = {0};
    ck_assert(snapshot_write_state(&snapshot, &computer, &state, NULL));
    ck_assert(snapshot_pack(&state, &file, NULL));
    buffer_free(&state);
    return file;
}

static void expect_media(void)
{
    const disk_t *disk = snapshot.drives[0].disk;
    const sector_t *sector = &disk_track(disk, 1, 1)->sectors[0];
    ck_assert_str_eq(snapshot.drives[0].name, "a.dsk");
    ck_assert(snapshot.drives[0].write_protected && snapshot.drives[0].container == CONTAINER_EDSK);
    ck_assert_str_eq(buffer_text(&disk->comment), "comment");
    ck_assert(sector->id.cylinder == 2 && sector->id.head == 3 && sector->id.number == 4);
    ck_assert(sector->flags == (SECTOR_DELETED | SECTOR_ID_ERROR) && sector->data[127] == 5);
    ck_assert_str_eq(buffer_text(&snapshot.drives[1].volume), "volume");
    ck_assert(snapshot.drives[2].kind == SNAPSHOT_AWAITS_BUILT_IN);
    ck_assert_str_eq(snapshot.tail, " TAIL");
    ck_assert(snapshot.overshoot == 3 && snapshot.keys.size == 3 * sizeof(snapshot_key_t));
}

static void expect_machine(const machine_t *machine)
{
    const z80_t *cpu = &machine->cpu;
    const fdc_t *fdc = &machine->fdc;
    ck_assert(cpu->bc == 3 && cpu->pc == 9 && cpu->alt_hl == 14 && cpu->r == 16 && cpu->now == NOW);
    ck_assert(machine->board == BOARD_80K && machine->map == MAP_CPM && machine->last_b == 6);
    ck_assert(machine_peek(machine, 0) == 7 && machine->basic_rom[0] == 111);
    ck_assert(machine->keyboard.chord == 5 && machine->keyboard.native_read_at == 12);
    ck_assert(machine->tape.pulse == 2 && machine->serial.polled_port == 11);
    ck_assert(machine->ctc.channels[3].zero_at == NOW + 9 && machine->ctc.in_service == 2);
    ck_assert(fdc->phase == FDC_PHASE_BYTE_DUE && fdc->units[3].seek_end == 36);
    ck_assert(fdc->transfer.id.number == 14 && fdc->transfer.position == 27);
    ck_assert(fdc->buffer[0] == 95 && machine_drive_last_used(machine, 3) == 31);
}

static void expect_bios(const bios_t *bios)
{
    const terminal_t *terminal = computer_terminal(&computer);
    ck_assert(bios->system.layout.bdos == 0xA800 && bios->system.bytes[0] == 79);
    ck_assert(terminal->cells[23][79].glyph == 'X' && terminal->row == 2 && terminal->column == 3);
    ck_assert(bios->console.screen.cursor_column == 21 && bios->console.queue_count == 2);
    ck_assert(bios->call.entry == BIOS_READ && bios->call.resume_at == NOW + 10);
    ck_assert_str_eq(bios->drives[0].medium.format.name, "sample");
    ck_assert(bios->track == 13 && bios->sector == 14 && bios->dma == 15);
    ck_assert(bios->driver.moved == 22 && bios->driver.data[0] == 71);
    ck_assert(bios->exit_status == 27 && computer.native.table == 0xF000);
}

START_TEST(version_1_loads_and_comes_back_whole_from_the_latest)
{
    load(released_file());
    for (unsigned round = 0; round < 2; round++) {
        expect_media();
        expect_machine(&computer.machine);
        expect_bios(&computer.bios);
        load(save());
    }
    snapshot_free(&snapshot);
}
END_TEST

START_TEST(a_section_of_a_later_release_is_named_as_the_cause)
{
    buffer_t state = {0};
    problem_t problem;
    load(released_file());
    ck_assert(snapshot_write_state(&snapshot, &computer, &state, NULL));
    snapshot_free(&snapshot);
    memset(&snapshot, 0, sizeof snapshot);
    ck_assert_mem_eq(state.bytes, "\x80\0HOST", 6);
    state.bytes[6] = 99;
    ck_assert(!snapshot_read_state(&snapshot, state.bytes, state.size, &problem));
    ck_assert_contains(problem.text, "needs a later release");
    snapshot_free(&snapshot);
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
    tcase_add_test(tests, version_1_loads_and_comes_back_whole_from_the_latest);
    tcase_add_test(tests, a_section_of_a_later_release_is_named_as_the_cause);
    tcase_add_test(tests, the_numbers_of_terminals_and_containers_stay);
}
