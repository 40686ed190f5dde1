/* The formats that --diskdefs and --no-catalogue leave to a command. */
#ifndef COBRA80_TOOLS_SESSION_CATALOGUES_H
#define COBRA80_TOOLS_SESSION_CATALOGUES_H

#include "images/catalogue.h"

/* Start both from {0}. `known` has whatever can be named, and `candidates` what detection may try.
 * The problem names the file. */
bool catalogues_load(catalogue_t *known, catalogue_t *candidates, const char *const *diskdefs,
                     unsigned diskdefs_count, bool no_catalogue, problem_t *problem);

#endif
