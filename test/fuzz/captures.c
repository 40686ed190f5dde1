#include "test/fuzz/captures.h"

#include "images/flux/layout.h"
#include "test/flux/captures.h"
#include "test/fuzz/samples.h"

#include <string.h>

static void add_sectors(disk_t *disk, unsigned cylinder, unsigned index)
{
    for (unsigned number = 1; number <= 3; number++) {
        encoding_t encoding = (index + (index > 3 && number == 3)) % 2 ? ENCODING_FM : ENCODING_MFM;
        sector_t *sector = disk_add_sector(disk, cylinder, 0,
                                           (sector_id_t){(uint8_t)cylinder, 0, (uint8_t)number, 0},
                                           encoding, 128, (uint8_t)(0x35 * number));
        sector->flags = number == 2 ? 1U << index % 4 : 0;
    }
}

flux_t short_capture(unsigned index)
{
    disk_t *disk = disk_new(MEDIA_5_INCH);
    cells_t cells = {0};
    flux_t clean;
    add_sectors(disk, 0, index);
    layout_cells(&disk->tracks[0][0], NULL, 0, &cells);
    flux_of_cells(&clean, &cells, cells.count, (uint32_t)cells.count * 2000);
    flux_t worn =
        capture_worn(&clean, &(wear_t){index, 1, .jitter = 60.0 * index, .spikes = index % 3});
    flux_free(&clean);
    cells_free(&cells);
    disk_free(disk);
    return worn;
}

void add_capture_seeds(container_t container)
{
    for (unsigned i = 0; i < SHORT_CAPTURES; i++) {
        buffer_t seed = {0};
        if (container == CONTAINER_SCP) {
            capture_add_scp(&seed, 0, short_capture(i));
            capture_add_scp(&seed, 1 + i, short_capture(0));
        } else if (container == CONTAINER_KRYOFLUX) {
            seed = capture_kryoflux(short_capture(i));
        } else {
            disk_t *disk = disk_new(MEDIA_5_INCH);
            for (unsigned cylinder = 0; cylinder <= (container == CONTAINER_DMK ? i : 0);
                 cylinder++) {
                add_sectors(disk, cylinder, i);
            }
            container_write_lossy(container, disk, &seed);
            disk_free(disk);
        }
        if (container == CONTAINER_HFE && i > 2) {
            /* A short track of version 3, with each opcode. */
            memcpy(seed.bytes, "HXCHFEV3", 8);
            memcpy(seed.bytes + 1024, (uint8_t[]){0x0F, 0x4F, 0x12, 0xCF, 0xC0, 0x55, 0x8F, 0x2F},
                   8);
            seed.bytes[512 + 3] = 0x1F;
            buffer_truncate(&seed, 1024 + 0x2000);
        }
        add_seed(&seed);
    }
}
