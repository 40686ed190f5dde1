/* Sends each of SDL's events to the window, the dialog or the guest that it is for. */
#include "tools/window/desk.h"

static Uint32 window_of(const SDL_Event *event)
{
    switch (event->type) {
    case SDL_WINDOWEVENT:
        return event->window.windowID;
    case SDL_KEYDOWN:
    case SDL_KEYUP:
        return event->key.windowID;
    case SDL_TEXTINPUT:
        return event->text.windowID;
    case SDL_MOUSEMOTION:
        return event->motion.windowID;
    case SDL_MOUSEBUTTONDOWN:
    case SDL_MOUSEBUTTONUP:
        return event->button.windowID;
    case SDL_MOUSEWHEEL:
        return event->wheel.windowID;
    default:
        return 0;
    }
}

static const command_t *find_command(const SDL_Keysym *key)
{
    unsigned modifiers = (key->mod & KMOD_CTRL ? KMOD_CTRL : 0U) |
                         (key->mod & KMOD_SHIFT ? KMOD_SHIFT : 0U) |
                         (key->mod & KMOD_ALT ? KMOD_ALT : 0U);
    for (size_t i = 0; i < desk_command_count; i++) {
        const command_t *command = &desk_commands[i];
        if (command->run && command->key == guest_keys_latin_key(key) &&
            command->modifiers == modifiers) {
            return command;
        }
    }
    return NULL;
}

static void drop_selection(desk_t *desk)
{
    desk->stale |= desk->selection.exists;
    desk->selection.exists = false;
}

static void press_key(desk_t *desk, const SDL_KeyboardEvent *event)
{
    const command_t *command = find_command(&event->keysym);
    if (!command) {
        desk->key_was_used = guest_keys_press(&desk->keys, event);
        return;
    }
    desk->key_was_used = true;
    if (!event->repeat) {
        command->run(desk);
        desk->stale = true;
    }
}

static void use_mouse(desk_t *desk, const SDL_Event *event)
{
    if (event->type == SDL_MOUSEBUTTONDOWN && event->button.y >= desk->placement.height) {
        unsigned drive = status_bar_drive_at(&desk->canvas, event->button.x / desk->canvas.zoom);
        if (drive < MACHINE_DRIVES) {
            disks_dialog_open(&desk->disks, drive);
        }
        desk->shows_help = drive == MACHINE_DRIVES;
        desk->stale = true;
        return;
    }
    text_layout_t layout =
        selection_layout(&desk->session->computer, &desk->view, &desk->placement);
    desk->stale |= selection_handle(&desk->selection, &layout, event);
}

static void handle_for_guest(desk_t *desk, const SDL_Event *event)
{
    if (event->type == SDL_KEYDOWN) {
        press_key(desk, &event->key);
    } else if (event->type != SDL_TEXTINPUT) {
        use_mouse(desk, event);
    } else if (!desk->key_was_used) {
        guest_keys_text(&desk->keys, event->text.text);
        drop_selection(desk);
    }
}

static bool is_modifier(const SDL_Keysym *key)
{
    return key->scancode >= SDL_SCANCODE_LCTRL && key->scancode <= SDL_SCANCODE_RGUI;
}

/* A key that the help lists also does its work. */
static void handle_for_help(desk_t *desk, const SDL_Event *event)
{
    bool key = event->type == SDL_KEYDOWN && !event->key.repeat && !is_modifier(&event->key.keysym);
    if (key || event->type == SDL_MOUSEBUTTONDOWN) {
        desk->shows_help = false;
        desk->stale = desk->key_was_used = true;
    }
    if (key && event->key.keysym.sym != SDLK_F1 && find_command(&event->key.keysym)) {
        press_key(desk, &event->key);
    }
}

static void handle_for_disks(desk_t *desk, const SDL_Event *event)
{
    if (event->type == SDL_MOUSEMOTION || (event->type == SDL_TEXTINPUT && desk->key_was_used)) {
        return;
    }
    disks_page_t page = desk->disks.page;
    disks_dialog_handle(&desk->disks, &desk->canvas, event);
    desk->key_was_used = desk->disks.page != page;
    desk->stale = true;
}

static void handle_window_event(desk_t *desk, const SDL_WindowEvent *event)
{
    if (event->event == SDL_WINDOWEVENT_CLOSE) {
        desk->shows_help = false;
        disks_dialog_quit(&desk->disks);
    } else if (event->event == SDL_WINDOWEVENT_FOCUS_LOST) {
        guest_keys_release_all(&desk->keys);
    }
    desk->stale = true;
}

void desk_handle(desk_t *desk, const SDL_Event *event)
{
    Uint32 window = window_of(event);
    if (desk->inspector.context && window == desk->inspector.window_id) {
        if (!desk->inspector.handle(desk->inspector.context, event)) {
            desk_toggle_inspector(desk);
        }
    } else if (desk->debugger.context && window == desk->debugger.window_id) {
        desk->debugger.handle(desk->debugger.context, event); /* the next turn may close it */
    } else if (event->type == SDL_DROPFILE) {
        disks_dialog_drop(&desk->disks, event->drop.file);
        SDL_free(event->drop.file);
        desk->stale = true;
    } else if (event->type == SDL_DROPTEXT) {
        guest_keys_paste(&desk->keys, event->drop.file);
        SDL_free(event->drop.file);
    } else if (event->type == SDL_QUIT) {
        disks_dialog_quit(&desk->disks);
        desk->stale = true;
    } else if (event->type == SDL_KEYUP) {
        guest_keys_release(&desk->keys, &event->key);
        desk->key_was_used = false;
    } else if (window != SDL_GetWindowID(desk->canvas.window)) {
        return;
    } else if (event->type == SDL_WINDOWEVENT) {
        handle_window_event(desk, &event->window);
    } else if (desk->disks.page != DISKS_CLOSED) {
        handle_for_disks(desk, event);
    } else if (desk->shows_help) {
        handle_for_help(desk, event);
    } else {
        handle_for_guest(desk, event);
    }
}
