/* The machine's window and all that is on it. window.c runs its loop, events.c and commands.c act
 * on it, and paint.c and help.c draw it. */
#ifndef COBRA80_TOOLS_WINDOW_DESK_H
#define COBRA80_TOOLS_WINDOW_DESK_H

#include "tools/window/companion.h"
#include "tools/window/disks_dialog.h"
#include "tools/window/joystick.h"
#include "tools/window/selection.h"
#include "tools/window/sound.h"
#include "tools/window/status_bar.h"
#include "tools/window/toasts.h"

typedef struct {
    session_t *session;
    canvas_t canvas;
    view_t view;
    placement_t placement;
    status_bar_t bar;
    toasts_t toasts;
    selection_t selection;
    disks_dialog_t disks;
    bool shows_help;
    bool stale; /* everything is to be drawn again */
    Uint64 painted_at;
    double changed_at, lively_at; /* on the host's clock; a flashing cursor is not lively */

    guest_keys_t keys;
    bool key_was_used; /* so the text that it types is not */
    joystick_t joystick;
    uint8_t joystick_given;
    sound_t sound;
    companion_t inspector, debugger;
} desk_t;

/* Start from zeros. Notices are shown in the window until it closes. */
bool desk_open(desk_t *desk, session_t *session, problem_t *problem);
void desk_close(desk_t *desk);

/* Runs the machine, plays and paints. Returns how many milliseconds the caller may then sleep. */
unsigned desk_take_turn(desk_t *desk);

void desk_handle(desk_t *desk, const SDL_Event *event);

/* Draws what has changed. */
void desk_paint(desk_t *desk);
void desk_draw_help(canvas_t *canvas);

void desk_toggle_inspector(desk_t *desk);
void desk_toggle_full_screen(desk_t *desk);

/* A short answer to a key. */
void desk_say(desk_t *desk, const char *text);

enum { COMMAND_CHORD = KMOD_CTRL | KMOD_SHIFT };

typedef struct {
    SDL_Keycode key;
    unsigned modifiers;          /* 0, KMOD_SHIFT, KMOD_ALT or COMMAND_CHORD */
    const char *key_name, *help; /* NULL for a second key to the same command */
    void (*run)(desk_t *desk);   /* NULL for a line that is only help */
} command_t;

extern const command_t desk_commands[];
extern const size_t desk_command_count;

#endif
