/* The host's first joystick or game pad, whenever it is plugged in. Every button fires. */
#ifndef COBRA80_TOOLS_WINDOW_JOYSTICK_H
#define COBRA80_TOOLS_WINDOW_JOYSTICK_H

#include <SDL.h>

typedef struct {
    SDL_Joystick *device; /* NULL if there is none */
} joystick_t;

void joystick_open(joystick_t *joystick);

/* The machine's JOYSTICK_ bits. */
uint8_t joystick_read(joystick_t *joystick);

void joystick_close(joystick_t *joystick);

#endif
