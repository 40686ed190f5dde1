#include "bios/console.h"

enum {
    BYTE_COST = 250,
    SCREEN_COST = 3500,
    SCAN_PERIOD = MACHINE_FRAME_TSTATES / 4,
    BELL_LENGTH = MACHINE_HZ / 10,
    DEFAULT_BORDER = 0,
    BORDER_MASK = 7,
    /* The rest of the queue is for the matrix and the terminal's answers. */
    GIVEN_KEYS = CONSOLE_QUEUE_SIZE / 2,
};

void console_start(console_t *console, machine_t *machine, terminal_kind_t kind,
                   uint16_t font_address)
{
    bool recognising = console->terminal.recognising;
    terminal_init(&console->terminal, kind);
    console->terminal.recognising = recognising;
    terminal_end_program(&console->terminal);
    console->serial_settings = CONSOLE_DEFAULT_SERIAL;
    console->started = true;
    console->stopped = console->capitals = false;
    console->scanned_at = machine->cpu.now;
    console_screen_start(&console->screen, machine, &console->terminal, font_address);
    machine_set_border(machine, DEFAULT_BORDER);
}

/* The queue */

static bool enqueue(console_t *console, uint8_t key, unsigned limit)
{
    if (console->queue_count >= limit) {
        return false;
    }
    console->queue[(console->queue_start + console->queue_count++) % CONSOLE_QUEUE_SIZE] = key;
    return true;
}

bool console_give_key(console_t *console, uint8_t key)
{
    return enqueue(console, key, GIVEN_KEYS);
}

bool console_has_key(const console_t *console)
{
    return console->queue_count > 0;
}

uint8_t console_take_key(console_t *console)
{
    if (console->queue_count == 0) {
        return 0;
    }
    uint8_t key = console->queue[console->queue_start];
    console->queue_start = (uint8_t)((console->queue_start + 1) % CONSOLE_QUEUE_SIZE);
    console->queue_count--;
    return key;
}

/* Output */

bool console_can_write(const console_t *console)
{
    return !console->stopped && console->screen.lines_to_scroll == 0;
}

static void finish_scroll(console_t *console, machine_t *machine)
{
    if (console->screen.lines_to_scroll > 0) {
        console_screen_scroll(&console->screen, machine, &console->terminal, GLYPH_HEIGHT);
    }
}

static void apply_effects(console_t *console, machine_t *machine, uint8_t argument)
{
    unsigned effects = console->terminal.effects;
    if (effects & TERMINAL_SET_BORDER) {
        machine_set_border(machine, argument & BORDER_MASK);
    }
    if (effects & TERMINAL_SET_ATTRIBUTE) {
        console_screen_recolour(&console->screen, machine, argument);
    }
    if (effects & TERMINAL_SET_SERIAL) {
        console->serial_settings = argument;
    }
    if (effects & TERMINAL_RANG) {
        machine_beep(machine, BELL_LENGTH);
    }
    if (effects & TERMINAL_REPLIED) {
        for (const char *byte = console->terminal.reply; *byte; byte++) {
            enqueue(console, (uint8_t)*byte, CONSOLE_QUEUE_SIZE);
        }
    }
}

tstates_t console_write(console_t *console, machine_t *machine, uint8_t byte, uint8_t argument)
{
    finish_scroll(console, machine);
    unsigned effects = terminal_write(&console->terminal, byte);
    if (console->started) {
        console_screen_update(&console->screen, machine, &console->terminal);
        if (effects) {
            apply_effects(console, machine, argument);
        }
    }
    bool whole_screen =
        effects & (TERMINAL_SCROLLED_UP | TERMINAL_SCROLLED_DOWN | TERMINAL_CLEARED);
    return whole_screen ? SCREEN_COST : BYTE_COST;
}

bool console_screen_function(console_t *console, machine_t *machine, unsigned number, unsigned row,
                             unsigned column)
{
    finish_scroll(console, machine);
    bool known = terminal_screen_function(&console->terminal, number, row, column);
    if (known && console->started) {
        console_screen_update(&console->screen, machine, &console->terminal);
    }
    return known;
}

/* The matrix */

static void obey_key(console_t *console, machine_t *machine, unsigned key)
{
    console_screen_t *screen = &console->screen;
    const terminal_t *terminal = &console->terminal;
    switch (key) {
    case KEY_LEFT:
        console_screen_move(screen, machine, terminal, screen->first_column - 1);
        break;
    case KEY_RIGHT:
        console_screen_move(screen, machine, terminal, screen->first_column + 1);
        break;
    case KEY_GRAPHICS:
        console_screen_move(screen, machine, terminal, 0);
        break;
    case KEY_CAPS_LOCK:
        console->capitals = !console->capitals;
        break;
    case KEY_NO_SCROLL:
        console->stopped = !console->stopped;
        break;
    case KEY_DOWN:
        if (screen->scroll_step > 1) {
            screen->scroll_step /= 2;
        }
        break;
    case KEY_UP:
        if (screen->scroll_step * 2 <= CONSOLE_FULL_SCROLL_STEP) {
            screen->scroll_step *= 2;
        }
        break;
    default:
        if (key < KEY_LEFT) {
            bool raised = console->capitals && key >= 'a' && key <= 'z';
            enqueue(console, (uint8_t)(raised ? key - 'a' + 'A' : key), CONSOLE_QUEUE_SIZE);
        }
    }
}

static void scan(console_t *console, machine_t *machine)
{
    enum { COLUMN_MASK = (1 << KEYBOARD_COLUMNS) - 1 };
    chord_t pressed = 0;
    for (unsigned row = 0; row < KEYBOARD_ROWS; row++) {
        uint16_t port = (uint16_t)(~(0x100U << row) & (0xFF00 | MACHINE_PORT_FE));
        pressed |= (~(unsigned)machine_in(machine, port) & COLUMN_MASK) * CHORD_KEY(row, 0);
    }
    chord_t fresh = pressed & ~console->pressed;
    for (chord_t key = 1; key; key <<= 1) {
        if (fresh & key & ~CHORD_SHIFTS) {
            obey_key(console, machine, chord_to_key((pressed & CHORD_SHIFTS) | key));
        }
    }
    console->pressed = pressed;
    console->scanned_at = machine->cpu.now;
}

static tstates_t next_scan(const console_t *console, const machine_t *machine)
{
    /* With no room for a key, not looking makes the typist wait. Only NO SCROLL must get by. */
    if (console->queue_count == CONSOLE_QUEUE_SIZE && !console->stopped) {
        return MACHINE_NEVER;
    }
    tstates_t soonest = console->scanned_at + SCAN_PERIOD;
    if (console->pressed) {
        return soonest;
    }
    return later_time(soonest, keyboard_next_activity(&machine->keyboard));
}

/* Service */

tstates_t console_next_service(const console_t *console, const machine_t *machine)
{
    if (!console->started) {
        return MACHINE_NEVER;
    }
    tstates_t scroll =
        console->screen.lines_to_scroll ? console->screen.next_scroll_at : MACHINE_NEVER;
    return earlier_time(next_scan(console, machine), scroll);
}

void console_service(console_t *console, machine_t *machine)
{
    tstates_t now = machine->cpu.now;
    if (!console->started) {
        return;
    }
    if (next_scan(console, machine) <= now) {
        scan(console, machine);
    }
    if (console->screen.next_scroll_at <= now) {
        console_screen_scroll(&console->screen, machine, &console->terminal,
                              console->screen.scroll_step);
    }
}

void console_archive(console_t *console, archive_t *archive)
{
    archive_begin(archive, "CONS", 1);
    terminal_archive(&console->terminal, archive);
    ARCHIVE(archive, console->serial_settings, UINT8_MAX);
    ARCHIVE(archive, console->started, true);
    console_screen_archive(&console->screen, archive);
    ARCHIVE(archive, console->stopped, true);
    ARCHIVE(archive, console->capitals, true);
    ARCHIVE(archive, console->pressed, UINT64_MAX);
    ARCHIVE(archive, console->scanned_at, MACHINE_LATEST);
    ARCHIVE_ARRAY(archive, console->queue);
    ARCHIVE(archive, console->queue_start, CONSOLE_QUEUE_SIZE - 1);
    ARCHIVE(archive, console->queue_count, CONSOLE_QUEUE_SIZE);
    archive_end(archive);
}
