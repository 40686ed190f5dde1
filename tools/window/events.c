/* Sends each of SDL's events to the window, the dialog or the guest that it is for. */
#include "tools/window/main_window.h"
#include "tools/window/sdl_keys.h"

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
    for (size_t i = 0; i < main_window_command_count; i++) {
        const command_t *command = &main_window_commands[i];
        if (command->run && command->key == sdl_latin_key(key) && command->modifiers == modifiers) {
            return command;
        }
    }
    return NULL;
}

static void drop_selection(main_window_t *ui)
{
    ui->stale |= ui->selection.exists;
    ui->selection.exists = false;
}

static bool is_modifier(const SDL_Keysym *key)
{
    return key->scancode >= SDL_SCANCODE_LCTRL && key->scancode <= SDL_SCANCODE_RGUI;
}

static void press_key(main_window_t *ui, const SDL_KeyboardEvent *event)
{
    const command_t *command = find_command(&event->keysym);
    if (!command) {
        if (ui->scrollback.back && !is_modifier(&event->keysym)) {
            main_window_scroll(ui, -SCROLLBACK_LINES);
        }
        ui->key_was_used =
            guest_keys_press(&ui->keys, sdl_key_press(event)) || event->keysym.mod & KMOD_GUI;
        return;
    }
    ui->key_was_used = true;
    if (!event->repeat || command->key == SDLK_PAGEUP || command->key == SDLK_PAGEDOWN) {
        command->run(ui);
        ui->stale = true;
    }
}

static void click_below_picture(main_window_t *ui, point_t point)
{
    const canvas_t *canvas = &ui->surface.canvas;
    unsigned drive;
    if (point.y >= canvas->height - STATUS_BAR_HEIGHT) {
        status_part_t part = status_bar_part_at(&ui->bar, canvas, point.x, &drive);
        if (part == STATUS_DRIVE) {
            disks_dialog_open(&ui->disks, drive);
        } else if (part == STATUS_MODES) {
            machine_dialog_open(&ui->machine);
        }
        ui->shows_help = part == STATUS_HELP;
    } else if (box_holds(ui->keyboard.box, point.x, point.y)) {
        screen_keyboard_press(&ui->keyboard, &ui->keys.held, point);
    } else {
        main_window_toggle_view(ui);
    }
    ui->stale = true;
}

static void use_mouse(main_window_t *ui, const SDL_Event *event)
{
    enum { WHEEL_LINES = 3 };
    double zoom = ui->surface.canvas.zoom;
    if (event->type == SDL_MOUSEWHEEL) {
        main_window_scroll(ui, event->wheel.y * WHEEL_LINES);
    } else if (event->type == SDL_MOUSEBUTTONUP) {
        held_keys_point(&ui->keys.held, 0);
    } else if (event->type == SDL_MOUSEBUTTONDOWN && event->button.y >= ui->placement.height) {
        click_below_picture(ui, (point_t){event->button.x / zoom, event->button.y / zoom});
        return;
    }
    text_layout_t layout = selection_layout(&ui->session->computer, &ui->view, &ui->placement);
    ui->stale |= selection_handle(&ui->selection, &layout, event);
}

static void handle_for_guest(main_window_t *ui, const SDL_Event *event)
{
    if (event->type == SDL_KEYDOWN) {
        press_key(ui, &event->key);
    } else if (event->type != SDL_TEXTINPUT) {
        use_mouse(ui, event);
    } else if (!ui->key_was_used) {
        guest_keys_text(&ui->keys, event->text.text);
        drop_selection(ui);
    }
}

/* A key that the help lists also does its work. */
static void handle_for_help(main_window_t *ui, const SDL_Event *event)
{
    bool key = event->type == SDL_KEYDOWN && !event->key.repeat && !is_modifier(&event->key.keysym);
    if (key || event->type == SDL_MOUSEBUTTONDOWN) {
        ui->shows_help = false;
        ui->stale = ui->key_was_used = true;
    }
    if (key && event->key.keysym.sym != SDLK_F1 && find_command(&event->key.keysym)) {
        press_key(ui, &event->key);
    }
}

static void offer_inserted_disk(main_window_t *ui)
{
    if (ui->disks.has_inserted) {
        ui->disks.has_inserted = false;
        machine_dialog_offer(&ui->machine, ui->disks.inserted);
        ui->disks.page = ui->machine.page == MACHINE_OFFER ? DISKS_CLOSED : ui->disks.page;
    }
}

static void handle_for_machine(main_window_t *ui, const SDL_Event *event)
{
    if (event->type != SDL_MOUSEMOTION) {
        machine_dialog_handle(&ui->machine, &ui->surface.canvas, event);
        ui->key_was_used = ui->stale = true;
    }
}

static void handle_for_disks(main_window_t *ui, const SDL_Event *event)
{
    if (event->type == SDL_MOUSEMOTION || (event->type == SDL_TEXTINPUT && ui->key_was_used)) {
        return;
    }
    disks_page_t page = ui->disks.page;
    disks_dialog_handle(&ui->disks, &ui->surface.canvas, event);
    ui->key_was_used = ui->disks.page != page;
    offer_inserted_disk(ui);
    ui->stale = true;
}

static void handle_window_event(main_window_t *ui, const SDL_WindowEvent *event)
{
    if (event->event == SDL_WINDOWEVENT_CLOSE) {
        ui->shows_help = false;
        disks_dialog_quit(&ui->disks);
    } else if (event->event == SDL_WINDOWEVENT_FOCUS_LOST) {
        guest_keys_release_all(&ui->keys);
    }
    ui->stale = true;
}

void main_window_handle(main_window_t *ui, const SDL_Event *event)
{
    Uint32 window = window_of(event);
    if (ui->inspector.context && window == ui->inspector.window_id) {
        if (!ui->inspector.handle(ui->inspector.context, event)) {
            main_window_toggle_inspector(ui);
        }
    } else if (ui->debugger.context && window == ui->debugger.window_id) {
        ui->debugger.handle(ui->debugger.context, event); /* the next turn may close it */
    } else if (event->type == SDL_DROPFILE) {
        disks_dialog_drop(&ui->disks, event->drop.file);
        SDL_free(event->drop.file);
        offer_inserted_disk(ui);
        ui->stale = true;
    } else if (event->type == SDL_DROPTEXT) {
        guest_keys_paste(&ui->keys, event->drop.file);
        SDL_free(event->drop.file);
    } else if (event->type == SDL_QUIT) {
        disks_dialog_quit(&ui->disks);
        ui->stale = true;
    } else if (event->type == SDL_KEYUP) {
        guest_keys_release(&ui->keys, sdl_key_press(&event->key));
        ui->key_was_used = false;
    } else if (window != SDL_GetWindowID(ui->surface.window)) {
        return;
    } else if (event->type == SDL_WINDOWEVENT) {
        handle_window_event(ui, &event->window);
    } else if (ui->disks.page != DISKS_CLOSED) {
        handle_for_disks(ui, event);
    } else if (ui->machine.page != MACHINE_CLOSED) {
        handle_for_machine(ui, event);
    } else if (ui->shows_help) {
        handle_for_help(ui, event);
    } else {
        handle_for_guest(ui, event);
    }
}
