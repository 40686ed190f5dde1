/* The screen as a file. It needs no display. */
#ifndef COBRA80_TOOLS_HOST_SCREENSHOT_H
#define COBRA80_TOOLS_HOST_SCREENSHOT_H

#include "bios/computer.h"
#include "images/problem.h"

/* A .png is the view, a pixel to a dot: 320x240 for the TV's, 656x400 for the wide one. A .scr is
 * the 6,912 bytes of video RAM. A problem gives the cause only. */
bool screenshot_write(computer_t *computer, bool wide, const char *path, problem_t *problem);

#endif
