/* Messages that lie over the foot of the screen for as long as they take to read. */
#ifndef COBRA80_TOOLS_WINDOW_TOASTS_H
#define COBRA80_TOOLS_WINDOW_TOASTS_H

#include "tools/window/surface.h"

enum { TOASTS_MOST = 4, TOAST_TEXT_SIZE = 1024 };

typedef struct {
    char text[TOAST_TEXT_SIZE];
    Uint64 ends_at; /* in SDL's ticks */
    bool is_notice;
} toast_t;

typedef struct {
    toast_t toasts[TOASTS_MOST];
    unsigned count;
} toasts_t;

/* A notice stays its time. Anything else answers a key, and gives way to the next message. */
void toasts_add(toasts_t *toasts, const char *text, bool is_notice);

/* True if any went. */
bool toasts_expire(toasts_t *toasts);

/* `bottom` is in points. */
void toasts_draw(const toasts_t *toasts, canvas_t *canvas, double bottom);

#endif
