#include "roms/utilities/runtime/directory.h"

fcb_t submit_file = {.name = {'$', '$', '$', ' ', ' ', ' ', ' ', ' ', 'S', 'U', 'B'}};
