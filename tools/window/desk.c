#include "tools/window/desk.h"

#include "tools/debugger/debugger.h"
#include "tools/files/notice.h"
#include "tools/terminal/host_keys.h"

enum { FRAME_MS = 16, TURBO_FRAME_MS = 50, BUSY_WAIT_MS = 10, LONGEST_WAIT_MS = 100 };

/* The largest of a few pleasing sizes that the display has room for. */
static SDL_Point first_size(bool wide)
{
    static const SDL_Point sizes[2][3] = {
        {{3 * PICTURE_WIDTH, 3 * PICTURE_HEIGHT},
         {VIEW_WIDE_WIDTH, 2 * PICTURE_HEIGHT},
         {VIEW_WIDE_WIDTH, VIEW_WIDE_HEIGHT}},
        {{2 * VIEW_WIDE_WIDTH, 2 * VIEW_WIDE_HEIGHT},
         {VIEW_WIDE_WIDTH * 3 / 2, VIEW_WIDE_HEIGHT * 3 / 2},
         {VIEW_WIDE_WIDTH, VIEW_WIDE_HEIGHT}},
    };
    enum { DECORATIONS = 32 };
    SDL_Rect room = {0};
    SDL_GetDisplayUsableBounds(0, &room);
    const SDL_Point *size = sizes[wide];
    while (size < &sizes[wide][2] &&
           (size->x > room.w || size->y + STATUS_BAR_HEIGHT + DECORATIONS > room.h)) {
        size++;
    }
    return (SDL_Point){size->x, size->y + STATUS_BAR_HEIGHT};
}

static void show_notice(void *context, const char *text)
{
    desk_t *desk = context;
    notice_print(text);
    toasts_add(&desk->toasts, text, true);
    desk->stale = true;
}

static void give_joystick(desk_t *desk)
{
    uint8_t bits = joystick_read(&desk->joystick) | desk->keys.joystick;
    if (bits != desk->joystick_given &&
        session_input(desk->session, (input_t){INPUT_JOYSTICK, bits})) {
        desk->joystick_given = bits;
    }
}

/* Only the boards with a real beam show it, and only while time runs. */
static void follow_beam(session_t *session)
{
    machine_t *machine = &session->computer.machine;
    machine_follow_beam(machine, machine->board != BOARD_PLAIN && !session->wide_view &&
                                     !session->paused && !session->turbo &&
                                     !computer_waits_for_key(&session->computer));
}

/* Returns how many milliseconds remain until it will paint, if that is not now. */
static unsigned paint_if_due(desk_t *desk)
{
    Uint64 since = SDL_GetTicks64() - desk->painted_at;
    unsigned period = desk->session->turbo ? TURBO_FRAME_MS : FRAME_MS;
    if (since < period) {
        return period - (unsigned)since;
    }
    desk->painted_at = SDL_GetTicks64();
    desk_paint(desk);
    return LONGEST_WAIT_MS;
}

static void close_debugger(desk_t *desk)
{
    if (desk->debugger.context) {
        desk->debugger.close(desk->debugger.context);
        desk->debugger = (companion_t){0};
    }
}

/* Its console is there for as long as the debugger is open and has no terminal. */
static unsigned follow_debugger(desk_t *desk)
{
    session_t *session = desk->session;
    problem_t problem;
    if (!session->debugger) {
        close_debugger(desk);
        return LONGEST_WAIT_MS;
    }
    if (!desk->debugger.context && debugger_needs_window(session->debugger) &&
        !companion_open_debugger(&desk->debugger, session, &problem)) {
        notice("%s", problem.text);
        debugger_detach(session->debugger);
    }
    return desk->debugger.context ? desk->debugger.update(desk->debugger.context) : FRAME_MS;
}

unsigned desk_take_turn(desk_t *desk)
{
    session_t *session = desk->session;
    give_joystick(desk);
    unsigned wait = host_keys_wait(session, session_advance(session), desk->lively_at);
    follow_beam(session);
    bool busy = held_keys_service(&desk->keys.held, session) && !session->paused;
    busy |= sound_update(&desk->sound, &session->computer.machine,
                         session->options.mute || session->turbo);
    if (busy || (desk->joystick.device && !session_guest_is_waiting(session))) {
        wait = SDL_min(wait, BUSY_WAIT_MS);
    }
    unsigned for_debugger = follow_debugger(desk);
    wait = SDL_min(wait, for_debugger);
    unsigned until_paint = paint_if_due(desk);
    unsigned until_update =
        desk->inspector.context ? desk->inspector.update(desk->inspector.context) : wait;
    return SDL_min(wait, SDL_min(until_paint, until_update));
}

bool desk_open(desk_t *desk, session_t *session, problem_t *problem)
{
    desk->session = desk->keys.session = desk->disks.session = session;
    desk->stale = true;
    SDL_Point size = first_size(session->wide_view);
    if (!canvas_open(&desk->canvas, "cobra80", size.x, size.y, problem)) {
        return false;
    }
    notice_redirect(show_notice, desk);
    joystick_open(&desk->joystick);
    if (session->options.full_screen) {
        desk_toggle_full_screen(desk);
    }
    if (session->options.inspect) {
        desk_toggle_inspector(desk);
    }
    return true;
}

void desk_close(desk_t *desk)
{
    machine_t *machine = &desk->session->computer.machine;
    machine_follow_beam(machine, false);
    machine_listen(machine, 0);
    if (desk->inspector.context) {
        desk_toggle_inspector(desk);
    }
    close_debugger(desk);
    notice_redirect(NULL, NULL);
    sound_close(&desk->sound);
    joystick_close(&desk->joystick);
    held_keys_free(&desk->keys.held);
    disks_dialog_free(&desk->disks);
    canvas_close(&desk->canvas);
}
