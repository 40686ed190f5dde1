#include "tools/host/serial_port.h"

#include "tools/session/notice.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

enum { OPEN_FLAGS = O_NONBLOCK | O_NOCTTY | O_CLOEXEC, CLOSING_WAIT_MS = 250, CLOSING_STEP_MS = 5 };

static bool adopt(serial_end_t *end, int fd, const char *name)
{
    *end = (serial_end_t){.open = fd >= 0, .fd = fd};
    snprintf(end->name, sizeof end->name, "%s", name);
    return end->open;
}

static void close_end(serial_end_t *end)
{
    if (end->open) {
        close(end->fd);
        end->open = false;
    }
}

static void close_ends(serial_port_t *port)
{
    close_end(&port->input);
    close_end(&port->output);
    close_end(&port->terminal);
}

static bool make_raw(int fd)
{
    struct termios modes;
    if (tcgetattr(fd, &modes) != 0) {
        return false;
    }
    cfmakeraw(&modes);
    return tcsetattr(fd, TCSANOW, &modes) == 0;
}

bool serial_port_open_pty(serial_port_t *port, problem_t *problem)
{
    char name[SERIAL_PORT_NAME_SIZE];
    *port = (serial_port_t){0};
    int master = posix_openpt(O_RDWR | OPEN_FLAGS);
    if (!adopt(&port->input, master, "the pseudo-terminal") || grantpt(master) != 0 ||
        unlockpt(master) != 0 || ptsname_r(master, name, sizeof name) != 0 ||
        !adopt(&port->output, fcntl(master, F_DUPFD_CLOEXEC, 0), name) ||
        !adopt(&port->terminal, open(name, O_RDWR | OPEN_FLAGS), name) ||
        !make_raw(port->terminal.fd)) {
        problem_set(problem, "cannot make a pseudo-terminal: %s", strerror(errno));
        close_ends(port);
        return false;
    }
    notice("the serial line is %s", name);
    return true;
}

static bool has_type(const char *path, mode_t type)
{
    struct stat status;
    return stat(path, &status) == 0 && (status.st_mode & S_IFMT) == type;
}

/* A named pipe is opened both ways, so that its other user may come and go. */
static bool open_end(serial_end_t *end, const char *path, int flags, problem_t *problem)
{
    if (has_type(path, S_IFDIR)) {
        return FAIL(problem, "%s: it is a folder", path);
    }
    int fd = open(path, (has_type(path, S_IFIFO) ? O_RDWR : flags) | OPEN_FLAGS, 0666);
    return adopt(end, fd, path) || FAIL(problem, "%s: %s", path, strerror(errno));
}

static bool is_the_input(const serial_port_t *port, const char *path)
{
    struct stat input, other;
    return port->input_is_file && fstat(port->input.fd, &input) == 0 && stat(path, &other) == 0 &&
           input.st_dev == other.st_dev && input.st_ino == other.st_ino;
}

static bool open_output(serial_port_t *port, const char *path, problem_t *problem)
{
    if (is_the_input(port, path)) {
        return FAIL(problem, "%s: it cannot be both the serial line's input and its output", path);
    }
    return open_end(&port->output, path, O_WRONLY | O_CREAT | O_TRUNC, problem);
}

bool serial_port_open_files(serial_port_t *port, const char *input, const char *output,
                            problem_t *problem)
{
    *port = (serial_port_t){.input_is_file = input && has_type(input, S_IFREG)};
    if ((input && !open_end(&port->input, input, O_RDONLY, problem)) ||
        (output && !open_output(port, output, problem))) {
        close_ends(port);
        return false;
    }
    return true;
}

static void check_error(serial_port_t *port, serial_end_t *end)
{
    if (errno != EAGAIN && errno != EINTR) {
        notice("%s: %s; the serial line no longer uses it", end->name, strerror(errno));
        port->failed = true;
        close_end(end);
    }
}

static bool pump_input(serial_port_t *port, serial_t *serial, tstates_t now)
{
    uint8_t bytes[SERIAL_QUEUE_SIZE];
    size_t room = serial_host_room(serial);
    if (!port->input.open || room == 0) {
        return false;
    }
    ssize_t count = read(port->input.fd, bytes, room);
    if (count < 0) {
        check_error(port, &port->input);
    } else if (count == 0) {
        close_end(&port->input);
    }
    for (ssize_t i = 0; i < count; i++) {
        serial_host_put(serial, bytes[i], now);
    }
    return count > 0;
}

static bool pump_output(serial_port_t *port, serial_t *serial, tstates_t now)
{
    size_t count = port->unwritten_count;
    count += serial_host_take(serial, port->unwritten + count, sizeof port->unwritten - count, now);
    port->unwritten_count = port->output.open ? count : 0;
    if (port->unwritten_count == 0) {
        return false;
    }
    ssize_t written = write(port->output.fd, port->unwritten, count);
    if (written < 0) {
        check_error(port, &port->output);
        return false;
    }
    port->unwritten_count -= (size_t)written;
    memmove(port->unwritten, port->unwritten + written, port->unwritten_count);
    return written > 0;
}

bool serial_port_pump(serial_port_t *port, serial_t *serial, tstates_t now)
{
    bool received = pump_input(port, serial, now);
    return pump_output(port, serial, now) || received;
}

bool serial_port_input_ended(const serial_port_t *port, const serial_t *serial)
{
    return !port->input.open && serial_host_room(serial) == SERIAL_QUEUE_SIZE;
}

/* Closing a pseudo-terminal throws away what its user has not read yet. */
static bool terminal_has_unread_bytes(const serial_port_t *port)
{
    struct pollfd wanted = {.fd = port->terminal.fd, .events = POLLIN};
    return port->terminal.open && poll(&wanted, 1, 0) > 0;
}

bool serial_port_close(serial_port_t *port, serial_t *serial, tstates_t now)
{
    for (int waited = 0; waited < CLOSING_WAIT_MS;) {
        if (pump_output(port, serial, now)) {
            waited = 0;
        } else if (port->unwritten_count > 0 || terminal_has_unread_bytes(port)) {
            poll(NULL, 0, CLOSING_STEP_MS);
            waited += CLOSING_STEP_MS;
        } else {
            break;
        }
    }
    if (port->unwritten_count > 0 && !port->failed) {
        notice("%s: nothing read the last bytes from the serial line", port->output.name);
        port->failed = true;
    }
    close_ends(port);
    return !port->failed;
}
