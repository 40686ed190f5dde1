/* The 8272 as the CTC and the CPU see it, and whole runs that must not depend on who is looking. */
#include "bios/floppy_driver.h"
#include "test/fdc/floppy_rig.h"
#include "test/machine/board_rig.h"

#include <string.h>

enum { RESULTS = 0x0800, SOURCE = 0x1000, COPY = 0x2000, TRACK_BYTES = 26 * 128 };

static disk_t *disk;

static machine_t *start_track_program(board_t board)
{
    machine_t *machine =
        board_with_program(board, (const char *)read_file("test/machine/track.asm").bytes);
    uint64_t seed = 1;
    for (unsigned i = 0; i < TRACK_BYTES; i++) {
        machine_poke(machine, SOURCE + i, random_below(&seed, 256));
    }
    disk = floppy_disk(MEDIA_8_INCH, ENCODING_MFM, 1, 8, 3, 1);
    machine_insert(machine, 0, disk, false);
    return machine;
}

START_TEST(z80_code_formats_writes_and_reads_a_track)
{
    static const uint8_t expected[4][8] = {
        {0x20, 1}, {0, 0, 0, 1, 0, 27, 0}, {0, 0, 0, 2, 0, 1, 0}, {0, 0, 0, 2, 0, 1, 0}};
    uint8_t results[sizeof expected], source[TRACK_BYTES], copy[TRACK_BYTES];
    machine_t *machine = start_track_program(_i);
    board_run_to_trap(machine);
    machine_peek_bytes(machine, RESULTS, results, sizeof results);
    machine_peek_bytes(machine, SOURCE, source, sizeof source);
    machine_peek_bytes(machine, COPY, copy, sizeof copy);
    ck_assert_mem_eq(results, expected, sizeof expected);
    ck_assert_mem_eq(copy, source, sizeof source);
    ck_assert_mem_eq(disk_find_sector(disk, 1, 0, 26)->data, source + 25 * 128, 128);
    ck_assert_uint_gt(machine_drive_last_used(machine, 0), machine->cpu.now - 1000);
    ck_assert_uint_eq(machine_drive_last_used(machine, 1), 0);
}
END_TEST

static void send(machine_t *machine, const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        machine_out(machine, 0xFD, bytes[i]);
    }
}

/* Channel 0 counts the rising edges of INT, down from 256. */
static machine_t *start_counting_edges(void)
{
    machine_t *machine = board_with_program(BOARD_64K, " nop");
    machine_insert(machine, 0, floppy_standard_disk(), false);
    machine_out(machine, 0xE3, 0x57);
    machine_out(machine, 0xE3, 0);
    return machine;
}

static unsigned edges(machine_t *machine)
{
    return (uint8_t)-machine_in(machine, 0xE3);
}

START_TEST(int_is_low_after_reset_and_rises_for_a_seek_to_the_same_cylinder)
{
    machine_t *machine = start_counting_edges();
    ck_assert(!fdc_interrupt(&machine->fdc));
    ck_assert_uint_eq(machine_next_event(machine), MACHINE_NEVER);
    for (unsigned seek = 1; seek <= 2; seek++) {
        send(machine, (uint8_t[]){FDC_SEEK, 0, 0}, 3);
        ck_assert_uint_eq(edges(machine), seek - 1);
        machine_idle(machine, machine_next_event(machine));
        ck_assert_uint_eq(edges(machine), seek);
        machine_out(machine, 0xFD, FDC_SENSE_INTERRUPT);
        ck_assert_uint_eq(machine_in(machine, 0xFD), 0x20);
        ck_assert_uint_eq(machine_in(machine, 0xFD), 0);
    }
}
END_TEST

START_TEST(int_rises_for_each_byte_and_with_the_result)
{
    machine_t *machine = start_counting_edges();
    unsigned bytes = 0;
    send(machine, (uint8_t[]){FDC_READ_DATA, 0, 0, 0, 1, 0, 1, 7, 128}, 9);
    machine_idle(machine, machine_next_event(machine));
    for (uint8_t status; (status = machine_in(machine, 0xF5)) & FDC_MAIN_EXECUTING;) {
        if (status & FDC_MAIN_REQUEST) {
            ck_assert_uint_eq(edges(machine), ++bytes);
            machine_in(machine, 0xFD);
        }
        machine_idle(machine, machine_next_event(machine));
    }
    ck_assert_uint_eq(bytes, 128);
    ck_assert_uint_eq(edges(machine), 129); /* as soon as the execution bit clears */
}
END_TEST

/* The 64K board's original ROM takes ST0 with the handler that takes data. */
START_TEST(st0_lands_one_byte_past_the_buffer)
{
    machine_t *machine = board_with_program(
        BOARD_64K, " ld a,90h\n ld i,a\n im 2\n ld hl,take\n ld (9000h),hl\n"
                   " ld a,0FFh\n out (0E3h),a\n ld a,1\n out (0E3h),a\n"
                   " ld a,7Fh\n out (0EBh),a\n out (0F3h),a\n"
                   " ld a,128\n out (0EBh),a\n ld a,1\n out (0F3h),a\n"
                   " ld hl,command\n ld bc,09FDh\n otir\n ld hl,1000h\n ei\n"
                   "wait: halt\n in a,(0F5h)\n and 20h\n jr nz,wait\n out (0FFh),a\n"
                   "take: ini\n ei\n reti\n"
                   "command: db 6,2,0,0,5,0,26,7,128");
    machine_insert(machine, 2, floppy_standard_disk(), false);
    board_run_to_trap(machine);
    ck_assert_uint_eq(machine->cpu.hl, 0x1081);
    ck_assert_uint_eq(machine_peek(machine, 0x107F), 5);
    ck_assert_uint_eq(machine_peek(machine, 0x1080), 0x02); /* a normal end, on drive 2 */
}
END_TEST

static bool break_often(void *context, machine_access_t access, uint16_t address, uint8_t value)
{
    (void)context;
    return access == ACCESS_IN && (uint8_t)address == 0xFD && value < 8;
}

START_TEST(slices_stops_and_onlookers_change_nothing)
{
    static uint8_t stops[0x10000];
    machine_t *machine = start_track_program(_i);
    tstates_t end = board_run_to_trap(machine);
    buffer_t expected = board_snapshot(machine);

    machine = start_track_program(_i);
    memset(stops + BOARD_PROGRAM, 1, 0x30);
    uint64_t seed = 2;
    unsigned breaks = 0;
    for (machine_stop_t stop = MACHINE_TIME_UP; stop != MACHINE_TRAP && machine->cpu.now <= end;) {
        machine_set_stops(machine, random_below(&seed, 2) ? stops : NULL);
        machine_set_watch(machine, random_below(&seed, 2) ? break_often : NULL, NULL);
        machine_follow_beam(machine, random_below(&seed, 50));
        stop = machine_run(machine, machine->cpu.now + random_below(&seed, 3000));
        breaks += stop == MACHINE_BREAK;
    }
    ck_assert_uint_gt(breaks, 10);
    board_expect_snapshot(machine, expected);
}
END_TEST

static bool load(machine_t *machine, const uint8_t *bytes, size_t size)
{
    archive_t archive = archive_for_loading(bytes, size);
    machine_archive(machine, &archive);
    return !archive.failed;
}

static void run_into(machine_t *machine, unsigned opcode)
{
    while (machine->fdc.command[0] != opcode || machine->fdc.transfer.sectors_done < 25 ||
           machine->fdc.phase != FDC_PHASE_REQUEST) {
        machine_run(machine, machine->cpu.now + 20);
    }
}

START_TEST(a_snapshot_resumes_in_mid_transfer)
{
    static const unsigned opcodes[] = {FDC_FORMAT, FDC_WRITE_DATA, FDC_READ_DATA};
    machine_t *machine = start_track_program(BOARD_64K);
    board_type(machine, "still queued");
    run_into(machine, opcodes[_i]);
    buffer_t middle = board_snapshot(machine);
    disk_t *copy = disk_copy(disk);
    board_run_to_trap(machine);
    buffer_t end = board_snapshot(machine);

    machine = board_start(&(machine_config_t){.board = BOARD_PLAIN});
    machine_insert(machine, 0, copy, false);
    ck_assert(load(machine, middle.bytes, middle.size));
    board_run_to_trap(machine);
    board_expect_snapshot(machine, end);
    disk_free(copy);
}
END_TEST

START_TEST(a_damaged_snapshot_is_refused_or_runs)
{
    machine_t *machine = start_track_program(BOARD_64K);
    run_into(machine, FDC_READ_DATA);
    buffer_t saved = board_snapshot(machine);
    uint64_t seed = 3;
    unsigned refused = 0;
    for (unsigned i = 0; i < 600; i++) {
        size_t place = i % 3 ? saved.size - FDC_MAX_SECTOR - 1 - random_below(&seed, 500)
                             : random_below(&seed, 70);
        uint8_t old = saved.bytes[place];
        saved.bytes[place] = random_below(&seed, 128) | (old & 0x80);
        refused += !load(machine, saved.bytes, saved.size);
        saved.bytes[place] = old;
        board_run_for(machine, 0.01);
    }
    ck_assert_uint_gt(refused, 20);
    ck_assert(load(machine, saved.bytes, saved.size));
    ck_assert(!load(machine, saved.bytes, saved.size / 2));
    board_expect_snapshot(machine, saved);
}
END_TEST

static uint8_t first_byte_by_driver(machine_t *machine, floppy_driver_t *driver, unsigned drive)
{
    const sector_place_t place = {drive + 1, 0, {drive + 1, 0, 1, 0}, ENCODING_FM};
    driver_outcome_t outcome = DRIVER_BUSY;
    floppy_driver_start(driver, drive, &place, false, machine->cpu.now);
    for (tstates_t resume_at = 0; outcome == DRIVER_BUSY; machine_idle(machine, resume_at)) {
        outcome = floppy_driver_step(driver, machine, &resume_at);
    }
    ck_assert(outcome == DRIVER_SUCCEEDED && driver->failures == 0);
    return driver->data[0];
}

START_TEST(sixteen_drives_share_the_four_units_and_a_guest_gets_the_first_four)
{
    static floppy_driver_t driver;
    machine_t *machine = board_with_program(BOARD_PLAIN, " in a,(0F5h)\n out (0FFh),a");
    for (unsigned drive = 0; drive < MACHINE_ALL_DRIVES; drive++) {
        disk = disk_new(MEDIA_8_INCH);
        disk_add_sector(disk, drive + 1, 0, (sector_id_t){drive + 1, 0, 1, 0}, ENCODING_FM, 128,
                        drive);
        machine_insert(machine, drive, disk, drive != 0);
    }
    for (unsigned i = 0; i < 2 * MACHINE_ALL_DRIVES; i++) {
        unsigned drive = i % MACHINE_ALL_DRIVES;
        ck_assert_uint_eq(first_byte_by_driver(machine, &driver, drive), drive);
        ck_assert_uint_eq(machine->drives[drive].cylinder, drive + 1);
    }
    buffer_t saved = board_snapshot(machine);
    board_run_to_trap(machine);
    send(machine, (uint8_t[]){FDC_SENSE_DRIVE, 0}, 2);
    ck_assert_uint_eq(machine_in(machine, 0xFD), FDC_ST3_READY);
    ck_assert_uint_eq(machine->fdc.units[0].cylinder, 1);
    ck_assert(load(machine, saved.bytes, saved.size));
    ck_assert(machine->fdc.connected[0] == 12 && machine->drives[15].cylinder == 16);
    for (unsigned drive = 0; drive < MACHINE_ALL_DRIVES; drive++) {
        disk_free(machine->drives[drive].disk);
    }
}
END_TEST

/* Writes a sector and reads it back, with the driver's short cuts tried up to `reach` ahead. */
static buffer_t drive_with_reach(tstates_t reach, unsigned *steps)
{
    static floppy_driver_t driver;
    const sector_place_t place = {2, 0, {2, 0, 5, 2}, ENCODING_MFM};
    machine_t *machine = board_with_program(BOARD_PLAIN, " nop");
    driver = (floppy_driver_t){0};
    machine_insert(machine, 0, floppy_disk(MEDIA_5_INCH, ENCODING_MFM, 1, 9, 2, 1), false);
    machine_out(machine, 0xFB, 0x27); /* a timer, whose events cut across the sector */
    machine_out(machine, 0xFB, 100);
    for (unsigned reading = 0; reading < 2; reading++) {
        for (unsigned i = 0; i < 512; i++) {
            driver.data[i] = reading ? 0 : i * 7;
        }
        floppy_driver_start(&driver, 0, &place, !reading, machine->cpu.now);
        for (tstates_t at = 0; driver.stage != DRIVER_IDLE; machine_idle(machine, at), ++*steps) {
            if (!floppy_driver_hurry(&driver, machine, machine->cpu.now + reach, &at)) {
                ck_assert_int_ne(floppy_driver_step(&driver, machine, &at), DRIVER_FAILED);
            }
        }
    }
    for (unsigned i = 0; i < 512; i++) {
        ck_assert_uint_eq(driver.data[i], (uint8_t)(i * 7));
    }
    return board_snapshot(machine);
}

START_TEST(the_drivers_short_cuts_change_no_byte_and_no_time)
{
    static const tstates_t reaches[] = {1000, 5000, MACHINE_HZ};
    unsigned slow = 0, quick = 0;
    buffer_t expected = drive_with_reach(0, &slow);
    buffer_t found = drive_with_reach(reaches[_i], &quick);
    ck_assert(found.size == expected.size && !memcmp(found.bytes, expected.bytes, found.size));
    ck_assert_uint_lt(quick, slow / 2);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_drivers_short_cuts_change_no_byte_and_no_time, 0, 3);
    tcase_add_test(tests, sixteen_drives_share_the_four_units_and_a_guest_gets_the_first_four);
    tcase_add_loop_test(tests, z80_code_formats_writes_and_reads_a_track, 0, 3);
    tcase_add_test(tests, int_is_low_after_reset_and_rises_for_a_seek_to_the_same_cylinder);
    tcase_add_test(tests, int_rises_for_each_byte_and_with_the_result);
    tcase_add_test(tests, st0_lands_one_byte_past_the_buffer);
    tcase_add_loop_test(tests, slices_stops_and_onlookers_change_nothing, 0, 3);
    tcase_add_loop_test(tests, a_snapshot_resumes_in_mid_transfer, 0, 3);
    tcase_add_test(tests, a_damaged_snapshot_is_refused_or_runs);
}
