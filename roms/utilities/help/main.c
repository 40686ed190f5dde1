/* HELP: a page for each command. A page's first line is "NAME - summary", and goes in the index
 * unless it has a colon in place of the dash. */
#include "roms/utilities/runtime/console.h"
#include "roms/utilities/runtime/parse.h"

#include <string.h>

enum { LINES_PER_SCREEN = 22, CONTROL_C = 3 };

extern const char help_pages[];

static const char *next_page(const char *page)
{
    return page + strlen(page) + 1;
}

/* Returns the next line. */
static const char *put_line(const char *text)
{
    for (; *text && *text != '\n'; text++) {
        put_char(*text);
    }
    put_newline();
    return *text ? text + 1 : text;
}

static void show_index(void)
{
    for (const char *page = help_pages; *page; page = next_page(page)) {
        if (strchr(page, ' ')[-1] != ':') {
            put_line(page);
        }
    }
    put_text("For more, type HELP and a name.");
}

static void show_page(const char *text)
{
    for (uint8_t lines = 0; *text; lines++) {
        if (lines == LINES_PER_SCREEN) {
            lines = 0;
            put_text("(more)");
            char key = to_upper(get_char());
            put_text("\r       \r");
            if (key == CONTROL_C || key == 'Q') {
                return;
            }
        }
        text = put_line(text);
    }
}

int main(void)
{
    char *topic = default_fcb.name;
    if (*topic == ' ') {
        show_index();
        return 0;
    }
    topic[NAME_SIZE] = ' ';
    *strchr(topic, ' ') = 0;
    for (const char *page = help_pages; *page; page = next_page(page)) {
        const char *rest = after_prefix(page, topic);
        if (rest && is_one_of(*rest, " :")) {
            show_page(page);
            return 0;
        }
    }
    put_text("No help on ");
    put_text(topic);
    fail(".\nHELP alone lists the topics.");
}
