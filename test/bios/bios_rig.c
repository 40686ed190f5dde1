#include "test/bios/bios_rig.h"

#include "bios/guest.h"
#include "images/catalogue.h"

#include <string.h>

enum { TIME_LIMIT = 120 * MACHINE_HZ, STEP = 2000, MAX_DISKS = 32 };

static bios_rig_t the_rig;
static disk_t *disks[MAX_DISKS];
static unsigned disk_count;

static void hear(void *context, const event_t *event)
{
    bios_rig_t *rig = context;
    buffer_t *stream = event->kind == EVENT_CONSOLE ? &rig->console
                       : event->kind == EVENT_LIST  ? &rig->list
                       : event->kind == EVENT_PUNCH ? &rig->punch
                                                    : NULL;
    if (stream) {
        buffer_append_byte(stream, (uint8_t)event->value);
    } else if (event->kind == EVENT_NOTICE) {
        buffer_printf(&rig->notices, "%s\n", event->text);
    }
}

format_t bios_rig_format(const char *name)
{
    catalogue_t catalogue = {0};
    ck_assert(catalogue_add_builtin(&catalogue, NULL));
    const format_t *found = catalogue_find(&catalogue, name);
    ck_assert_msg(found, "no format %s", name);
    format_t format = *found;
    catalogue_free(&catalogue);
    return format;
}

disk_t *bios_rig_insert(bios_rig_t *rig, unsigned drive, const format_t *format)
{
    ck_assert_uint_lt(disk_count, MAX_DISKS);
    disks[disk_count] = format_blank_disk(format);
    rig->media[drive] = (medium_t){.disk = disks[disk_count++], .format = *format};
    computer_insert(&rig->computer, drive, &rig->media[drive]);
    return rig->media[drive].disk;
}

bios_rig_t *bios_rig_set_up(computer_config_t config)
{
    config.listener = (listener_t){hear, &the_rig};
    computer_init(&the_rig.computer, &config);
    return &the_rig;
}

bios_rig_t *bios_rig_start(const char *format, bios_connections_t connections)
{
    static bios_system_t system;
    ck_assert(bios_system_own(&system, OWN_CPM_22, BIOS_RIG_TABLE));
    bios_rig_t *rig =
        bios_rig_set_up((computer_config_t){.system = &system, .connections = connections});
    format_t chosen = bios_rig_format(format);
    bios_rig_insert(rig, 0, &chosen);
    bios_rig_settle(rig);
    return rig;
}

void bios_rig_settle(bios_rig_t *rig)
{
    tstates_t limit = computer_now(&rig->computer) + TIME_LIMIT;
    do {
        computer_run(&rig->computer, limit);
    } while (!computer_waits_for_key(&rig->computer) && computer_now(&rig->computer) < limit &&
             !rig->computer.bios.exited);
    ck_assert_msg(computer_waits_for_key(&rig->computer), "%s", buffer_text(&rig->console));
}

void bios_rig_type(bios_rig_t *rig, const char *keys)
{
    for (; *keys; keys++) {
        ck_assert(computer_input(&rig->computer, (input_t){INPUT_GIVE_KEY, (uint8_t)*keys}));
        bios_rig_settle(rig);
    }
}

void bios_rig_aim(bios_rig_t *rig, unsigned jump, uint16_t bc, uint16_t de)
{
    unsigned target = rig->computer.bios.system.layout.bios + 3 * jump;
    const uint8_t code[] = {0xCD, target & 0xFF, target >> 8, 0x76};
    machine_t *machine = &rig->computer.machine;
    uint16_t place = machine->common_base ? machine->common_base : 0x100;
    machine_poke_bytes(machine, place, code, sizeof code);
    rig->computer.bios.call.active = false;
    machine->cpu.halted = false;
    machine->cpu.pc = place;
    machine->cpu.sp = place + 0xF00;
    machine->cpu.bc = bc;
    machine->cpu.de = de;
}

uint8_t bios_rig_call(bios_rig_t *rig, unsigned jump, uint16_t bc, uint16_t de)
{
    computer_t *computer = &rig->computer;
    tstates_t limit = computer_now(computer) + TIME_LIMIT;
    bios_rig_aim(rig, jump, bc, de);
    while (!computer->machine.cpu.halted && !computer->bios.exited &&
           computer_now(computer) < limit) {
        computer_run(computer, computer_now(computer) + STEP);
    }
    if (computer_now(computer) >= limit) {
        ck_abort_msg("jump %u did not return", jump);
    }
    return computer->machine.cpu.a;
}

uint8_t bios_rig_byte(const bios_rig_t *rig, unsigned address)
{
    return machine_peek(&rig->computer.machine, (uint16_t)address);
}

uint16_t bios_rig_word(const bios_rig_t *rig, unsigned address)
{
    return bios_rig_byte(rig, address) | bios_rig_byte(rig, address + 1) << 8;
}

void bios_rig_seek(bios_rig_t *rig, unsigned drive, uint32_t record)
{
    const z80_t *cpu = &rig->computer.machine.cpu;
    bios_rig_call(rig, BIOS_SELDSK, drive, 1);
    ck_assert_uint_ne(cpu->hl, 0);
    uint16_t table = bios_rig_word(rig, cpu->hl);
    uint16_t dpb = bios_rig_word(rig, cpu->hl + (guest_scb(&rig->computer.bios) ? 12 : 10));
    uint16_t spt = bios_rig_word(rig, dpb);
    bios_rig_call(rig, BIOS_SETTRK, record / spt + bios_rig_word(rig, dpb + 13), 0);
    bios_rig_call(rig, BIOS_SECTRAN, record % spt, table);
    bios_rig_call(rig, BIOS_SETSEC, cpu->hl, 0);
    bios_rig_call(rig, BIOS_SETDMA, BIOS_RIG_DMA, 0);
}

uint8_t bios_rig_write(bios_rig_t *rig, unsigned drive, uint32_t record, uint8_t filler,
                       uint8_t type)
{
    uint8_t bytes[RECORD_SIZE];
    memset(bytes, filler, sizeof bytes);
    machine_poke_bytes(&rig->computer.machine, BIOS_RIG_DMA, bytes, sizeof bytes);
    bios_rig_seek(rig, drive, record);
    return bios_rig_call(rig, BIOS_WRITE, type, 0);
}

uint8_t bios_rig_read(bios_rig_t *rig, unsigned drive, uint32_t record)
{
    bios_rig_seek(rig, drive, record);
    return bios_rig_call(rig, BIOS_READ, 0, 0);
}

static sector_t *find_record(const bios_rig_t *rig, unsigned drive, uint32_t record,
                             unsigned *offset)
{
    sector_place_t place;
    ck_assert(format_place_record(&rig->media[drive].format, record, &place, offset));
    return disk_find_sector(rig->media[drive].disk, place.cylinder, place.head, place.id.number);
}

sector_t *bios_rig_sector(const bios_rig_t *rig, unsigned drive, uint32_t record)
{
    unsigned offset;
    return find_record(rig, drive, record, &offset);
}

uint8_t *bios_rig_stored(const bios_rig_t *rig, unsigned drive, uint32_t record)
{
    unsigned offset;
    sector_t *sector = find_record(rig, drive, record, &offset);
    return sector->data + offset;
}
