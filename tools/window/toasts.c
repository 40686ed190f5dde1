#include "tools/window/toasts.h"

#include <math.h>
#include <string.h>

enum { ANSWER_MS = 1200, NOTICE_MS = 3000, MS_PER_CHARACTER = 45 };
enum { MARGIN = 12, PADDING = 9, STRIPE = 3, GAP = 6, RADIUS = 6, WIDEST = 760 };

static void remove_toast(toasts_t *toasts, unsigned index)
{
    toasts->count--;
    memmove(&toasts->toasts[index], &toasts->toasts[index + 1],
            (toasts->count - index) * sizeof(toast_t));
}

void toasts_add(toasts_t *toasts, const char *text, bool is_notice)
{
    if (toasts->count > 0 && !toasts->toasts[toasts->count - 1].is_notice) {
        toasts->count--;
    } else if (toasts->count == TOASTS_MOST) {
        remove_toast(toasts, 0);
    }
    toast_t *toast = &toasts->toasts[toasts->count++];
    snprintf(toast->text, sizeof toast->text, "%s", text);
    toast->is_notice = is_notice;
    toast->ends_at = SDL_GetTicks64() + (is_notice ? NOTICE_MS : ANSWER_MS) +
                     strlen(toast->text) * MS_PER_CHARACTER;
}

bool toasts_expire(toasts_t *toasts)
{
    unsigned before = toasts->count;
    for (unsigned i = toasts->count; i-- > 0;) {
        if (toasts->toasts[i].ends_at <= SDL_GetTicks64()) {
            remove_toast(toasts, i);
        }
    }
    return toasts->count != before;
}

void toasts_draw(const toasts_t *toasts, canvas_t *canvas, double bottom)
{
    const text_style_t style = {13, THEME_TEXT, false};
    const double opacity = 0.95;
    double widest = fmin(WIDEST, canvas->width - 2 * MARGIN - 4 * PADDING);
    bottom -= MARGIN;
    for (unsigned i = toasts->count; i-- > 0;) {
        const toast_t *toast = &toasts->toasts[i];
        box_t text = {.width = fmin(widest, ceil(canvas_text_width(canvas, style, toast->text)))};
        double height = canvas_paragraph(canvas, text, style, toast->text, false);
        box_t box = {.width = text.width + 4 * PADDING, .height = height + 2 * PADDING};
        box.x = canvas->width - MARGIN - box.width;
        box.y = bottom - box.height;
        canvas_fill(canvas, box, RADIUS, THEME_RAISED, opacity);
        canvas_fill(canvas, (box_t){box.x + PADDING, box.y + PADDING, STRIPE, height}, 1,
                    toast->is_notice ? THEME_WARNING : THEME_ACCENT, 1);
        text.x = box.x + 2 * PADDING + STRIPE;
        text.y = box.y + PADDING;
        canvas_paragraph(canvas, text, style, toast->text, true);
        bottom = box.y - GAP;
    }
}
