/* The window on SDL's dummy display, in emulated time, with the events that xdotool cannot give. */
#ifndef COBRA80_TEST_WINDOW_WINDOW_RIG_H
#define COBRA80_TEST_WINDOW_WINDOW_RIG_H

#include "test/support/support.h"
#include "tools/window/main_window.h"

extern main_window_t ui;
extern session_t *session;

void run_frames(unsigned frames);
void settle(void);
void start(session_config_t options);
void start_with_disk(void);
int finish(void);
void send_event(SDL_Event event);
void move_key(SDL_Keycode key, Uint16 modifiers, bool down);
void press(SDL_Keycode key, Uint16 modifiers);
void hold_character(SDL_Keycode key, char character);
void type(const char *characters);
void drop(const char *name);
const char *copy(void);
const char *command(const char *line);
const char *last_toast(void);

#endif
