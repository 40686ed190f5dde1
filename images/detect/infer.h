/* Formats that no catalogue lists, worked out from the disk and from the BIOS on it. */
#ifndef COBRA80_IMAGES_DETECT_INFER_H
#define COBRA80_IMAGES_DETECT_INFER_H

#include "images/detect/maker.h"

/* Adds what it finds to the ranking. The sample has its directories found and its joins learnt. */
void infer_formats(const sample_t *sample, const maker_t *maker, detection_t *detection);

/* Gives a grid the file system that a maker would most likely have chosen for it. */
bool infer_usual_file_system(format_t *format);

#endif
