#include "tools/window/joystick.h"

#include "machine/machine.h"

enum { DEAD_ZONE = SDL_JOYSTICK_AXIS_MAX / 2 };

void joystick_open(joystick_t *joystick)
{
    joystick->device = NULL;
    /* Left to itself, SDL would wake every millisecond to poll. */
    SDL_SetHint(SDL_HINT_AUTO_UPDATE_JOYSTICKS, "0");
    if (SDL_InitSubSystem(SDL_INIT_JOYSTICK) == 0) {
        SDL_JoystickEventState(SDL_IGNORE);
    }
}

static unsigned direction(SDL_Joystick *device, int axis, unsigned less, unsigned more)
{
    int value = SDL_JoystickGetAxis(device, axis);
    return value < -DEAD_ZONE ? less : value > DEAD_ZONE ? more : 0;
}

uint8_t joystick_read(joystick_t *joystick)
{
    SDL_JoystickUpdate();
    if (joystick->device && !SDL_JoystickGetAttached(joystick->device)) {
        joystick_close(joystick);
    }
    if (!joystick->device && SDL_NumJoysticks() > 0) {
        joystick->device = SDL_JoystickOpen(0);
    }
    SDL_Joystick *device = joystick->device;
    if (!device) {
        return 0;
    }
    unsigned hat = SDL_JoystickNumHats(device) > 0 ? SDL_JoystickGetHat(device, 0) : 0;
    unsigned bits = direction(device, 0, JOYSTICK_LEFT, JOYSTICK_RIGHT) |
                    direction(device, 1, JOYSTICK_UP, JOYSTICK_DOWN);
    bits |= (hat & SDL_HAT_LEFT ? JOYSTICK_LEFT : 0U) |
            (hat & SDL_HAT_RIGHT ? JOYSTICK_RIGHT : 0U) | (hat & SDL_HAT_UP ? JOYSTICK_UP : 0U) |
            (hat & SDL_HAT_DOWN ? JOYSTICK_DOWN : 0U);
    for (int button = 0; button < SDL_JoystickNumButtons(device); button++) {
        bits |= SDL_JoystickGetButton(device, button) ? JOYSTICK_FIRE : 0U;
    }
    return (uint8_t)bits;
}

void joystick_close(joystick_t *joystick)
{
    if (joystick->device) {
        SDL_JoystickClose(joystick->device);
        joystick->device = NULL;
    }
}
