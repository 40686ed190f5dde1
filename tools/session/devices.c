#include "tools/session/devices.h"

#include "tools/session/files.h"
#include "tools/session/image_file.h"
#include "tools/session/notice.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

static bool open_file(device_file_t *device, const char *path, const char *mode, problem_t *problem)
{
    if (!path) {
        return true;
    }
    *device = (device_file_t){.file = fopen(path, mode), .path = path};
    struct stat status;
    if (device->file && fstat(fileno(device->file), &status) == 0 && S_ISDIR(status.st_mode)) {
        return FAIL(problem, "%s: %s", path, strerror(EISDIR));
    }
    return device->file || FAIL(problem, "%s: %s", path, strerror(errno));
}

static bool open_serial(devices_t *devices, const session_config_t *config, problem_t *problem)
{
    if (!config->serial_pty && !config->serial_in && !config->serial_out) {
        return true;
    }
    devices->has_serial = config->serial_pty
                              ? serial_port_open_pty(&devices->serial, problem)
                              : serial_port_open_files(&devices->serial, config->serial_in,
                                                       config->serial_out, problem);
    return devices->has_serial;
}

/* `cobra80 --list a.imd b.imd`, with the listing's name forgotten, must not cost a disk. */
static bool spares_disks(const char *path, const char *option, const session_config_t *config,
                         const catalogue_t *catalogue, problem_t *problem)
{
    bool is_disk = path && image_file_is_image(path, catalogue);
    for (unsigned drive = 0; path && drive < MACHINE_DRIVES; drive++) {
        const char *mounted = config->disks[drive].path;
        is_disk = is_disk || (mounted && host_file_is_same(mounted, path));
    }
    return !is_disk || FAIL(problem, "%s: it is a disk, so %s will not write to it", path, option);
}

bool devices_open(devices_t *devices, const session_config_t *config, const catalogue_t *catalogue,
                  problem_t *problem)
{
    if (!spares_disks(config->list, "--list", config, catalogue, problem) ||
        !spares_disks(config->punch, "--punch", config, catalogue, problem) ||
        !spares_disks(config->serial_out, "--serial-out", config, catalogue, problem)) {
        return false;
    }
    /* Like paper, the output files are added to: what an earlier run printed is not lost. */
    return open_file(&devices->reader, config->reader, "rb", problem) &&
           open_file(&devices->list, config->list, "ab", problem) &&
           open_file(&devices->punch, config->punch, "ab", problem) &&
           open_serial(devices, config, problem);
}

bios_connections_t devices_connections(const devices_t *devices)
{
    return (bios_connections_t){.list = devices->list.file,
                                .punch = devices->punch.file,
                                .reader = devices->reader.file,
                                .serial = devices->has_serial};
}

static void check_written(device_file_t *device, bool written)
{
    if (!written && !device->failed) {
        notice("%s: %s; output to it is being lost", device->path, strerror(errno));
        device->failed = true;
    }
}

void devices_hear(devices_t *devices, const event_t *event)
{
    device_file_t *device = event->kind == EVENT_LIST ? &devices->list : &devices->punch;
    if ((event->kind == EVENT_LIST || event->kind == EVENT_PUNCH) && device->file) {
        check_written(device, putc((int)event->value, device->file) != EOF);
    }
}

unsigned devices_read(devices_t *devices)
{
    int byte = devices->reader.file ? getc(devices->reader.file) : EOF;
    return byte == EOF ? READER_END : (unsigned)byte;
}

void devices_flush(devices_t *devices)
{
    check_written(&devices->list, !devices->list.file || fflush(devices->list.file) == 0);
    check_written(&devices->punch, !devices->punch.file || fflush(devices->punch.file) == 0);
}

bool devices_close(devices_t *devices, machine_t *machine)
{
    device_file_t *files[] = {&devices->list, &devices->punch, &devices->reader};
    bool written = !devices->has_serial ||
                   serial_port_close(&devices->serial, &machine->serial, machine->cpu.now);
    for (size_t i = 0; i < sizeof files / sizeof(device_file_t *); i++) {
        check_written(files[i], !files[i]->file || fclose(files[i]->file) == 0);
        written = written && !files[i]->failed;
    }
    return written;
}
