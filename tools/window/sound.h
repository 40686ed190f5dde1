/* The machine's speaker on the host's. The audio device is open only around sounds, so a silent
 * machine costs next to nothing. Sound that comes faster than it can be played is dropped. */
#ifndef COBRA80_TOOLS_WINDOW_SOUND_H
#define COBRA80_TOOLS_WINDOW_SOUND_H

#include "machine/machine.h"

#include <SDL.h>

typedef struct {
    SDL_AudioDeviceID device; /* 0 while closed */
    bool unavailable;
    Uint64 heard_at; /* in SDL's ticks */
} sound_t;

/* Plays what the machine has made since the last call. True while the device must be fed. */
bool sound_update(sound_t *sound, machine_t *machine, bool muted);
void sound_close(sound_t *sound);

#endif
