#include "bios/tables.h"
#include "test/bios/bios_rig.h"

#include <string.h>

enum { NORMAL, DIRECTORY, UNALLOCATED, EXTENSION_JUMP = 31, FLUSH = 1 };

static const bios_connections_t unconnected;

START_TEST(each_drive_has_the_tables_of_its_own_format)
{
    bios_rig_t *rig = bios_rig_start("ibm-3740", unconnected);
    format_t kaypro = bios_rig_format("kaypro2");
    bios_rig_insert(rig, 2, &kaypro);
    const z80_t *cpu = &rig->computer.machine.cpu;
    static const uint8_t dpbs[2][15] = {{26, 0, 3, 7, 0, 242, 0, 63, 0, 0xC0, 0, 16, 0, 2, 0},
                                        {40, 0, 3, 7, 0, 194, 0, 63, 0, 0xF0, 0, 16, 0, 1, 0}};
    static const uint8_t orders[2][6] = {{1, 7, 13, 19, 25, 5}, {0, 1, 2, 3, 4, 5}};
    for (unsigned i = 0; i < 2; i++) {
        bios_rig_call(rig, BIOS_SELDSK, 2 * i, 0);
        uint8_t found[15];
        machine_peek_bytes(&rig->computer.machine, bios_rig_word(rig, cpu->hl + 10), found, 15);
        ck_assert_mem_eq(found, dpbs[i], 15);
        uint16_t table = bios_rig_word(rig, cpu->hl);
        for (unsigned record = 0; record < 6; record++) {
            bios_rig_call(rig, BIOS_SECTRAN, record, table);
            ck_assert_uint_eq(cpu->hl, orders[i][record]);
        }
    }
    static const unsigned missing[] = {1, 4, 255};
    for (size_t i = 0; i < sizeof missing / sizeof *missing; i++) {
        bios_rig_call(rig, BIOS_SELDSK, missing[i], 0);
        ck_assert_uint_eq(cpu->hl, 0);
        ck_assert_uint_eq(bios_rig_call(rig, BIOS_READ, 0, 0), 1);
    }
}
END_TEST

static format_t format_for_case(int number)
{
    static const char *const names[] = {"ibm-3740", "junior-5", "kaypro4", "morrow-md3", "cobra-5"};
    format_t format = bios_rig_format(names[number]);
    if (number == 4) {
        format.sector_size = 256;
        format.sectors = 16;
        format.inverted = true;
        skew_from_factor(format.skew, format.sectors, 3);
        ck_assert(format_set_file_system(&format, &(file_system_t){1, 1024, 64, 0, 0, 0}, NULL));
    }
    return format;
}

START_TEST(random_reads_and_writes_agree_with_a_model)
{
    enum { RECORDS = 128, UNDEFINED = -1 };
    bios_rig_t *rig = bios_rig_start("ibm-3740", unconnected);
    format_t format = format_for_case(_i);
    bios_rig_insert(rig, 1, &format);
    bios_rig_insert(rig, 2, &format);
    int model[2][RECORDS];
    for (unsigned i = 0; i < 2 * RECORDS; i++) {
        model[i / RECORDS][i % RECORDS] = 0xE5;
    }
    uint64_t seed = _i;
    unsigned drive = 0;
    unsigned record = 0;
    for (unsigned step = 0; step < 300; step++) {
        bool jumps = random_below(&seed, 4) == 0;
        drive = jumps ? random_below(&seed, 2) : drive;
        record = jumps ? random_below(&seed, RECORDS) : (record + 1) % RECORDS;
        unsigned kind = random_below(&seed, 12);
        if (kind < 3) {
            ck_assert_uint_eq(bios_rig_read(rig, drive + 1, record), 0);
            int expected = model[drive][record];
            ck_assert(expected == UNDEFINED || bios_rig_byte(rig, BIOS_RIG_DMA + 127) == expected);
            continue;
        }
        uint8_t type = kind == 3 ? DIRECTORY : kind == 4 ? UNALLOCATED : NORMAL;
        for (unsigned i = record; type == UNALLOCATED && i <= (record | format.dpb.blm); i++) {
            model[drive][i] = UNDEFINED;
        }
        model[drive][record] = (int)random_below(&seed, 256);
        ck_assert_uint_eq(bios_rig_write(rig, drive + 1, record, model[drive][record], type), 0);
    }
    computer_flush(&rig->computer);
    for (unsigned i = 0; i < 2 * RECORDS; i++) {
        int expected = model[i / RECORDS][i % RECORDS];
        uint8_t stored = *bios_rig_stored(rig, i / RECORDS + 1, i % RECORDS);
        ck_assert(expected == UNDEFINED || (stored ^ (format.inverted ? 0xFF : 0)) == expected);
    }
}
END_TEST

START_TEST(the_three_write_types_are_honoured)
{
    bios_rig_t *rig = bios_rig_start("junior-5", unconnected);
    bios_rig_write(rig, 0, 1, 0x11, DIRECTORY);
    ck_assert_uint_eq(*bios_rig_stored(rig, 0, 1), 0x11);
    bios_rig_write(rig, 0, 17, 0x22, NORMAL);
    ck_assert_uint_eq(*bios_rig_stored(rig, 0, 17), 0xE5);

    /* Sectors that cannot be read can be written, as long as nothing reads them first. */
    for (unsigned record = 24; record < 36; record += 4) {
        bios_rig_sector(rig, 0, record)->flags = SECTOR_DATA_ERROR;
    }
    for (unsigned record = 24; record < 32; record++) {
        ck_assert_uint_eq(bios_rig_write(rig, 0, record, 0x33, record == 24 ? UNALLOCATED : 0), 0);
    }
    ck_assert_uint_eq(*bios_rig_stored(rig, 0, 17), 0x22);
    ck_assert_uint_eq(*bios_rig_stored(rig, 0, 16), 0xE5);
    ck_assert_uint_eq(bios_rig_write(rig, 0, 32, 0x44, NORMAL), 1);
    ck_assert_uint_eq(*bios_rig_stored(rig, 0, 31), 0x33);
}
END_TEST

START_TEST(the_buffer_is_written_out)
{
    bios_rig_t *rig = bios_rig_start("junior-5", unconnected);
    bios_rig_write(rig, 0, 40, 0x55, NORMAL);
    ck_assert_uint_eq(*bios_rig_stored(rig, 0, 40), 0xE5);
    if (_i < 2) {
        bios_rig_aim(rig, _i == 0 ? BIOS_WBOOT : BIOS_CONIN, 0, 0);
        bios_rig_settle(rig);
    } else if (_i < 4) {
        bios_rig_call(rig, EXTENSION_JUMP, _i == 2 ? FLUSH : 0, 0);
    } else {
        computer_input(&rig->computer, (input_t){INPUT_POWER_ON, 0});
    }
    ck_assert_uint_eq(*bios_rig_stored(rig, 0, 40), 0x55);
}
END_TEST

START_TEST(a_bad_sector_is_retried_and_then_reported)
{
    static const struct {
        unsigned flags;
        const char *cause;
    } cases[] = {{SECTOR_DATA_ERROR, "CRC is wrong"},
                 {SECTOR_NO_DATA, "no data field"},
                 {0, "not on the track"}};
    bios_rig_t *rig = bios_rig_start("ibm-3740", unconnected);
    sector_t *sector = bios_rig_sector(rig, 0, 26);
    sector->data[0] = 0x42;
    sector->flags = cases[_i].flags;
    sector->id.number = cases[_i].flags ? sector->id.number : 99;
    tstates_t start = computer_now(&rig->computer);
    ck_assert_uint_eq(bios_rig_read(rig, 0, 26), 1);
    ck_assert_uint_gt(computer_now(&rig->computer) - start, 4 * MACHINE_HZ / 6);
    ck_assert_contains(buffer_text(&rig->notices), "A: cannot read track 3 side 0 sector 1");
    ck_assert_contains(buffer_text(&rig->notices), cases[_i].cause);
    ck_assert_uint_eq(bios_rig_byte(rig, BIOS_RIG_DMA), _i == 0 ? 0x42 : 0);
    ck_assert_uint_eq(bios_rig_read(rig, 0, 27), 0);
}
END_TEST

START_TEST(odd_ids_and_deleted_marks_are_read)
{
    bios_rig_t *rig = bios_rig_start("ibm-3740", unconnected);
    sector_t *sector = bios_rig_sector(rig, 0, 60);
    sector->data[0] = 0x42;
    sector->flags = SECTOR_DELETED;
    sector->id.cylinder = 70;
    sector->id.head = 1;
    ck_assert_uint_eq(bios_rig_read(rig, 0, 60), 0);
    ck_assert_uint_eq(bios_rig_byte(rig, BIOS_RIG_DMA), 0x42);
}
END_TEST

START_TEST(a_protected_disk_is_not_written)
{
    bios_rig_t *rig = bios_rig_start("junior-5", unconnected);
    computer_protect(&rig->computer, 0, true);
    ck_assert_uint_eq(bios_rig_write(rig, 0, 40, 0x55, NORMAL), 2);
    computer_flush(&rig->computer);
    ck_assert_uint_eq(*bios_rig_stored(rig, 0, 40), 0xE5);
}
END_TEST

START_TEST(the_bdos_cannot_write_to_a_changed_disk_until_it_logs_it_in)
{
    bios_rig_t *rig = bios_rig_start("ibm-3740", unconnected);
    format_t format = bios_rig_format("ibm-3740");
    bios_rig_insert(rig, 0, &format);
    bios_rig_type(rig, "SAVE 1 X\r");
    ck_assert_contains(buffer_text(&rig->notices), "the disk was changed");
    ck_assert_uint_eq(*bios_rig_stored(rig, 0, 0), 0xE5);
    bios_rig_type(rig, "\x03SAVE 1 X\r");
    ck_assert_mem_eq(bios_rig_stored(rig, 0, 0), "\0X       ", 9);
}
END_TEST

START_TEST(a_changed_disk_is_logged_in_with_sound_tables)
{
    bios_rig_t *rig = bios_rig_start("cobra-860", unconnected);
    format_t format = bios_rig_format("ibm-3740");
    bios_rig_insert(rig, 0, &format);
    /* The BDOS still takes this place for the larger disk's vectors. */
    uint16_t dph = tables_dph(&rig->computer.bios, 0);
    uint16_t table = bios_rig_word(rig, dph);
    machine_poke(&rig->computer.machine, table, 20);
    if (_i == 0) {
        bios_rig_type(rig, "\x03");
    } else {
        static const uint8_t reset[] = {0x0E, 13, 0xCD, 5, 0, 0x0E, 1, 0xCD, 5, 0};
        bios_rig_aim(rig, BIOS_CONIN, 0, 0);
        machine_poke_bytes(&rig->computer.machine, 0x100, reset, sizeof reset);
        bios_rig_settle(rig);
    }
    ck_assert_uint_eq(bios_rig_byte(rig, table), 1);
}
END_TEST

START_TEST(a_wild_block_number_does_not_wrap_around_to_the_directory)
{
    bios_rig_t *rig = bios_rig_start("cobra-860", unconnected);
    const dpb_t *dpb = &rig->media[0].format.dpb;
    unsigned block = 256U * dpb->spt >> dpb->bsh;
    uint8_t entry[32] = "\0WILD       \0\0\0\x01";
    entry[16] = (uint8_t)block;
    entry[17] = (uint8_t)(block >> 8);
    memcpy(bios_rig_stored(rig, 0, 0), entry, sizeof entry);
    rig->media[0].disk->revision++;
    bios_rig_type(rig, "TYPE WILD\r");
    ck_assert_contains(buffer_text(&rig->console), "Bad Sector");
}
END_TEST

START_TEST(it_copes_with_what_a_guest_left_in_the_controller)
{
    static const struct {
        uint8_t size, bytes[9], result;
    } cases[] = {
        {3, {0x0F, 0, 50}, 0},                     /* a seek, never sensed */
        {3, {0x03, 0xDF, 0x10}, 0},                /* DMA mode */
        {9, {0x06, 0, 2, 0, 1, 0, 26, 7, 128}, 0}, /* a read, never collected */
        {2, {0x0D, 0}, 1},                         /* half a Format, which must stay unfinished */
    };
    bios_rig_t *rig = bios_rig_start("ibm-3740", unconnected);
    machine_t *machine = &rig->computer.machine;
    uint64_t revision = rig->media[0].disk->revision;
    for (unsigned i = 0; i < cases[_i].size; i++) {
        machine_out(machine, MACHINE_PORT_FDC_DATA, cases[_i].bytes[i]);
        machine_idle(machine, machine->cpu.now + 200);
    }
    ck_assert_uint_eq(bios_rig_read(rig, 0, 100), cases[_i].result);
    ck_assert_uint_eq(rig->media[0].disk->revision, revision);
}
END_TEST

START_TEST(any_track_and_sector_number_is_safe)
{
    bios_rig_t *rig = bios_rig_start("kaypro4", unconnected);
    static const uint16_t places[][2] = {{80, 1}, {255, 1}, {1, 40}, {1, 255}, {0xFFFF, 0xFFFF}};
    for (size_t i = 0; i < sizeof places / sizeof *places; i++) {
        bios_rig_call(rig, BIOS_SETTRK, places[i][0], 0);
        bios_rig_call(rig, BIOS_SETSEC, places[i][1], 0);
        ck_assert_uint_eq(bios_rig_call(rig, BIOS_READ, 0, 0), 1);
        ck_assert_uint_eq(bios_rig_call(rig, BIOS_WRITE, 0, 0), 1);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, each_drive_has_the_tables_of_its_own_format);
    tcase_add_loop_test(tests, random_reads_and_writes_agree_with_a_model, 0, 5);
    tcase_add_test(tests, the_three_write_types_are_honoured);
    tcase_add_loop_test(tests, the_buffer_is_written_out, 0, 5);
    tcase_add_loop_test(tests, a_bad_sector_is_retried_and_then_reported, 0, 3);
    tcase_add_test(tests, odd_ids_and_deleted_marks_are_read);
    tcase_add_test(tests, a_protected_disk_is_not_written);
    tcase_add_test(tests, the_bdos_cannot_write_to_a_changed_disk_until_it_logs_it_in);
    tcase_add_loop_test(tests, a_changed_disk_is_logged_in_with_sound_tables, 0, 2);
    tcase_add_test(tests, a_wild_block_number_does_not_wrap_around_to_the_directory);
    tcase_add_loop_test(tests, it_copes_with_what_a_guest_left_in_the_controller, 0, 4);
    tcase_add_test(tests, any_track_and_sector_number_is_safe);
}
