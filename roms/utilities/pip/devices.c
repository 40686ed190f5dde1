/* PIP's devices. A physical one is reached by changing the IOBYTE for the length of a call. */
#include "roms/utilities/pip/pip.h"

enum { CONSOLE = 0x03, READER = 0x0C, PUNCH = 0x30, LIST = 0xC0 }; /* the IOBYTE's fields */

typedef struct {
    char name[sizeof "CON"];
    uint8_t field;
    uint8_t choice;
} route_t;

static const route_t routes[DEVICE_DISK] = {
    {"NUL", 0, 0},         {"EOF", 0, 0},         {"INP", 0, 0},         {"RDR", 0, 0},
    {"PTR", READER, 0x04}, {"UR1", READER, 0x08}, {"UR2", READER, 0x0C}, {"CON", 0, 0},
    {"TTY", CONSOLE, 0},   {"CRT", CONSOLE, 1},   {"UC1", CONSOLE, 3},   {"PUN", 0, 0},
    {"PTP", PUNCH, 0x10},  {"UP1", PUNCH, 0x20},  {"UP2", PUNCH, 0x30},  {"LST", 0, 0},
    {"PRN", 0, 0},         {"LPT", LIST, 0x80},   {"UL1", LIST, 0xC0},   {"OUT", 0, 0},
};

static uint8_t saved_iobyte;

device_t find_device(const char *name)
{
    uint8_t device = 0;
    while (device != DEVICE_DISK && !after_prefix(name, routes[device].name)) {
        device++;
    }
    return device;
}

static void switch_to(device_t device)
{
    const route_t *route = routes + device;
    saved_iobyte = iobyte;
    iobyte = (uint8_t)((iobyte & ~route->field) | route->choice);
}

uint8_t read_device(device_t device)
{
    if (device == DEVICE_INP) {
        return read_patched_device();
    }
    switch_to(device);
    uint8_t byte = bdos_ask(device < DEVICE_CON ? BDOS_READER_INPUT : BDOS_CONSOLE_INPUT);
    iobyte = saved_iobyte;
    return OPTION('O') ? byte : byte & ASCII_MASK;
}

void write_device(device_t device, uint8_t byte)
{
    if (device == DEVICE_OUT) {
        write_patched_device(byte);
        return;
    }
    uint8_t function = BDOS_LIST_OUTPUT;
    if (device < DEVICE_PUN) {
        function = BDOS_CONSOLE_OUTPUT;
    } else if (device < DEVICE_LST) {
        function = BDOS_PUNCH_OUTPUT;
    }
    switch_to(device);
    bdos(function, byte);
    iobyte = saved_iobyte;
}
