#include "tools/window/panel.h"

#include <math.h>
#include <string.h>

enum {
    WIDTH = 720,
    MARGIN = 10,
    PADDING = 20,
    GAP = 10,
    RADIUS = 10,
    SMALL_RADIUS = 5,
    TITLE_HEIGHT = 52,
    ROW_HEIGHT = 28,
    INPUT_HEIGHT = 32,
    BUTTONS_HEIGHT = 30,
    WHEEL_ROWS = 3,
};

static const text_style_t body = {13, THEME_TEXT, false};

static double inner_width(const canvas_t *canvas, double width)
{
    return fmin(width, canvas->width - 2 * MARGIN) - 2 * PADDING;
}

box_t panel_draw_frame(canvas_t *canvas, const char *title, double width, double height)
{
    const double dimming = 0.62;
    box_t frame = {.width = inner_width(canvas, width) + 2 * PADDING,
                   .height = height + TITLE_HEIGHT + PADDING};
    frame.x = round((canvas->width - frame.width) / 2);
    frame.y = fmax(0, round((canvas->height - frame.height) / 2));
    canvas_fill(canvas, (box_t){0, 0, canvas->width, canvas->height}, 0, 0, dimming);
    canvas_fill(canvas, frame, RADIUS, THEME_PANEL, 1);
    canvas_outline(canvas, frame, RADIUS, THEME_LINE);
    box_t inside = {frame.x + PADDING, frame.y, frame.width - 2 * PADDING, TITLE_HEIGHT};
    canvas_text(canvas, inside, (text_style_t){17, THEME_TEXT, true}, title);
    return (box_t){inside.x, inside.y + TITLE_HEIGHT, inside.width, height};
}

static void draw_input(canvas_t *canvas, box_t box, const char *text)
{
    enum { CARET_INSET = 7, CARET_WIDTH = 2 };
    canvas_fill(canvas, box, SMALL_RADIUS, THEME_BAR, 1);
    canvas_outline(canvas, box, SMALL_RADIUS, THEME_ACCENT);
    box = box_after(box, GAP);
    while (*text && canvas_text_width(canvas, body, text) > box.width - GAP) {
        text++;
    }
    double width = canvas_text(canvas, box, body, text);
    box_t caret = {box.x + width + 1, box.y + CARET_INSET, CARET_WIDTH,
                   box.height - 2 * CARET_INSET};
    canvas_fill(canvas, caret, 0, THEME_ACCENT, 1);
}

static void draw_row(canvas_t *canvas, box_t box, const panel_row_t *row, bool chosen)
{
    if (chosen) {
        canvas_fill(canvas, box, SMALL_RADIUS, THEME_CHOSEN, 1);
    }
    text_style_t detail = {12, row->detail_colour, false};
    box = (box_t){box.x + GAP, box.y, box.width - 2 * GAP, box.height};
    double width = fmin(ceil(canvas_text_width(canvas, detail, row->detail)), box.width / 2);
    canvas_text(canvas, box_after(box, box.width - width), detail, row->detail);
    box.width -= width + GAP;
    canvas_text(canvas, box, (text_style_t){body.size, row->colour, false}, row->label);
}

static void draw_scroll_bar(const panel_t *panel, canvas_t *canvas)
{
    enum { BAR_WIDTH = 4 };
    double each = panel->list.height / (double)panel->row_count;
    box_t bar = {panel->list.x + panel->list.width + BAR_WIDTH,
                 panel->list.y + each * (double)panel->first_shown, BAR_WIDTH,
                 fmax(BAR_WIDTH, each * (double)panel->rows_shown)};
    canvas_fill(canvas, bar, BAR_WIDTH / 2.0, THEME_FAINT, 1);
}

static void draw_list(panel_t *panel, canvas_t *canvas, const panel_content_t *content)
{
    if (panel->chosen < panel->first_shown) {
        panel->first_shown = panel->chosen;
    } else if (panel->chosen >= panel->first_shown + panel->rows_shown) {
        panel->first_shown = panel->chosen + 1 - panel->rows_shown;
    }
    box_t box = {panel->list.x, panel->list.y, panel->list.width, ROW_HEIGHT};
    for (size_t i = 0; i < panel->rows_shown && panel->first_shown + i < panel->row_count; i++) {
        panel_row_t row = {.colour = THEME_TEXT, .detail_colour = THEME_FAINT};
        content->describe(content->context, panel->first_shown + i, &row);
        draw_row(canvas, box, &row, panel->first_shown + i == panel->chosen);
        box.y += ROW_HEIGHT;
    }
    if (panel->row_count > panel->rows_shown) {
        draw_scroll_bar(panel, canvas);
    }
}

static void draw_buttons(panel_t *panel, canvas_t *canvas, box_t box, const panel_button_t *buttons)
{
    enum { LABEL_GAP = 6, BUTTON_GAP = 16 };
    memset(panel->button_boxes, 0, sizeof panel->button_boxes);
    for (unsigned i = 0; i < PANEL_MAX_BUTTONS && buttons[i].label; i++) {
        double width = canvas_key_cap(canvas, box, buttons[i].key_name) + LABEL_GAP;
        width += canvas_text(canvas, box_after(box, width), (text_style_t){12, THEME_TEXT, false},
                             buttons[i].label);
        panel->button_boxes[i] = (box_t){box.x, box.y, width, box.height};
        panel->button_keys[i] = buttons[i].key;
        box = box_after(box, width + BUTTON_GAP);
    }
}

void panel_draw(panel_t *panel, canvas_t *canvas, const panel_content_t *content)
{
    text_style_t note_style = {body.size, content->alarming ? THEME_ALARM : THEME_FAINT, false};
    box_t measure = {.width = inner_width(canvas, WIDTH)};
    double note = canvas_paragraph(canvas, measure, note_style, content->note, false) + GAP;
    double input = content->input ? INPUT_HEIGHT + GAP : 0;
    double fixed = note + input + GAP + BUTTONS_HEIGHT;
    double room = canvas->height - fixed - TITLE_HEIGHT - PADDING - 2 * MARGIN;
    panel->row_count = content->row_count;
    panel->rows_shown = (size_t)fmin(content->list_height, fmax(1, room / ROW_HEIGHT));
    double list = (double)panel->rows_shown * ROW_HEIGHT;

    box_t inside = panel_draw_frame(canvas, content->title, WIDTH, fixed + list);
    canvas_paragraph(canvas, inside, note_style, content->note, true);
    if (content->input) {
        draw_input(canvas, (box_t){inside.x, inside.y + note, inside.width, INPUT_HEIGHT},
                   content->input);
    }
    panel->list = (box_t){inside.x, inside.y + note + input, inside.width, list};
    if (panel->rows_shown > 0) {
        draw_list(panel, canvas, content);
    }
    draw_buttons(panel, canvas,
                 (box_t){inside.x, panel->list.y + list + GAP, inside.width, BUTTONS_HEIGHT},
                 content->buttons);
}

static SDL_Keycode move_by(panel_t *panel, long rows)
{
    long chosen = (long)panel->chosen + rows;
    long last = (long)panel->row_count - 1;
    chosen = chosen > last ? last : chosen;
    panel->chosen = chosen < 0 ? 0 : (size_t)chosen;
    return SDLK_UNKNOWN;
}

static SDL_Keycode handle_key(panel_t *panel, SDL_Keycode key)
{
    switch (key) {
    case SDLK_UP:
        return move_by(panel, -1);
    case SDLK_DOWN:
        return move_by(panel, 1);
    case SDLK_PAGEUP:
        return move_by(panel, -(long)panel->rows_shown);
    case SDLK_PAGEDOWN:
        return move_by(panel, (long)panel->rows_shown);
    case SDLK_HOME:
        return move_by(panel, -(long)panel->row_count);
    case SDLK_END:
        return move_by(panel, (long)panel->row_count);
    case SDLK_KP_ENTER:
        return SDLK_RETURN;
    default:
        return key;
    }
}

static SDL_Keycode handle_click(panel_t *panel, double x, double y, bool twice)
{
    for (unsigned i = 0; i < PANEL_MAX_BUTTONS; i++) {
        if (box_holds(panel->button_boxes[i], x, y)) {
            return panel->button_keys[i];
        }
    }
    if (!box_holds(panel->list, x, y)) {
        return SDLK_UNKNOWN;
    }
    size_t row = panel->first_shown + (size_t)((y - panel->list.y) / ROW_HEIGHT);
    if (row >= panel->row_count) {
        return SDLK_UNKNOWN;
    }
    panel->chosen = row;
    return twice ? SDLK_RETURN : SDLK_UNKNOWN;
}

SDL_Keycode panel_handle(panel_t *panel, const canvas_t *canvas, const SDL_Event *event)
{
    switch (event->type) {
    case SDL_KEYDOWN:
        return handle_key(panel, event->key.keysym.sym);
    case SDL_MOUSEWHEEL:
        return move_by(panel, -(long)event->wheel.y * WHEEL_ROWS);
    case SDL_MOUSEBUTTONDOWN:
        return handle_click(panel, event->button.x / canvas->zoom, event->button.y / canvas->zoom,
                            event->button.clicks % 2 == 0);
    default:
        return SDLK_UNKNOWN;
    }
}
