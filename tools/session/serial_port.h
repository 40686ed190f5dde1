/* The host's end of the serial line: a pseudo-terminal, or a file each way. What the host cannot
 * take yet stays in the line, and holds the guest up. Start from {0}, which is a line with nothing
 * on it: its output is thrown away. */
#ifndef COBRA80_TOOLS_SESSION_SERIAL_PORT_H
#define COBRA80_TOOLS_SESSION_SERIAL_PORT_H

#include "machine/serial.h"
#include "tools/session/host.h"

typedef struct {
    host_stream_t *input, *output; /* NULL for none; they may be the same */
    bool input_is_file, input_ended;
} serial_port_t;

/* Makes a raw pseudo-terminal, and gives its name in a notice. */
bool serial_port_open_pty(serial_port_t *port, problem_t *problem);

/* Either path may be NULL, or a named pipe or device. The output is made or emptied, unless it is
 * the input. The problem names the file. After a failure there is nothing to close. */
bool serial_port_open_files(serial_port_t *port, const char *input, const char *output,
                            problem_t *problem);

/* Moves what it can in both directions. Call it before the machine first runs and after each slice.
 * Returns whether any byte moved. */
bool serial_port_pump(serial_port_t *port, serial_t *serial, tstates_t now);

/* Whether no more bytes will ever come, and the guest has taken them all. */
bool serial_port_input_ended(const serial_port_t *port, const serial_t *serial);

/* Writes out what is left, waiting briefly for a slow reader. False if anything was lost. */
bool serial_port_close(serial_port_t *port, serial_t *serial, tstates_t now);

#endif
