#include "tools/window/machine_dialog.h"

#include "tools/session/host_keys.h"
#include "tools/session/reboot.h"

typedef enum { ROW_BOARD, ROW_TERMINAL, ROW_ARROWS, ROW_BACKSPACE, ROW_KEYBOARD, ROWS } row_t;

void machine_dialog_open(machine_dialog_t *dialog)
{
    dialog->page = MACHINE_SETTINGS;
    dialog->settings = (panel_t){.row_count = ROWS};
    dialog->problem.text[0] = '\0';
}

void machine_dialog_offer(machine_dialog_t *dialog, unsigned drive)
{
    if (reboot_is_worth_offering(dialog->session, drive, &dialog->why)) {
        dialog->page = MACHINE_OFFER;
        dialog->drive = drive;
        dialog->list = (panel_t){0};
        dialog->problem.text[0] = '\0';
    }
}

static void change_setting(machine_dialog_t *dialog, row_t row)
{
    session_t *session = dialog->session;
    switch (row) {
    case ROW_BOARD:
        dialog->page = MACHINE_BOARDS;
        dialog->list =
            (panel_t){.chosen = session->computer.machine.board, .row_count = BOARD_KINDS + 1};
        break;
    case ROW_TERMINAL:
        dialog->page = MACHINE_TERMINALS;
        dialog->list = (panel_t){.chosen = computer_terminal(&session->computer)->kind,
                                 .row_count = TERMINAL_KINDS};
        break;
    case ROW_ARROWS:
        host_keys_toggle_arrows(session);
        break;
    case ROW_BACKSPACE:
        host_keys_toggle_backspace(session);
        break;
    default:
        *dialog->shows_keyboard = !*dialog->shows_keyboard;
    }
}

static bool accept(machine_dialog_t *dialog)
{
    session_t *session = dialog->session;
    switch (dialog->page) {
    case MACHINE_BOARDS:
        return reboot_on_board(session, (board_t)dialog->list.chosen, &dialog->problem);
    case MACHINE_OFFER:
        return reboot_from_drive(session, dialog->drive, &dialog->problem);
    case MACHINE_TERMINALS:
        session_input(session, (input_t){INPUT_TERMINAL, dialog->list.chosen});
        return true;
    default:
        change_setting(dialog, (row_t)dialog->settings.chosen);
        return false;
    }
}

static panel_t *panel_of(machine_dialog_t *dialog)
{
    return dialog->page == MACHINE_SETTINGS ? &dialog->settings : &dialog->list;
}

void machine_dialog_handle(machine_dialog_t *dialog, const canvas_t *canvas, const SDL_Event *event)
{
    SDL_Keycode key = panel_handle(panel_of(dialog), canvas, event);
    /* The Enter that chose a disk may still be down. */
    if (event->type == SDL_KEYDOWN && event->key.repeat) {
        return;
    }
    if (key == SDLK_ESCAPE) {
        bool in_list = dialog->page == MACHINE_BOARDS || dialog->page == MACHINE_TERMINALS;
        dialog->page = in_list ? MACHINE_SETTINGS : MACHINE_CLOSED;
        dialog->problem.text[0] = '\0';
    } else if (key == SDLK_RETURN && accept(dialog)) {
        dialog->page = MACHINE_CLOSED;
    }
}

static void fill_row(panel_row_t *row, const char *label, const char *detail)
{
    snprintf(row->label, sizeof row->label, "%s", label);
    snprintf(row->detail, sizeof row->detail, "%s", detail);
}

static void describe_setting(const void *context, size_t index, panel_row_t *row)
{
    const machine_dialog_t *dialog = context;
    const session_t *session = dialog->session;
    const char *const rows[ROWS][2] = {
        {"Board…", session->computer.machine.definition->title},
        {"Terminal…", terminal_kind_title(computer_terminal(&session->computer)->kind)},
        {"The arrows send",
         host_keys_are_wordstars(session) ? "WordStar's keys" : "the terminal's keys"},
        {"Backspace sends", host_keys_backspace(session) == '\b' ? "BS" : "DEL"},
        {"The CoBra's keyboard", *dialog->shows_keyboard ? "shown" : "hidden"},
    };
    fill_row(row, rows[index][0], rows[index][1]);
    row->detail_colour = THEME_ACCENT;
}

static void describe_board(const void *context, size_t index, panel_row_t *row)
{
    (void)context;
    if (index == BOARD_KINDS) {
        fill_row(row, "Automatic", "whichever suits the disks");
    } else {
        fill_row(row, board_definition((board_t)index)->title,
                 board_definition((board_t)index)->purpose);
    }
}

static void describe_terminal(const void *context, size_t index, panel_row_t *row)
{
    (void)context;
    fill_row(row, terminal_kind_title((terminal_kind_t)index),
             terminal_kind_name((terminal_kind_t)index));
}

void machine_dialog_draw(machine_dialog_t *dialog, canvas_t *canvas)
{
    static const panel_content_t pages[] = {
        [MACHINE_SETTINGS] = {.title = "The machine",
                              .note = "Choose a line to change it.",
                              .row_count = ROWS,
                              .describe = describe_setting,
                              .buttons = {{SDLK_RETURN, "Enter", "Change"},
                                          {SDLK_ESCAPE, "Esc", "Close"}}},
        [MACHINE_BOARDS] = {.title = "Board",
                            .note = "The disks are saved, and the machine starts afresh.",
                            .row_count = BOARD_KINDS + 1,
                            .describe = describe_board,
                            .buttons = {{SDLK_RETURN, "Enter", "Start it"},
                                        {SDLK_ESCAPE, "Esc", "Go back"}}},
        [MACHINE_TERMINALS] = {.title = "Terminal",
                               .note = "The console obeys this terminal's codes.",
                               .row_count = TERMINAL_KINDS,
                               .describe = describe_terminal,
                               .buttons = {{SDLK_RETURN, "Enter", "Use it"},
                                           {SDLK_ESCAPE, "Esc", "Go back"}}},
        [MACHINE_OFFER] = {.buttons = {{SDLK_RETURN, "Enter", "Boot it"},
                                       {SDLK_ESCAPE, "Esc", "Only insert it"}}},
    };
    if (dialog->page == MACHINE_CLOSED) {
        return;
    }
    panel_content_t content = pages[dialog->page];
    char title[PANEL_TEXT_SIZE], note[2 * PROBLEM_TEXT_SIZE];
    if (dialog->page == MACHINE_OFFER) {
        snprintf(title, sizeof title, "Boot %s?",
                 session_drive_status(dialog->session, dialog->drive).name);
        snprintf(note, sizeof note,
                 "%s Booting moves it to drive A and chooses the board and the terminal for it. "
                 "Any program that is running ends.",
                 dialog->why.text);
        content.title = title;
        content.note = note;
    }
    content.context = dialog;
    content.list_height = (unsigned)content.row_count;
    content.alarming = dialog->problem.text[0];
    content.note = content.alarming ? dialog->problem.text : content.note;
    panel_draw(panel_of(dialog), canvas, &content);
}
