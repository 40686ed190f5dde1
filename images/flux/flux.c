#include "images/flux/flux.h"

#include "images/flux/cells.h"

#include <stdlib.h>

bool flux_reserve(flux_t *flux, size_t count)
{
    count = count < FLUX_MAX_PULSES ? count : FLUX_MAX_PULSES;
    if (count > flux->capacity && !flux->failed) {
        uint32_t *times = realloc(flux->times, count * sizeof *times);
        flux->failed = !times;
        if (times) {
            flux->times = times;
            flux->capacity = count;
        }
    }
    return flux->count < flux->capacity;
}

void flux_add_index(flux_t *flux, uint64_t time)
{
    if (time <= FLUX_MAX_TIME && flux->index_count <= FLUX_MAX_TURNS &&
        (flux->index_count == 0 || time > flux->indexes[flux->index_count - 1])) {
        flux->indexes[flux->index_count++] = (uint32_t)time;
    }
}

size_t first_at_least(const uint32_t *values, size_t count, double wanted)
{
    size_t low = 0, high = count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (values[middle] < wanted) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

size_t flux_find(const flux_t *flux, double time)
{
    return first_at_least(flux->times, flux->count, time);
}

void flux_of_cells(flux_t *flux, const cells_t *cells, size_t count, uint32_t turn_time)
{
    *flux = (flux_t){.from_cells = true};
    double cell_time = (double)turn_time / (double)cells->count;
    for (size_t i = 0; i < count; i++) {
        if (cells_get(cells, i)) {
            flux_add(flux, (uint64_t)(((double)i + 0.5) * cell_time));
        }
    }
    flux_add_index(flux, 0);
    flux_add_index(flux, turn_time);
}

void flux_free(flux_t *flux)
{
    free(flux->times);
    *flux = (flux_t){0};
}
