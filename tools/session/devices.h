/* The host's ends of the list device, the punch, the reader and the serial line. */
#ifndef COBRA80_TOOLS_SESSION_DEVICES_H
#define COBRA80_TOOLS_SESSION_DEVICES_H

#include "bios/bios.h"
#include "images/catalogue.h"
#include "tools/session/config.h"
#include "tools/session/inlet.h"
#include "tools/session/serial_port.h"

typedef struct {
    host_stream_t *list, *punch; /* NULL if not connected */
    inlet_t reader;
    bool has_serial;
    serial_port_t serial;
} devices_t;

/* The problem names the file. */
bool devices_open(devices_t *devices, const session_config_t *config, const catalogue_t *catalogue,
                  problem_t *problem);
bios_connections_t devices_connections(const devices_t *devices);

/* Takes the events that are for a file. */
void devices_hear(devices_t *devices, const event_t *event);

/* False if anything could not be written; a notice has said so. */
bool devices_close(devices_t *devices, machine_t *machine);

#endif
