/* The dialogs about the machine: its board, its terminal and its keys, and the offer to boot a disk
 * that has just been inserted. */
#ifndef COBRA80_TOOLS_WINDOW_MACHINE_DIALOG_H
#define COBRA80_TOOLS_WINDOW_MACHINE_DIALOG_H

#include "tools/session/session.h"
#include "tools/window/panel.h"

typedef enum {
    MACHINE_CLOSED,
    MACHINE_SETTINGS,
    MACHINE_BOARDS,
    MACHINE_TERMINALS,
    MACHINE_OFFER
} machine_dialog_page_t;

typedef struct {
    session_t *session;
    bool *shows_keyboard;
    machine_dialog_page_t page;
    panel_t settings, list;
    unsigned drive; /* on offer */
    problem_t why, problem;
} machine_dialog_t;

void machine_dialog_open(machine_dialog_t *dialog);

/* Opens only if that disk would be better off booted. */
void machine_dialog_offer(machine_dialog_t *dialog, unsigned drive);

void machine_dialog_handle(machine_dialog_t *dialog, const canvas_t *canvas,
                           const SDL_Event *event);
void machine_dialog_draw(machine_dialog_t *dialog, canvas_t *canvas);

#endif
