#include "tools/window/disks_dialog.h"

#include "tools/session/notice.h"

#include <string.h>
#include <sys/stat.h>

static mount_status_t status_of(const disks_dialog_t *dialog, size_t drive)
{
    return session_drive_status(dialog->session, (unsigned)drive);
}

void disks_dialog_open(disks_dialog_t *dialog, unsigned drive)
{
    dialog->page = DISKS_LIST;
    dialog->goal = GOAL_NONE;
    dialog->list.chosen = drive;
    dialog->list.row_count = MACHINE_DRIVES;
    dialog->problem.text[0] = dialog->dropped[0] = '\0';
}

void disks_dialog_free(disks_dialog_t *dialog)
{
    chooser_free(&dialog->chooser);
}

/* Goes on towards the goal, as far as the next drive with changes that cannot be saved. */
static void pursue_goal(disks_dialog_t *dialog)
{
    session_t *session = dialog->session;
    session_save(session);
    for (unsigned drive = 0; drive < MACHINE_DRIVES; drive++) {
        bool at_stake = dialog->goal == GOAL_QUIT || drive == dialog->drive;
        if (at_stake && status_of(dialog, drive).save_failure && !(dialog->given_up >> drive & 1)) {
            dialog->page = DISKS_UNSAVED;
            dialog->drive = drive;
            return;
        }
    }
    if (dialog->goal == GOAL_QUIT) {
        for (unsigned drive = 0; drive < MACHINE_DRIVES; drive++) {
            if (dialog->given_up >> drive & 1) {
                session_eject(session, drive, true, NULL);
            }
        }
        dialog->page = DISKS_CLOSED;
        session->finished = true;
        return;
    }
    disks_dialog_open(dialog, dialog->drive);
    session_eject(session, dialog->drive, dialog->given_up != 0, &dialog->problem);
}

static void set_goal(disks_dialog_t *dialog, disks_goal_t goal)
{
    dialog->goal = goal;
    dialog->given_up = 0;
    pursue_goal(dialog);
}

void disks_dialog_quit(disks_dialog_t *dialog)
{
    set_goal(dialog, GOAL_QUIT);
}

static bool is_program(const char *path)
{
    struct stat status;
    const char *extension = strrchr(path, '.');
    return extension && strcasecmp(extension, ".com") == 0 && stat(path, &status) == 0 &&
           !S_ISDIR(status.st_mode);
}

static bool open_path(disks_dialog_t *dialog, unsigned drive, const char *path, problem_t *problem)
{
    if (is_program(path)) {
        return session_start_program(dialog->session, path, problem);
    }
    if (!session_insert(dialog->session, drive, path, NULL, problem)) {
        return false;
    }
    notice("%s is in drive %c", status_of(dialog, drive).name, 'A' + drive);
    return true;
}

void disks_dialog_drop(disks_dialog_t *dialog, const char *path)
{
    problem_t problem;
    unsigned drive = dialog->page == DISKS_LIST ? (unsigned)dialog->list.chosen
                                                : session_free_drive(dialog->session);
    if (drive == MACHINE_DRIVES && !is_program(path)) {
        disks_dialog_open(dialog, MACHINE_DRIVES - 1);
        snprintf(dialog->dropped, sizeof dialog->dropped, "%s", path);
    } else if (!open_path(dialog, drive, path, &problem)) {
        notice("%s", problem.text);
    }
}

static void choose_disk(disks_dialog_t *dialog)
{
    char title[PANEL_TEXT_SIZE];
    if (dialog->dropped[0]) {
        if (open_path(dialog, dialog->drive, dialog->dropped, &dialog->problem)) {
            dialog->page = DISKS_CLOSED;
        }
        dialog->dropped[0] = '\0';
        return;
    }
    snprintf(title, sizeof title, "A disk for drive %c", 'A' + dialog->drive);
    chooser_open(&dialog->chooser, title, NULL);
    dialog->page = DISKS_CHOOSER;
}

/* It suggests IMD, which can hold any disk. */
static void choose_place(disks_dialog_t *dialog)
{
    char title[PANEL_TEXT_SIZE];
    char name[NAME_MAX] = "";
    mount_status_t status = status_of(dialog, dialog->drive);
    if (status.kind == DRIVE_EMPTY) {
        return;
    }
    if (status.kind != DRIVE_FOLDER) {
        snprintf(name, sizeof name, "%.*s-copy.imd", (int)strcspn(status.name, "."), status.name);
    }
    snprintf(title, sizeof title, "Save drive %c as", 'A' + dialog->drive);
    chooser_open(&dialog->chooser, title, name);
    dialog->page = DISKS_CHOOSER;
}

static void obey_in_list(disks_dialog_t *dialog, SDL_Keycode key)
{
    unsigned drive = dialog->drive = (unsigned)dialog->list.chosen;
    dialog->problem.text[0] = '\0';
    switch (key) {
    case SDLK_RETURN:
        choose_disk(dialog);
        break;
    case SDLK_e:
        set_goal(dialog, GOAL_EJECT);
        break;
    case SDLK_s:
        choose_place(dialog);
        break;
    case SDLK_w:
        session_protect(dialog->session, drive, !status_of(dialog, drive).write_protected,
                        &dialog->problem);
        break;
    case SDLK_F3:
    case SDLK_ESCAPE:
        dialog->page = DISKS_CLOSED;
        break;
    default:
        if (key >= SDLK_a && key < SDLK_a + MACHINE_DRIVES) {
            dialog->list.chosen = (size_t)(key - SDLK_a);
        }
    }
}

static void obey_in_question(disks_dialog_t *dialog, SDL_Keycode key)
{
    switch (key) {
    case SDLK_RETURN:
        choose_place(dialog);
        break;
    case SDLK_t:
        pursue_goal(dialog);
        break;
    case SDLK_DELETE:
        dialog->given_up |= 1U << dialog->drive;
        pursue_goal(dialog);
        break;
    case SDLK_ESCAPE:
        dialog->page = DISKS_CLOSED;
        break;
    default:
        break;
    }
}

static void handle_chooser(disks_dialog_t *dialog, const canvas_t *canvas, const SDL_Event *event)
{
    chooser_t *chooser = &dialog->chooser;
    chooser_result_t result = chooser_handle(chooser, canvas, event);
    if (result == CHOOSER_CANCELLED) {
        dialog->page = dialog->goal == GOAL_NONE ? DISKS_LIST : DISKS_UNSAVED;
    } else if (result == CHOOSER_CHOSEN && !chooser->saving) {
        if (open_path(dialog, dialog->drive, chooser->chosen, &chooser->problem)) {
            dialog->page = DISKS_CLOSED;
        }
    } else if (result == CHOOSER_CHOSEN && session_save_as(dialog->session, dialog->drive,
                                                           chooser->chosen, &chooser->problem)) {
        notice("drive %c is saved as %s", 'A' + dialog->drive, chooser->chosen);
        dialog->page = DISKS_CLOSED;
        if (dialog->goal != GOAL_NONE) {
            pursue_goal(dialog);
        }
    }
}

void disks_dialog_handle(disks_dialog_t *dialog, const canvas_t *canvas, const SDL_Event *event)
{
    if (dialog->page == DISKS_CHOOSER) {
        handle_chooser(dialog, canvas, event);
        return;
    }
    bool listing = dialog->page == DISKS_LIST;
    SDL_Keycode key = panel_handle(listing ? &dialog->list : &dialog->question, canvas, event);
    /* A key that is held must not give up one drive after another. */
    if (key != SDLK_UNKNOWN && !(event->type == SDL_KEYDOWN && event->key.repeat)) {
        (listing ? obey_in_list : obey_in_question)(dialog, key);
    }
}

uint32_t disks_describe(const mount_status_t *status, char *text, size_t size)
{
    const char *state = status->save_failure      ? "NOT SAVED · "
                        : status->write_protected ? "protected · "
                        : status->scratch         ? "scratch · "
                        : status->unsaved         ? "unsaved · "
                                                  : "";
    if (status->kind == DRIVE_EMPTY) {
        text[0] = '\0';
        return THEME_FAINT;
    }
    snprintf(text, size, "%s%s", state, status->kind == DRIVE_FOLDER ? "folder" : status->format);
    return status->save_failure ? THEME_ALARM : status->unsaved ? THEME_WARNING : THEME_FAINT;
}

static void describe_row(const void *context, size_t index, panel_row_t *row)
{
    mount_status_t status = status_of(context, index);
    bool empty = status.kind == DRIVE_EMPTY;
    snprintf(row->label, sizeof row->label, "%c:  %s", (int)('A' + index),
             empty ? "empty" : status.name);
    row->colour = empty ? THEME_FAINT : THEME_TEXT;
    row->detail_colour = disks_describe(&status, row->detail, sizeof row->detail);
}

static void draw_list(disks_dialog_t *dialog, canvas_t *canvas)
{
    const mount_t *drive = &dialog->session->drives[dialog->list.chosen];
    const char *failure = dialog->problem.text[0] ? dialog->problem.text : drive->save_failure.text;
    const char *note = *failure             ? failure
                       : dialog->dropped[0] ? "Every drive is full. Choose one to replace."
                       : drive->kind == DRIVE_EMPTY
                           ? "Insert an image or a folder, or drop one here."
                       : drive->protection.text[0] ? drive->protection.text
                                                   : drive->path;
    panel_content_t content = {
        .title = "Disks",
        .note = note,
        .alarming = *failure,
        .row_count = MACHINE_DRIVES,
        .list_height = MACHINE_DRIVES,
        .describe = describe_row,
        .context = dialog,
        .buttons = {{SDLK_RETURN, "Enter", "Insert"},
                    {SDLK_e, "E", "Eject"},
                    {SDLK_w, "W", "Write-protect"},
                    {SDLK_s, "S", "Save as"},
                    {SDLK_ESCAPE, "Esc", "Close"}},
    };
    panel_draw(&dialog->list, canvas, &content);
}

static void draw_question(disks_dialog_t *dialog, canvas_t *canvas)
{
    char title[PANEL_TEXT_SIZE];
    mount_status_t status = status_of(dialog, dialog->drive);
    snprintf(title, sizeof title, "The changes to %s in drive %c are not saved", status.name,
             'A' + dialog->drive);
    panel_content_t content = {
        .title = title,
        .note = status.save_failure ? status.save_failure : "They have been saved since.",
        .alarming = true,
        .buttons = {{SDLK_RETURN, "Enter", "Save elsewhere"},
                    {SDLK_t, "T", "Try again"},
                    {SDLK_DELETE, "Delete", "Give them up"},
                    {SDLK_ESCAPE, "Esc", "Go back"}},
    };
    panel_draw(&dialog->question, canvas, &content);
}

void disks_dialog_draw(disks_dialog_t *dialog, canvas_t *canvas)
{
    if (dialog->page == DISKS_LIST) {
        draw_list(dialog, canvas);
    } else if (dialog->page == DISKS_CHOOSER) {
        chooser_draw(&dialog->chooser, canvas);
    } else if (dialog->page == DISKS_UNSAVED) {
        draw_question(dialog, canvas);
    }
}
