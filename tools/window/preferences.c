#include "tools/window/preferences.h"

#include "tools/session/files.h"
#include "tools/session/user_disk.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_FILE = 2 * PATH_MAX, LARGEST_SIDE = 1 << 14 };

static const char *const view_names[] = {[VIEW_CHOICE_TV] = "tv", [VIEW_CHOICE_WIDE] = "wide"};

static bool find_file(char path[PATH_MAX], bool create)
{
    char folder[PATH_MAX];
    return user_folder(folder, "XDG_STATE_HOME", ".local/state", create, &(problem_t){""}) &&
           snprintf(path, PATH_MAX, "%s/window", folder) < PATH_MAX;
}

static int side_of(const char *value)
{
    long number = strtol(value, NULL, 10);
    return number > 0 && number < LARGEST_SIDE ? (int)number : 0;
}

static void take_line(preferences_t *preferences, const char *name, const char *value)
{
    static const char view[] = "view-";
    board_t board;
    if (strcmp(name, "width") == 0) {
        preferences->width = side_of(value);
    } else if (strcmp(name, "height") == 0) {
        preferences->height = side_of(value);
    } else if (strcmp(name, "folder") == 0) {
        snprintf(preferences->folder, sizeof preferences->folder, "%s", value);
    } else if (strncmp(name, view, strlen(view)) == 0 && board_find(name + strlen(view), &board)) {
        for (view_choice_t choice = VIEW_CHOICE_TV; choice <= VIEW_CHOICE_WIDE; choice++) {
            if (strcmp(value, view_names[choice]) == 0) {
                preferences->views[board] = choice;
            }
        }
    }
}

static void read_text(buffer_t *text)
{
    char path[PATH_MAX];
    if (!find_file(path, false) || !host_file_read(path, LONGEST_FILE, text, &(problem_t){""})) {
        buffer_free(text);
    }
}

void preferences_load(preferences_t *preferences)
{
    buffer_t text = {0};
    read_text(&text);
    char *rest = strdup(buffer_text(&text)), *whole = rest;
    for (char *value; (value = strsep(&rest, "\r\n"));) {
        const char *name = strsep(&value, " ");
        if (value) {
            take_line(preferences, name, value);
        }
    }
    free(whole);
    buffer_free(&text);
}

void preferences_save(const preferences_t *preferences)
{
    buffer_t text = {0}, stored = {0};
    char path[PATH_MAX];
    if (preferences->width && preferences->height) {
        buffer_printf(&text, "width %d\nheight %d\n", preferences->width, preferences->height);
    }
    for (board_t board = 0; board < BOARD_KINDS; board++) {
        if (preferences->views[board]) {
            buffer_printf(&text, "view-%s %s\n", board_definition(board)->name,
                          view_names[preferences->views[board]]);
        }
    }
    if (preferences->folder[0] && !strpbrk(preferences->folder, "\r\n")) {
        buffer_printf(&text, "folder %s\n", preferences->folder);
    }
    read_text(&stored);
    if (!text.failed && strcmp(buffer_text(&text), buffer_text(&stored)) != 0 &&
        find_file(path, true)) {
        host_file_replace(path, text.bytes, text.size, &(problem_t){""});
    }
    buffer_free(&text);
    buffer_free(&stored);
}
