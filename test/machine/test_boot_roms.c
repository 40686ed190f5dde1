/* Our boot ROMs, and the original 80K one where the corpus has it. */
#include "images/catalogue.h"
#include "images/cpmfs.h"
#include "images/image.h"
#include "test/machine/board_rig.h"

#include <string.h>

enum { MESSAGE_ROW = 20, GLYPH_HEIGHT = 6 };

static catalogue_t catalogue;
static image_t images[2];
static disk_t *disk;
static cpmfs_t files;
static uint8_t contents[15 * 1024];

static const format_t *format_named(const char *name)
{
    ck_assert(catalogue.count || catalogue_add_builtin(&catalogue, NULL));
    return catalogue_find(&catalogue, name);
}

static void new_disk(const char *format)
{
    uint64_t seed = 1;
    for (size_t i = 0; i < sizeof contents; i++) {
        contents[i] = random_below(&seed, 256);
    }
    disk = format_blank_disk(format_named(format));
    ck_assert(cpmfs_open(&files, disk, format_named(format), NULL));
}

static void add_file(unsigned user, const char *name, size_t size)
{
    ck_assert(cpmfs_write(&files, user, name, contents, size, NULL));
}

static void run_to_address(machine_t *machine, uint16_t address)
{
    static uint8_t stops[0x10000];
    stops[address] = 1;
    machine_set_stops(machine, stops);
    do {
        ck_assert_int_eq(machine_run(machine, 30 * MACHINE_HZ), MACHINE_BREAK);
    } while (machine->map == MAP_STARTUP);
}

static void expect_contents(const machine_t *machine, uint16_t address, size_t size)
{
    uint8_t found[sizeof contents];
    machine_peek_bytes(machine, address, found, size);
    ck_assert_msg(!memcmp(found, contents, size), "the file was not loaded as it is");
}

/* In the ROM each glyph follows its character. */
static char character_at(const machine_t *machine, unsigned row, unsigned column)
{
    uint8_t glyph[GLYPH_HEIGHT], blank[GLYPH_HEIGHT] = {0};
    const uint8_t *screen = machine_screen(machine);
    for (unsigned line = 0; line < GLYPH_HEIGHT; line++) {
        glyph[line] = screen[screen_bitmap_offset(8 * row + line) + column];
    }
    if (!screen[screen_attribute_offset(8 * row) + column] || !memcmp(glyph, blank, sizeof glyph)) {
        return ' ';
    }
    const char *found = memmem(machine->boot_rom, MACHINE_BANK_SIZE, glyph, sizeof glyph);
    return (char)(found ? found[-1] : '?');
}

static void expect_row(const machine_t *machine, unsigned row, const char *expected)
{
    char found[SCREEN_CELLS + 1] = "";
    for (unsigned column = 0; column < SCREEN_CELLS; column++) {
        found[column] = character_at(machine, row, column);
    }
    ck_assert_str_eq(found, text("%-32s", expected));
    ck_assert_int_eq(machine->map, MAP_STARTUP);
}

static const struct {
    const char *name;
    bool mfm;
    unsigned directory_track;
} formats[] = {
    {"ibm-3740", false, 2}, {"junior-5", true, 2}, {"cobra-8", false, 0}, {"cobra-5", true, 0}};

START_TEST(the_64k_rom_starts_sys_com_as_the_original_does)
{
    unsigned kind = _i % 4;
    new_disk(formats[kind].name);
    add_file(_i / 4, "FIRST.TXT", 3000); /* in user 1, it misleads the original's rule */
    add_file(2, "SYS.COM", 128);
    add_file(0, "SYS.COM", sizeof contents);
    machine_t *machine = board_with_our_rom(BOARD_64K, false, NULL);
    machine_insert(machine, kind, disk, true);
    board_type(machine, "b"); /* this is for CP/M, and must not open the menu */
    board_run_for(machine, 0.2);
    ck_assert_uint_gt(machine_drive_last_used(machine, kind), 0);
    run_to_address(machine, 0x100);

    const z80_t *cpu = &machine->cpu;
    expect_contents(machine, 0x100, sizeof contents);
    ck_assert(machine->map == MAP_CPM && machine->port_fe == 0x40);
    ck_assert(cpu->sp == 0xFFFD && cpu->im == 2 && cpu->i == 0xF0 && cpu->iff1);
    ck_assert(machine->ctc.vector == 0 && machine->ctc.channels[0].control == 0xFF);
    ck_assert(!machine_interrupt_due(machine) && !fdc_interrupt(&machine->fdc));
    ck_assert_uint_lt(machine_peek(machine, 0xF001), 0x08);
    ck_assert_uint_eq(machine_peek(machine, 0xF00D), kind);
    ck_assert_int_eq(machine_peek(machine, 0xF020) != 0, formats[kind].mfm);
    ck_assert_uint_eq(machine_peek(machine, 0xF021), formats[kind].directory_track);
    ck_assert_uint_eq(machine->keyboard.count, 1);
}
END_TEST

static void expect_failure(machine_t *machine, const char *message)
{
    board_type(machine, "xd");
    board_run_for(machine, 8);
    expect_row(machine, MESSAGE_ROW, message);
}

START_TEST(the_roms_say_why_they_cannot_boot)
{
    bool small = _i == BOARD_64K;
    machine_t *machine = board_with_our_rom(_i, true, NULL);
    expect_failure(machine, "NO DISK IN ANY DRIVE");
    disk_t *blank = disk_new(MEDIA_5_INCH);
    machine_insert(machine, 3, blank, false);
    expect_failure(machine, "THE DISK IS NOT FORMATTED");
    new_disk("ibm-3740");
    machine_insert(machine, 1, disk, false);
    expect_failure(machine, small ? "NO SYS.COM ON THE DISK" : "NO .SYS FILE ON THE DISK");
    add_file(0, small ? "SYS.COM" : "A.SYS", 0);
    expect_failure(machine, small ? "SYS.COM IS EMPTY" : "THE .SYS FILE IS EMPTY");
    add_file(0, small ? "SYS.COM" : "A.SYS", 4096);
    disk_find_sector(disk, 3, 0, 1)->flags = SECTOR_DATA_ERROR;
    expect_failure(machine, small ? "CANNOT READ SYS.COM" : "CANNOT READ THE .SYS FILE");
    disk_find_sector(disk, 2, 0, 7)->flags = SECTOR_NO_DATA;
    expect_failure(machine, "CANNOT READ THE DIRECTORY");
    disk_free(blank);
}
END_TEST

START_TEST(the_menu_waits_when_it_is_asked_for_or_a_key_is_held)
{
    new_disk("cobra-5");
    machine_t *machine = board_with_our_rom(BOARD_64K, _i, NULL);
    keyboard_hold(&machine->keyboard, 7, 0, !_i);
    machine_insert(machine, 0, disk, false);
    board_run_for(machine, 1);
    keyboard_hold(&machine->keyboard, 7, 0, false);
    expect_row(machine, 17, "  D:DISK  B:BASIC  C:CASSETTE");
    ck_assert_uint_eq(machine_drive_last_used(machine, 0), 0);
    board_type(machine, "b");
    board_run_for(machine, 1);
    expect_row(machine, MESSAGE_ROW, "NO BASIC ROM. INSTALL OPENSE OR");
    expect_row(machine, MESSAGE_ROW + 1, "USE THE BASIC-ROM OPTION");
}
END_TEST

static disk_t *open_corpus_disk(image_t *image, const char *name, const char *format)
{
    buffer_t file = read_file(corpus_path(name));
    const format_t *chosen = format_named(format);
    ck_assert(image_open(image, file.bytes, file.size, &catalogue, chosen, NULL));
    return image->disk;
}

/* With D queued, to choose the disk at its menu. */
static machine_t *start_original_rom(const buffer_t *basic)
{
    cpmfs_t holder;
    buffer_t rom = {0};
    disk_t *source = open_corpus_disk(&images[0], "disks/cobra-cpm.img", "cobra-720");
    ck_assert(cpmfs_open(&holder, source, format_named("cobra-720"), NULL));
    ck_assert(cpmfs_read(&holder, cpmfs_find(&holder, 1, "BOOT80KO.COD"), &rom, NULL));
    machine_t *machine = board_start(
        &(machine_config_t){BOARD_80K, rom.bytes, rom.size, basic->bytes, basic->size, false});
    buffer_free(&rom);
    cpmfs_close(&holder);
    board_type(machine, "d");
    return machine;
}

static machine_t *start_80k(bool original)
{
    static uint8_t bytes[MACHINE_BANK_SIZE] = {0xF3, [MACHINE_BANK_SIZE - 1] = 0x5A};
    buffer_t basic = {.bytes = bytes, .size = sizeof bytes};
    return original ? start_original_rom(&basic) : board_with_our_rom(BOARD_80K, false, &basic);
}

static const char *loader_state(bool original)
{
    machine_t *machine = start_80k(original);
    machine_insert(machine, 1, disk, true);
    run_to_address(machine, 0);
    expect_contents(machine, 0, 3000);
    const z80_t *cpu = &machine->cpu;
    const char *state = text("map %d FE %02X HL %04X", machine->map, machine->port_fe, cpu->hl);
    if (machine->map == MAP_BASIC) {
        return state;
    }
    for (unsigned i = 0; i < CTC_CHANNELS; i++) {
        const ctc_channel_t *channel = &machine->ctc.channels[i];
        state = text("%s %02X/%02X", state, channel->control, channel->constant);
    }
    return text("%s SP %04X I %02X%02X IM %d IFF %d Specify %02X%02X", state, cpu->sp, cpu->i,
                machine->ctc.vector, cpu->im, cpu->iff1, machine->fdc.specification[0],
                machine->fdc.specification[1]);
}

START_TEST(both_80k_roms_leave_a_loader_in_the_same_state)
{
    static const char *const states[] = {
        "map 1 FE 01 HL 0000 FF/01 7F/80 FF/01 03/00 SP FD6F I FFE8 IM 2 IFF 0 Specify BF17",
        "map 1 FE 01 HL 0000 FF/01 7F/00 FF/02 03/00 SP FD6F I FFE8 IM 2 IFF 0 Specify 6F01",
        "map 2 FE 00 HL 0000"};
    unsigned kind = _i % 3;
    new_disk(kind ? "junior-5" : "ibm-3740");
    add_file(1, "OTHER.SYS", 128);
    contents[0] = kind == 2 ? 0xF3 : 0;
    add_file(0, "LOADER.SYS", 3000);
    ck_assert_str_eq(loader_state(_i / 3), states[kind]);
}
END_TEST

/* The games on the surviving disks leave CP/M in this way. */
START_TEST(the_entry_at_0038h_starts_a_program_in_the_basic_map)
{
    buffer_t program = assemble(" ld sp,5000h\n ld hl,9000h\n ld de,1234h\n exx\n ld hl,38h\n"
                                " ld a,0C3h\n out (0FEh),a\n ld r,a\n jp (hl)",
                                "game");
    new_disk("junior-5");
    memcpy(contents, program.bytes, program.size);
    add_file(0, "GAME.SYS", 128);
    machine_t *machine = start_80k(_i);
    machine_insert(machine, 0, disk, true);
    run_to_address(machine, 0x9000);
    ck_assert(machine->map == MAP_BASIC && machine->port_fe == 0);
    ck_assert(machine->cpu.sp == 0x5000 && machine->cpu.de == 0x1234);
    ck_assert_uint_eq(machine_peek(machine, 0x3FFF), 0x5A);
    machine_out(machine, 0xFFFD, FDC_FORMAT); /* a game that selects a sound chip's register */
    ck_assert_uint_eq(machine_in(machine, MACHINE_PORT_FDC_STATUS), 0xD0);
}
END_TEST

static const char *printed(machine_t *machine)
{
    uint8_t bytes[SERIAL_QUEUE_SIZE];
    size_t count = serial_host_take(&machine->serial, bytes, sizeof bytes, machine->cpu.now);
    return text("%.*s", (int)count, (const char *)bytes);
}

/* CTRL/P copies the console to that BIOS's own serial printer. */
static machine_t *boot_860k(bool original, const char *keys)
{
    machine_t *machine = start_80k(original);
    if (!images[1].disk) {
        open_corpus_disk(&images[1], "disks/cobra-860k.dsk", "cobra-860");
    }
    machine_insert(machine, 2, images[1].disk, true);
    board_type(machine, text("\x10%s", keys));
    board_run_for(machine, 15);
    return machine;
}

START_TEST(the_860k_disk_answers_dir_alike_from_both_roms)
{
    static uint8_t from_original[SCREEN_SIZE];
    machine_t *machine = boot_860k(true, "dir\r");
    ck_assert_contains(printed(machine), "A: FARCE    COM : FLYINGSH COM : FREDDY3  COM");
    memcpy(from_original, machine_screen(machine), SCREEN_SIZE);
    unsigned border = machine_border(machine);

    machine = boot_860k(false, "dir\r");
    ck_assert_contains(printed(machine), "A: CHESS3   COM");
    ck_assert_uint_eq(machine_border(machine), border);
    for (unsigned blink = 0; memcmp(from_original, machine_screen(machine), SCREEN_SIZE) != 0;) {
        ck_assert_msg(blink++ < 20, "the pictures differ by more than the cursor's blink");
        board_run_for(machine, 0.1);
    }
}
END_TEST

START_TEST(that_bios_drops_no_key)
{
    static const char keys[] = "Aabb  11\"\"*.?:=the Quick<>";
    ck_assert_contains(printed(boot_860k(false, keys)), keys);
}
END_TEST

START_TEST(that_bios_receives_from_the_serial_line)
{
    static const uint8_t message[] = "Hello\0\xFF\x80";
    buffer_t reader = assemble(" org 100h\n ld sp,1000h\n ld hl,200h\n"
                               "next: push hl\n ld c,3\n call 5\n pop hl\n"
                               " ld (hl),a\n inc hl\n jr next",
                               "reader");
    uint8_t found[sizeof message];
    machine_t *machine = boot_860k(false, "");
    while (!machine->cpu.iff1 || machine->ctc.in_service) {
        machine_run(machine, machine->cpu.now + 1);
    }
    machine_poke_bytes(machine, 0x100, reader.bytes, reader.size);
    machine->cpu.pc = 0x100;
    for (size_t i = 0; i < sizeof message; i++) {
        serial_host_put(&machine->serial, message[i], machine->cpu.now);
    }
    board_run_for(machine, 1);
    machine_peek_bytes(machine, 0x200, found, sizeof found);
    ck_assert_mem_eq(found, message, sizeof message);
    ck_assert_str_eq(printed(machine), "");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_64k_rom_starts_sys_com_as_the_original_does, 0, 8);
    tcase_add_loop_test(tests, the_roms_say_why_they_cannot_boot, BOARD_64K, 3);
    tcase_add_loop_test(tests, the_menu_waits_when_it_is_asked_for_or_a_key_is_held, 0, 2);
    tcase_add_loop_test(tests, both_80k_roms_leave_a_loader_in_the_same_state, 0, 6);
    tcase_add_loop_test(tests, the_entry_at_0038h_starts_a_program_in_the_basic_map, 0, 2);
    tcase_add_test(tests, the_860k_disk_answers_dir_alike_from_both_roms);
    tcase_add_test(tests, that_bios_drops_no_key);
    tcase_add_test(tests, that_bios_receives_from_the_serial_line);
}
