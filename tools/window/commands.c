/* The window's own keys. Every plain control key is the guest's. */
#include "tools/window/desk.h"

#include "tools/files/notice.h"
#include "tools/files/screenshot.h"
#include "tools/snapshot/snapshot.h"
#include "tools/terminal/host_keys.h"

#include <unistd.h>

void desk_say(desk_t *desk, const char *text)
{
    toasts_add(&desk->toasts, text, false);
    desk->stale = true;
}

static void show_help(desk_t *desk)
{
    desk->shows_help = true;
}

static void toggle_view(desk_t *desk)
{
    desk->session->wide_view = !desk->session->wide_view;
}

static void open_disks(desk_t *desk)
{
    unsigned chosen = 0;
    for (unsigned drive = 0; drive < MACHINE_DRIVES; drive++) {
        chosen = session_drive_status(desk->session, drive).save_failure ? drive : chosen;
    }
    disks_dialog_open(&desk->disks, chosen);
}

static void next_terminal(desk_t *desk)
{
    desk_say(desk, host_keys_next_terminal(desk->session));
}

static void toggle_arrows(desk_t *desk)
{
    desk_say(desk, host_keys_toggle_arrows(desk->session));
}

static void toggle_backspace(desk_t *desk)
{
    desk_say(desk, host_keys_toggle_backspace(desk->session));
}

static void toggle_turbo(desk_t *desk)
{
    desk->session->turbo = !desk->session->turbo;
}

static void toggle_pause(desk_t *desk)
{
    desk->session->paused = !desk->session->paused;
}

void desk_toggle_inspector(desk_t *desk)
{
    problem_t problem;
    if (desk->inspector.context) {
        desk->inspector.close(desk->inspector.context);
        desk->inspector = (companion_t){0};
    } else if (!companion_open_inspector(&desk->inspector, desk->session, &problem)) {
        notice("%s", problem.text);
    }
}

static void call_debugger(desk_t *desk)
{
    desk->session->debugger_wanted = true;
}

static void next_keys_mode(desk_t *desk)
{
    static const char *const answers[GUEST_KEYS_MODES] = {
        "Keys are typed for CP/M, and held for BASIC",
        "Keys are held on the matrix, for games",
        "The arrows and Tab are the joystick",
    };
    guest_keys_release_all(&desk->keys);
    desk->keys.mode = (desk->keys.mode + 1) % GUEST_KEYS_MODES;
    desk_say(desk, answers[desk->keys.mode]);
}

static void toggle_sound(desk_t *desk)
{
    bool *mute = &desk->session->options.mute;
    *mute = !*mute;
    desk_say(desk, *mute ? "Sound is off" : "Sound is on");
}

void desk_toggle_full_screen(desk_t *desk)
{
    bool full = SDL_GetWindowFlags(desk->canvas.window) & SDL_WINDOW_FULLSCREEN;
    SDL_SetWindowFullscreen(desk->canvas.window, full ? 0 : SDL_WINDOW_FULLSCREEN_DESKTOP);
}

static void save_screenshot(desk_t *desk, const char *extension)
{
    char path[NAME_MAX];
    problem_t problem;
    unsigned number = 0;
    do {
        snprintf(path, sizeof path, "cobra80-%03u.%s", ++number, extension);
    } while (access(path, F_OK) == 0);
    if (screenshot_write(&desk->session->computer, desk->session->wide_view, path, &problem)) {
        notice("the screen is saved as %s", path);
    } else {
        notice("%s: %s", path, problem.text);
    }
}

static void save_png(desk_t *desk)
{
    save_screenshot(desk, "png");
}

static void save_video_ram(desk_t *desk)
{
    save_screenshot(desk, "scr");
}

static void copy(desk_t *desk)
{
    buffer_t text = {0};
    terminal_copy_text(computer_terminal(&desk->session->computer),
                       selection_span(&desk->selection), &text);
    while (text.size > 1 && text.bytes[text.size - 1] == '\n' &&
           text.bytes[text.size - 2] == '\n') {
        buffer_truncate(&text, text.size - 1);
    }
    if (SDL_SetClipboardText(buffer_text(&text)) != 0) {
        notice("cannot copy: %s", SDL_GetError());
    } else {
        desk_say(desk, desk->selection.exists ? "Copied" : "Copied the whole screen");
    }
    buffer_free(&text);
    desk->selection.exists = false;
}

static void paste(desk_t *desk)
{
    char *text = SDL_GetClipboardText();
    size_t left_out = guest_keys_paste(&desk->keys, text ? text : "");
    SDL_free(text);
    if (left_out > 0) {
        notice("the paste lacks %zu of its characters, which CP/M does not have", left_out);
    }
}

static void stop_paste(desk_t *desk)
{
    session_cancel_typing(desk->session);
}

/* It goes ahead of a paste, which it may be holding up. */
static void press_no_scroll(desk_t *desk)
{
    session_input(desk->session, (input_t){INPUT_TYPE, KEY_NO_SCROLL});
}

static void restart(desk_t *desk, input_kind_t how)
{
    session_cancel_typing(desk->session);
    session_input(desk->session, (input_t){.kind = how});
    desk->session->paused = false;
}

static void reset(desk_t *desk)
{
    restart(desk, INPUT_RESET);
}

static void power_on(desk_t *desk)
{
    restart(desk, INPUT_POWER_ON);
}

static void save_snapshot(desk_t *desk)
{
    guest_keys_release_all(&desk->keys); /* they would be stuck down after a load */
    snapshot_quick_save(desk->session);
}

static void load_snapshot(desk_t *desk)
{
    guest_keys_release_all(&desk->keys);
    snapshot_quick_load(desk->session);
}

static void quit(desk_t *desk)
{
    disks_dialog_quit(&desk->disks);
}

const command_t desk_commands[] = {
    {SDLK_F1, 0, "F1", "This help", show_help},
    {SDLK_F2, 0, "F2", "TV view or wide view", toggle_view},
    {SDLK_F3, 0, "F3", "Disks: insert, eject, protect", open_disks},
    {SDLK_F4, 0, "F4", "Next terminal", next_terminal},
    {SDLK_F5, 0, "F5", "Turbo", toggle_turbo},
    {SDLK_F6, 0, "F6", "Pause", toggle_pause},
    {SDLK_F7, 0, "F7", "Disk inspector", desk_toggle_inspector},
    {SDLK_F8, 0, "F8", "Debugger", call_debugger},
    {SDLK_F9, 0, "F9", "Keys: typed, held, joystick", next_keys_mode},
    {SDLK_F10, 0, "F10", "Sound on or off", toggle_sound},
    {SDLK_F11, 0, "F11", "Full screen", desk_toggle_full_screen},
    {SDLK_F12, 0, "F12", "Screenshot; with Shift, a .scr", save_png},
    {SDLK_c, COMMAND_CHORD, "Ctrl+Shift+C", "Copy the selection or screen", copy},
    {SDLK_v, COMMAND_CHORD, "Ctrl+Shift+V", "Paste", paste},
    {SDLK_x, COMMAND_CHORD, "Ctrl+Shift+X", "Stop a paste", stop_paste},
    {SDLK_a, COMMAND_CHORD, "Ctrl+Shift+A", "Arrows: WordStar's or not", toggle_arrows},
    {SDLK_b, COMMAND_CHORD, "Ctrl+Shift+B", "Backspace: BS or DEL", toggle_backspace},
    {SDLK_s, COMMAND_CHORD, "Ctrl+Shift+S", "NO SCROLL, as is Scroll Lock", press_no_scroll},
    {SDLK_k, COMMAND_CHORD, "Ctrl+Shift+K", "Keep a snapshot", save_snapshot},
    {SDLK_l, COMMAND_CHORD, "Ctrl+Shift+L", "Load the last snapshot", load_snapshot},
    {SDLK_r, COMMAND_CHORD, "Ctrl+Shift+R", "Reset", reset},
    {SDLK_p, COMMAND_CHORD, "Ctrl+Shift+P", "Power off and on", power_on},
    {SDLK_q, COMMAND_CHORD, "Ctrl+Shift+Q", "Quit", quit},
    {SDLK_UNKNOWN, 0, "Alt+← →", "Move the TV's 32 columns", NULL},
    {SDLK_UNKNOWN, 0, "Alt+Home", "Back to the first column", NULL},
    {SDLK_UNKNOWN, 0, "Alt+↑ ↓", "Scroll faster or slower", NULL},
    {SDLK_F12, KMOD_SHIFT, NULL, NULL, save_video_ram},
    {SDLK_INSERT, KMOD_SHIFT, NULL, NULL, paste},
    {SDLK_RETURN, KMOD_ALT, NULL, NULL, desk_toggle_full_screen},
    {SDLK_PAUSE, 0, NULL, NULL, toggle_pause},
    {SDLK_SCROLLLOCK, 0, NULL, NULL, press_no_scroll},
};

const size_t desk_command_count = sizeof desk_commands / sizeof *desk_commands;
