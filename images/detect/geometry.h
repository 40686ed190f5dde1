/* The geometries that a sample may have, before anything is known of its file system. Each is a
 * candidate with no DPB. */
#ifndef COBRA80_IMAGES_DETECT_GEOMETRY_H
#define COBRA80_IMAGES_DETECT_GEOMETRY_H

#include "images/detect/sample.h"

enum { GRID_MOST_SHAPES = 24, GRID_MOST_SIDE_ORDERS = 16 };

/* A disk has the one that it shows. A raw image has those that explain its size, which are marked
 * `exact_geometry` and come first, or that put its directory at the start of a track. */
unsigned geometry_shapes(const sample_t *sample, candidate_t grids[GRID_MOST_SHAPES]);

/* The ways to take the sides of such a grid, itself first. */
unsigned geometry_side_orders(const sample_t *sample, const candidate_t *grid,
                              candidate_t ways[GRID_MOST_SIDE_ORDERS]);

/* Takes a grid whose end is not known on to the next usual size. False if there is none. */
bool geometry_grow(const sample_t *sample, candidate_t *grid);

/* The smaller first tracks that makers used, the first choice being none. Taking one is false if
 * it does not go with the format's drive and density. */
unsigned geometry_lead_count(void);
bool geometry_take_lead(unsigned index, format_t *format);

#endif
