#include "tools/host/file_start.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

bool file_start(const char *path, void *bytes, size_t size)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0) {
        return false;
    }
    FILE *file = fopen(path, "re");
    size_t count = 0;
    if (file) {
        count = fread(bytes, 1, size, file);
        fclose(file);
    }
    memset((char *)bytes + count, 0, size - count);
    return true;
}
