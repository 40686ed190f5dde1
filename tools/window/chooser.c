#include "tools/window/chooser.h"

#include "tools/session/utf8.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { LIST_HEIGHT = 12, KILOBYTE = 1024 };

typedef struct {
    char name[NAME_MAX + 1];
    bool is_folder;
    long long size;
} entry_t;

static const entry_t *entry_in_list(const chooser_t *chooser, size_t index)
{
    return (const entry_t *)chooser->entries.bytes +
           ((const size_t *)chooser->matches.bytes)[index];
}

/* This folder and its parent come first, then folders, then files. */
static int rank(const entry_t *entry)
{
    if (strcmp(entry->name, ".") == 0) {
        return 0;
    }
    return strcmp(entry->name, "..") == 0 ? 1 : entry->is_folder ? 2 : 3;
}

static int compare_entries(const void *left, const void *right)
{
    const entry_t *a = left;
    const entry_t *b = right;
    return rank(a) != rank(b) ? rank(a) - rank(b) : strcasecmp(a->name, b->name);
}

static bool is_listed(const chooser_t *chooser, const entry_t *entry)
{
    const char *filter = chooser->saving ? "" : chooser->typed;
    if (rank(entry) < 2) {
        return !*filter;
    }
    return (entry->name[0] != '.' || *filter == '.') && strcasestr(entry->name, filter);
}

static void narrow(chooser_t *chooser)
{
    const entry_t *entries = (const entry_t *)chooser->entries.bytes;
    buffer_truncate(&chooser->matches, 0);
    for (size_t i = 0; i < chooser->entries.size / sizeof *entries; i++) {
        if (is_listed(chooser, &entries[i])) {
            buffer_append(&chooser->matches, &i, sizeof i);
        }
    }
    chooser->panel.chosen = 0;
    chooser->panel.row_count = chooser->matches.size / sizeof(size_t);
}

static void read_entries(chooser_t *chooser, DIR *folder)
{
    buffer_truncate(&chooser->entries, 0);
    for (const struct dirent *found = readdir(folder); found; found = readdir(folder)) {
        struct stat status;
        if (fstatat(dirfd(folder), found->d_name, &status, 0) == 0 &&
            (S_ISDIR(status.st_mode) || S_ISREG(status.st_mode))) {
            entry_t entry = {.is_folder = S_ISDIR(status.st_mode), .size = status.st_size};
            snprintf(entry.name, sizeof entry.name, "%s", found->d_name);
            buffer_append(&chooser->entries, &entry, sizeof entry);
        }
    }
    if (chooser->entries.size > 0) {
        qsort(chooser->entries.bytes, chooser->entries.size / sizeof(entry_t), sizeof(entry_t),
              compare_entries);
    }
}

static bool enter_folder(chooser_t *chooser, const char *path)
{
    char real[PATH_MAX];
    DIR *folder = realpath(path, real) ? opendir(real) : NULL;
    if (!folder) {
        return FAIL(&chooser->problem, "%s: %s", path, strerror(errno));
    }
    memcpy(chooser->folder, real, sizeof real);
    read_entries(chooser, folder);
    closedir(folder);
    chooser->problem.text[0] = '\0';
    narrow(chooser);
    return true;
}

void chooser_open(chooser_t *chooser, const char *title, const char *suggestion)
{
    chooser->saving = suggestion != NULL;
    snprintf(chooser->title, sizeof chooser->title, "%s", title);
    snprintf(chooser->typed, sizeof chooser->typed, "%s", suggestion ? suggestion : "");
    if (!enter_folder(chooser, chooser->folder) && !enter_folder(chooser, ".")) {
        enter_folder(chooser, "/");
    }
}

void chooser_free(chooser_t *chooser)
{
    buffer_free(&chooser->entries);
    buffer_free(&chooser->matches);
}

static void resolve(chooser_t *chooser, const char *name)
{
    const char *home = getenv("HOME");
    if (home && name[0] == '~' && (name[1] == '/' || !name[1])) {
        snprintf(chooser->chosen, sizeof chooser->chosen, "%s%s", home, name + 1);
    } else if (name[0] == '/') {
        snprintf(chooser->chosen, sizeof chooser->chosen, "%s", name);
    } else if (!name[0] || strcmp(name, ".") == 0) {
        snprintf(chooser->chosen, sizeof chooser->chosen, "%s", chooser->folder);
    } else {
        snprintf(chooser->chosen, sizeof chooser->chosen, "%s/%s", chooser->folder, name);
    }
}

static chooser_result_t accept(chooser_t *chooser)
{
    const entry_t *entry =
        chooser->panel.row_count > 0 ? entry_in_list(chooser, chooser->panel.chosen) : NULL;
    if (chooser->saving && entry && !entry->is_folder) {
        problem_set(&chooser->problem, "%s is there already; type a new name", entry->name);
        return CHOOSER_BUSY;
    }
    bool use_typed = !entry || rank(entry) == 0;
    resolve(chooser, use_typed ? chooser->typed : entry->name);
    struct stat status;
    if ((use_typed && !chooser->typed[0]) || stat(chooser->chosen, &status) != 0 ||
        !S_ISDIR(status.st_mode)) {
        return CHOOSER_CHOSEN;
    }
    if (use_typed || !chooser->saving) {
        chooser->typed[0] = '\0';
    }
    narrow(chooser);
    enter_folder(chooser, chooser->chosen);
    return CHOOSER_BUSY;
}

static void type(chooser_t *chooser, const char *text)
{
    size_t length = strlen(chooser->typed);
    utf8_copy_printable(chooser->typed + length, sizeof chooser->typed - length, text);
    narrow(chooser);
}

static void obey_control_key(chooser_t *chooser, SDL_Keycode key)
{
    if (key == SDLK_u) {
        chooser->typed[0] = '\0';
        narrow(chooser);
    } else if (key == SDLK_v) {
        char *text = SDL_GetClipboardText();
        type(chooser, text ? text : "");
        SDL_free(text);
    }
}

chooser_result_t chooser_handle(chooser_t *chooser, const canvas_t *canvas, const SDL_Event *event)
{
    if (event->type == SDL_TEXTINPUT) {
        type(chooser, event->text.text);
    } else if (event->type == SDL_KEYDOWN && event->key.keysym.mod & KMOD_CTRL) {
        obey_control_key(chooser, event->key.keysym.sym);
    }
    SDL_Keycode key = panel_handle(&chooser->panel, canvas, event);
    if (key == SDLK_BACKSPACE && chooser->typed[0]) {
        utf8_drop_last(chooser->typed);
        narrow(chooser);
    } else if (key == SDLK_LEFT) {
        resolve(chooser, "..");
        enter_folder(chooser, chooser->chosen);
    }
    if (key == SDLK_RETURN) {
        return accept(chooser);
    }
    return key == SDLK_ESCAPE ? CHOOSER_CANCELLED : CHOOSER_BUSY;
}

static void describe(const void *context, size_t index, panel_row_t *row)
{
    const chooser_t *chooser = context;
    const entry_t *entry = entry_in_list(chooser, index);
    if (rank(entry) == 0) {
        snprintf(row->label, sizeof row->label, "%s",
                 chooser->saving ? "Save in this folder" : "Use this folder as the disk");
        row->colour = THEME_WARNING;
    } else if (entry->is_folder) {
        snprintf(row->label, sizeof row->label, "%s/", entry->name);
        row->colour = THEME_ACCENT;
    } else {
        snprintf(row->label, sizeof row->label, "%s", entry->name);
        snprintf(row->detail, sizeof row->detail, "%lld KB",
                 (entry->size + KILOBYTE - 1) / KILOBYTE);
    }
}

void chooser_draw(chooser_t *chooser, canvas_t *canvas)
{
    bool failed = chooser->problem.text[0];
    panel_content_t content = {
        .title = chooser->title,
        .note = failed ? chooser->problem.text : chooser->folder,
        .alarming = failed,
        .input = chooser->typed,
        .row_count = chooser->panel.row_count,
        .list_height = LIST_HEIGHT,
        .describe = describe,
        .context = chooser,
        .buttons = {{SDLK_RETURN, "Enter", chooser->saving ? "Save" : "Open"},
                    {SDLK_LEFT, "←", "Parent folder"},
                    {SDLK_ESCAPE, "Esc", "Cancel"}},
    };
    panel_draw(&chooser->panel, canvas, &content);
}
