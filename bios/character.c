/* The character entries, and the devices that IOBYTE chooses for them. */
#include "bios/block_device.h"

enum { READY = 0xFF, END_OF_FILE = 0x1A, STATUS_COST = 40 };
enum { CONSOLE_FIELD = 0, READER_FIELD = 2, PUNCH_FIELD = 4, LIST_FIELD = 6 };

typedef enum { DEVICE_NONE, DEVICE_CONSOLE, DEVICE_SERIAL, DEVICE_FILE } device_t;

static unsigned assignment(const machine_t *machine, unsigned field)
{
    return (unsigned)machine_peek(machine, PAGE_ZERO_IOBYTE) >> field & 3U;
}

static device_t serial_device(const bios_t *bios)
{
    return bios->connections.serial ? DEVICE_SERIAL : DEVICE_NONE;
}

/* PTR:, PTP: and LPT: are files if the host has given any. The rest is the serial line. */
static device_t file_or_serial(const bios_t *bios, bool is_file)
{
    return is_file ? DEVICE_FILE : serial_device(bios);
}

static device_t reader_device(const bios_t *bios, const machine_t *machine)
{
    return file_or_serial(bios, assignment(machine, READER_FIELD) == 1 && bios->connections.reader);
}

static device_t punch_device(const bios_t *bios, const machine_t *machine)
{
    return file_or_serial(bios, assignment(machine, PUNCH_FIELD) == 1 && bios->connections.punch);
}

static device_t list_device(const bios_t *bios, const machine_t *machine)
{
    unsigned chosen = assignment(machine, LIST_FIELD);
    return chosen == 1 ? DEVICE_CONSOLE
                       : file_or_serial(bios, chosen == 2 && bios->connections.list);
}

/* A console that would lead nowhere stays on the screen, since many programs clear IOBYTE. */
static device_t console_device(const bios_t *bios, const machine_t *machine, bool input)
{
    enum { TTY, CRT, BAT, UC1 };
    unsigned chosen = assignment(machine, CONSOLE_FIELD);
    device_t device = chosen == CRT   ? DEVICE_CONSOLE
                      : chosen != BAT ? serial_device(bios)
                      : input         ? reader_device(bios, machine)
                                      : list_device(bios, machine);
    return device == DEVICE_NONE ? DEVICE_CONSOLE : device;
}

static bool has_byte(const bios_t *bios, machine_t *machine, device_t device)
{
    switch (device) {
    case DEVICE_CONSOLE:
        return console_has_key(&bios->console);
    case DEVICE_SERIAL:
        return bios->reader_full || serial_has_byte(&machine->serial, machine->cpu.now);
    default:
        return bios->reader_full || !bios->reader_ended;
    }
}

static bool receive(bios_t *bios, machine_t *machine, device_t device)
{
    if (device == DEVICE_NONE) {
        return bios_result(machine, END_OF_FILE);
    }
    if (device != DEVICE_CONSOLE && bios->reader_full) {
        bios->reader_full = false;
        return bios_result(machine, bios->reader_byte);
    }
    if (device == DEVICE_FILE) {
        return bios_wait_for(bios, BIOS_WAITS_FOR_READER);
    }
    if (has_byte(bios, machine, device)) {
        return bios_result(machine, device == DEVICE_CONSOLE
                                        ? console_take_key(&bios->console)
                                        : serial_receive(&machine->serial, machine->cpu.now));
    }
    /* The user may walk away now, so what was written should be on the disk. */
    return floppy_device_flush(bios, machine) &&
           bios_wait_for(bios,
                         device == DEVICE_CONSOLE ? BIOS_WAITS_FOR_KEY : BIOS_WAITS_FOR_SERIAL);
}

static bool can_send(const bios_t *bios, machine_t *machine, device_t device)
{
    return device == DEVICE_CONSOLE  ? console_can_write(&bios->console)
           : device == DEVICE_SERIAL ? serial_can_send(&machine->serial, machine->cpu.now)
                                     : true;
}

void character_set_serial(bios_t *bios, machine_t *machine, uint8_t settings)
{
    bios->console.serial_settings = settings;
    serial_configure(&machine->serial, settings, machine->cpu.now);
}

static void write_console(bios_t *bios, machine_t *machine, uint8_t byte)
{
    uint8_t settings = bios->console.serial_settings;
    bios_charge(bios, console_write(&bios->console, machine, byte, machine->cpu.a));
    if (bios->console.serial_settings != settings) {
        character_set_serial(bios, machine, bios->console.serial_settings);
    }
    bios_emit(bios, (event_t){.kind = EVENT_CONSOLE, .value = byte});
}

static bool send(bios_t *bios, machine_t *machine, device_t device, event_kind_t file)
{
    uint8_t byte = register_c(machine);
    if (!can_send(bios, machine, device)) {
        return bios_wait_for(bios, BIOS_WAITS_TO_SEND);
    }
    if (device == DEVICE_CONSOLE) {
        write_console(bios, machine, byte);
    } else if (device == DEVICE_SERIAL) {
        serial_send(&machine->serial, byte, machine->cpu.now);
    } else if (device == DEVICE_FILE) {
        bios_emit(bios, (event_t){.kind = file, .value = byte});
    }
    return true;
}

static bool status(bios_t *bios, machine_t *machine, bool ready)
{
    bios_charge(bios, STATUS_COST);
    return bios_result(machine, ready ? READY : 0);
}

bool character_console_status(bios_t *bios, machine_t *machine)
{
    device_t device = console_device(bios, machine, true);
    /* A batch file's next byte is no key press, or it would interrupt every listing. */
    return status(bios, machine, device != DEVICE_FILE && has_byte(bios, machine, device));
}

bool character_console_in(bios_t *bios, machine_t *machine)
{
    return receive(bios, machine, console_device(bios, machine, true));
}

bool character_console_out(bios_t *bios, machine_t *machine)
{
    return send(bios, machine, console_device(bios, machine, false), EVENT_LIST);
}

bool character_list(bios_t *bios, machine_t *machine)
{
    return send(bios, machine, list_device(bios, machine), EVENT_LIST);
}

bool character_list_status(bios_t *bios, machine_t *machine)
{
    return status(bios, machine, can_send(bios, machine, list_device(bios, machine)));
}

bool character_punch(bios_t *bios, machine_t *machine)
{
    return send(bios, machine, punch_device(bios, machine), EVENT_PUNCH);
}

bool character_punch_status(bios_t *bios, machine_t *machine)
{
    return status(bios, machine, can_send(bios, machine, punch_device(bios, machine)));
}

bool character_reader(bios_t *bios, machine_t *machine)
{
    return receive(bios, machine, reader_device(bios, machine));
}

bool character_reader_status(bios_t *bios, machine_t *machine)
{
    device_t device = reader_device(bios, machine);
    return status(bios, machine, device != DEVICE_NONE && has_byte(bios, machine, device));
}
