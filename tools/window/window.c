#include "tools/window/window.h"

#include "tools/files/notice.h"
#include "tools/session/signals.h"
#include "tools/window/desk.h"

#include <stdlib.h>
#include <string.h>

enum { FRAME_MS = 16, TURBO_FRAME_MS = 50, BUSY_WAIT_MS = 10, LONGEST_WAIT_MS = 100 };

static bool shows_nothing(const char *driver)
{
    return strcmp(driver, "offscreen") == 0 || strcmp(driver, "dummy") == 0 ||
           strcmp(driver, "evdev") == 0;
}

static bool is_set(const char *variable)
{
    const char *value = getenv(variable);
    return value && *value;
}

bool window_is_available(problem_t *problem)
{
    if (SDL_WasInit(SDL_INIT_VIDEO)) {
        return true;
    }
    bool driver_named = is_set("SDL_VIDEODRIVER");
    if (!driver_named && !is_set("DISPLAY") && !is_set("WAYLAND_DISPLAY")) {
        return FAIL(problem, "there is no display");
    }
    SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
    SDL_SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
    SDL_SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
    SDL_SetHint(SDL_HINT_QUIT_ON_LAST_WINDOW_CLOSE, "0");
    if (SDL_Init(SDL_INIT_VIDEO) != 0) {
        return FAIL(problem, "there is no display: %s", SDL_GetError());
    }
    const char *driver = SDL_GetCurrentVideoDriver();
    if (!driver_named && shows_nothing(driver)) {
        SDL_Quit();
        return FAIL(problem, "there is no display that answers");
    }
    /* X takes our pixels as they are, which spares loading OpenGL. */
    if (strcmp(driver, "x11") == 0) {
        SDL_SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, "0");
    }
    return true;
}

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

/* Returns how many milliseconds it may then sleep. */
static unsigned take_turn(desk_t *desk)
{
    session_t *session = desk->session;
    give_joystick(desk);
    unsigned wait = session_advance(session);
    follow_beam(session);
    bool busy = held_keys_service(&desk->keys.held, session) && !session->paused;
    busy |= sound_update(&desk->sound, &session->computer.machine,
                         session->options.mute || session->turbo);
    if (busy || (desk->joystick.device && !session_guest_is_waiting(session))) {
        wait = SDL_min(wait, BUSY_WAIT_MS);
    }
    unsigned until_paint = paint_if_due(desk);
    unsigned until_update =
        desk->inspector.context ? desk->inspector.update(desk->inspector.context) : wait;
    return SDL_min(wait, SDL_min(until_paint, until_update));
}

static void wait_for_events(desk_t *desk, unsigned milliseconds)
{
    SDL_Event event;
    for (bool got = SDL_WaitEventTimeout(&event, (int)milliseconds); got;
         got = SDL_PollEvent(&event)) {
        desk_handle(desk, &event);
    }
}

/* When the guest ends the session, changes that cannot be saved still get their question. */
static void ask_after_exit(desk_t *desk)
{
    session_t *session = desk->session;
    session->finished = false;
    while (!session->finished) {
        if (desk->disks.page == DISKS_CLOSED) {
            disks_dialog_quit(&desk->disks);
            desk->stale = true;
        } else {
            desk_paint(desk);
            wait_for_events(desk, LONGEST_WAIT_MS);
            session->finished |= signals_ask_to_stop();
        }
    }
}

static void run(desk_t *desk)
{
    session_t *session = desk->session;
    notice_redirect(show_notice, desk);
    joystick_open(&desk->joystick);
    if (session->options.full_screen) {
        desk_toggle_full_screen(desk);
    }
    if (session->options.inspect) {
        desk_toggle_inspector(desk);
    }
    while (!session->finished) {
        unsigned wait = take_turn(desk);
        wait_for_events(desk, session->finished ? 0 : wait);
    }
    if (session->computer.bios.exited) {
        ask_after_exit(desk);
    }
    notice_redirect(NULL, NULL);
}

static void close_desk(desk_t *desk)
{
    machine_t *machine = &desk->session->computer.machine;
    machine_follow_beam(machine, false);
    machine_listen(machine, 0);
    if (desk->inspector.context) {
        desk_toggle_inspector(desk);
    }
    sound_close(&desk->sound);
    joystick_close(&desk->joystick);
    held_keys_free(&desk->keys.held);
    disks_dialog_free(&desk->disks);
    canvas_close(&desk->canvas);
}

static bool open_and_run(session_t *session, problem_t *problem)
{
    desk_t *desk = calloc(1, sizeof *desk);
    if (!desk) {
        return FAIL(problem, "out of memory");
    }
    desk->session = desk->keys.session = desk->disks.session = session;
    desk->stale = true;
    SDL_Point size = first_size(session->wide_view);
    bool opened = canvas_open(&desk->canvas, "cobra80", size.x, size.y, problem);
    if (opened) {
        run(desk);
        close_desk(desk);
    }
    free(desk);
    return opened;
}

int window_run(session_t *session)
{
    problem_t problem;
    if (!window_is_available(&problem) || !open_and_run(session, &problem)) {
        notice("%s", problem.text);
        session->status = STATUS_FAILURE;
    }
    SDL_Quit();
    return session->status;
}
