#include "tools/terminal/menu.h"

#include "tools/session/notice.h"
#include "tools/session/snapshot/snapshot.h"
#include "tools/terminal/host_keys.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { NO_KEY = -1, CTRL_C = 0x03, CTRL_U = 0x15, ESCAPE = 0x1B, DELETE = 0x7F };

bool key_source_fill(key_source_t *keys, int milliseconds)
{
    memmove(keys->bytes, keys->bytes + keys->start, keys->end - keys->start);
    keys->end -= keys->start;
    keys->start = 0;
    struct pollfd input = {.fd = keys->ended ? -1 : STDIN_FILENO, .events = POLLIN};
    if (keys->end == sizeof keys->bytes || poll(&input, 1, milliseconds) <= 0) {
        return false;
    }
    ssize_t count = read(STDIN_FILENO, keys->bytes + keys->end, sizeof keys->bytes - keys->end);
    if (count <= 0) {
        keys->ended = count == 0 || (errno != EINTR && errno != EAGAIN);
        return false;
    }
    keys->end += (size_t)count;
    return true;
}

/* NO_KEY if the terminal has gone, or a signal has come. */
static int next_key(const menu_t *menu)
{
    key_source_t *keys = menu->keys;
    fflush(menu->out);
    if (keys->start == keys->end && (keys->ended || !key_source_fill(keys, -1))) {
        return NO_KEY;
    }
    int key = NO_KEY;
    size_t taken = host_keys_decode(keys->bytes + keys->start, keys->end - keys->start, &key);
    bool sequence = taken > 1;
    key = sequence ? 0 : keys->bytes[keys->start];
    keys->start += sequence ? taken : 1;
    return key;
}

static int ask(const menu_t *menu, const char *question)
{
    fprintf(menu->out, "%s ", question);
    int key = next_key(menu);
    fprintf(menu->out, "%c\n", key > ' ' && key < DELETE ? key : ' ');
    return key == NO_KEY ? key : tolower(key);
}

static size_t rub_out(const menu_t *menu, const char *line, size_t length)
{
    enum { CONTINUATION_MASK = 0xC0, CONTINUATION = 0x80 };
    if (length > 0) {
        fputs("\b \b", menu->out);
        do {
            length--;
        } while (length > 0 && (line[length] & CONTINUATION_MASK) == CONTINUATION);
    }
    return length;
}

static bool ask_path(const menu_t *menu, const char *question, char path[PATH_MAX])
{
    char line[PATH_MAX];
    size_t length = 0;
    fprintf(menu->out, "%s ", question);
    for (int key = next_key(menu); key != '\r' && key != '\n'; key = next_key(menu)) {
        if (key == NO_KEY || key == CTRL_C || key == ESCAPE) {
            length = 0;
            break;
        }
        if (key == '\b' || key == DELETE) {
            length = rub_out(menu, line, length);
        } else if (key >= ' ' && length + 1 < sizeof line) {
            line[length++] = (char)key;
            fputc(key, menu->out);
        }
        while (key == CTRL_U && length > 0) {
            length = rub_out(menu, line, length);
        }
    }
    fputc('\n', menu->out);
    line[length] = '\0';
    const char *home = strncmp(line, "~/", 2) == 0 ? getenv("HOME") : NULL;
    snprintf(path, PATH_MAX, "%s%s", home ? home : "", home ? line + 1 : line);
    return length > 0;
}

static void print_safely(const menu_t *menu, const char *text)
{
    for (; *text; text++) {
        fputc(iscntrl((unsigned char)*text) ? '?' : *text, menu->out);
    }
}

static void print_line(const menu_t *menu, const char *text)
{
    print_safely(menu, text);
    fputc('\n', menu->out);
}

static void list_drives(const menu_t *menu)
{
    for (unsigned drive = 0; drive < MACHINE_DRIVES; drive++) {
        mount_status_t status = session_drive_status(menu->session, drive);
        if (status.kind == DRIVE_EMPTY) {
            continue;
        }
        fprintf(menu->out, "  %c: ", 'A' + drive);
        print_safely(menu, status.name);
        fprintf(menu->out, " (%s%s%s%s)\n", status.kind == DRIVE_FOLDER ? "folder" : status.format,
                status.write_protected ? ", write-protected" : "",
                status.scratch ? ", scratch" : "", status.save_failure ? ", NOT SAVED" : "");
    }
}

static bool save_elsewhere(const menu_t *menu, unsigned drive)
{
    char path[PATH_MAX];
    problem_t problem;
    while (ask_path(menu, "Save it as:", path)) {
        if (session_save_as(menu->session, drive, path, &problem)) {
            return true;
        }
        print_line(menu, problem.text);
    }
    return false;
}

/* True if the changes are now saved, or the user gives them up. */
static bool settle_changes(const menu_t *menu, unsigned drive)
{
    const char *failure = session_drive_status(menu->session, drive).save_failure;
    if (!failure) {
        return true;
    }
    fprintf(menu->out, "Drive %c has changes that are not saved: ", 'A' + drive);
    print_line(menu, failure);
    int key = ask(menu, "s save them elsewhere, x give them up, any other key goes back:");
    return key == 'x' || (key == 's' && save_elsewhere(menu, drive));
}

bool menu_may_leave(const menu_t *menu)
{
    if (session_save(menu->session)) {
        return true;
    }
    for (unsigned drive = 0; drive < MACHINE_DRIVES; drive++) {
        if (!settle_changes(menu, drive)) {
            return false;
        }
    }
    for (unsigned drive = 0; drive < MACHINE_DRIVES; drive++) {
        if (session_drive_status(menu->session, drive).save_failure) {
            session_eject(menu->session, drive, true, NULL);
        }
    }
    return true;
}

static void change_drive(const menu_t *menu, int command)
{
    session_t *session = menu->session;
    unsigned drive = (unsigned)(ask(menu, "Which drive, A to D?") - 'a');
    if (drive >= MACHINE_DRIVES) {
        return;
    }
    char path[PATH_MAX];
    problem_t problem;
    bool done = true;
    if (command == 'i') {
        done = !ask_path(menu, "Image or folder:", path) ||
               session_insert(session, drive, path, NULL, &problem);
    } else if (command == 'e') {
        session_save(session);
        done = !settle_changes(menu, drive) || session_eject(session, drive, true, &problem);
    } else if (command == 'w') {
        bool protect = !session_drive_status(session, drive).write_protected;
        done = session_protect(session, drive, protect, &problem);
    } else {
        save_elsewhere(menu, drive);
    }
    if (done) {
        list_drives(menu);
    } else {
        print_line(menu, problem.text);
    }
}

static void use_snapshot(const menu_t *menu, bool saving)
{
    char path[PATH_MAX];
    problem_t problem;
    if (!ask_path(menu, saving ? "Save the snapshot as:" : "Snapshot to load:", path)) {
        return;
    }
    bool done = (saving ? snapshot_save : snapshot_load)(menu->session, path, &problem);
    print_line(menu, !done ? problem.text : saving ? "Saved" : "Loaded");
}

static void obey(const menu_t *menu, int key)
{
    session_t *session = menu->session;
    switch (key) {
    case 'q':
        session->finished = menu_may_leave(menu);
        break;
    case MENU_KEY:
        session_give_key(session, MENU_KEY);
        break;
    case 'f':
        session->turbo = !session->turbo;
        print_line(menu, session->turbo ? "Turbo is on" : "Turbo is off");
        break;
    case 't':
        fprintf(menu->out, "Terminal: %s\n", host_keys_next_terminal(session));
        break;
    case 'a':
        print_line(menu, host_keys_toggle_arrows(session));
        break;
    case 'b':
        print_line(menu, host_keys_toggle_backspace(session));
        break;
    case 'r':
    case 'p':
        session_cancel_typing(session);
        session_input(session, (input_t){.kind = key == 'r' ? INPUT_RESET : INPUT_POWER_ON});
        break;
    case 'i':
    case 'e':
    case 'w':
    case 's':
        change_drive(menu, key);
        break;
    case 'k':
    case 'l':
        use_snapshot(menu, key == 'k');
        break;
    case 'd':
        session->debugger_wanted = true;
        break;
    case 'z':
        fflush(menu->out);
        kill(0, SIGTSTP);
        break;
    default:
        break;
    }
}

void menu_run(const menu_t *menu)
{
    const session_t *session = menu->session;
    list_drives(menu);
    fprintf(menu->out,
            "  q quit     f turbo %s  r reset    p power on   d debugger   z suspend\n"
            "  i insert   e eject        w protect  s save as    " MENU_KEY_NAME " sends itself\n"
            "  k keep a snapshot         l load a snapshot\n"
            "  t terminal (%s)   a arrows (%s)   b Backspace (%s)\n",
            session->turbo ? "(on) " : "(off)",
            terminal_kind_name(computer_terminal(&session->computer)->kind),
            session->config.wordstar_arrows ? "wordstar" : "terminal",
            host_keys_backspace(session) == DELETE ? "del" : "bs");
    obey(menu, ask(menu, "cobra80>"));
    fflush(menu->out);
}
