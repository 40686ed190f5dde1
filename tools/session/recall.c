#include "tools/session/recall.h"

#include "bios/guest.h"

#include <stdlib.h>
#include <string.h>

enum {
    READ_LINE = 10,
    CTRL_U = 0x15,
    CTRL_X = 0x18,
    DELETE = 0x7F,
    LINES = 100,
    LINE_SIZE = UINT8_MAX + 1
};

/* A stop slows the CPU by a quarter. A line is read soon after its prompt, so the stop at the
 * BDOS's entry is lifted while the console is quiet. */
enum { QUIET_TIME = 5 * MACHINE_HZ };

typedef struct {
    session_t *session;
    watcher_t watcher;
    bool armed;
    tstates_t printed_at;
    bool reading, typed;                 /* the call is under way; a key has been given during it */
    uint16_t buffer, return_address, sp; /* of the call */
    unsigned room;                       /* in that buffer; filling it would end the line */
    char lines[LINES][LINE_SIZE];        /* a ring */
    unsigned count;                      /* of all that were ever kept */
    unsigned age;                        /* of the one on show; 0 for none */
} recall_t;

static const char watcher_name[] = "recall";

static void arm(recall_t *recall, bool armed)
{
    computer_t *computer = &recall->session->computer;
    computer_set_stop(computer, PAGE_ZERO_BDOS_CALL, STOP_RECALL, armed);
    recall->armed = armed;
    recall->printed_at = computer_now(computer);
}

static void set_reading(recall_t *recall, bool reading)
{
    computer_t *computer = &recall->session->computer;
    if (recall->reading || reading) {
        computer_set_stop(computer, recall->return_address, STOP_RECALL, reading);
    }
    recall->reading = reading;
    recall->typed = false;
    recall->age = 0;
}

static void keep_line(recall_t *recall, const machine_t *machine)
{
    char line[LINE_SIZE] = "";
    unsigned length = machine_peek(machine, (uint16_t)(recall->buffer + 1));
    for (unsigned i = 0, kept = 0; i < length; i++) {
        char character = (char)(machine_peek(machine, (uint16_t)(recall->buffer + 2 + i)) & DELETE);
        if ((character >= ' ' && character != DELETE) || character == '\t') {
            line[kept++] = character;
        }
    }
    if (line[strspn(line, " ")] &&
        (recall->count == 0 || strcmp(line, recall->lines[(recall->count - 1) % LINES]) != 0)) {
        memcpy(recall->lines[recall->count++ % LINES], line, sizeof line);
    }
}

static void hear_stop(void *context)
{
    recall_t *recall = context;
    const machine_t *machine = &recall->session->computer.machine;
    const z80_t *cpu = &machine->cpu;
    if (recall->reading && cpu->pc == recall->return_address && cpu->sp == recall->sp) {
        if (recall->typed && recall->buffer != 0) {
            keep_line(recall, machine);
        }
        set_reading(recall, false);
    } else if (cpu->pc == PAGE_ZERO_BDOS_CALL && machine->map == MAP_CPM) {
        set_reading(recall, false);
        /* CP/M 3 takes 0 to mean the DMA address, and may wait with another bank selected. */
        recall->buffer = cpu->de;
        recall->room = cpu->de ? machine_peek(machine, cpu->de) : LINE_SIZE;
        recall->return_address = guest_word(machine, cpu->sp);
        recall->sp = (uint16_t)(cpu->sp + 2);
        set_reading(recall, (cpu->bc & UINT8_MAX) == READ_LINE && guest_bdos_entry(machine) != 0);
    }
}

static void hear_input(void *context, input_t input, tstates_t time)
{
    recall_t *recall = context;
    (void)time;
    if (input.kind == INPUT_RESET || input.kind == INPUT_POWER_ON) {
        set_reading(recall, false);
    }
}

/* A line that XSUB supplies comes without a call of CONIN. */
static void hear_event(void *context, const event_t *event)
{
    recall_t *recall = context;
    recall->typed = recall->typed || (event->kind == EVENT_BIOS_CALL && event->value == BIOS_CONIN);
    if (event->kind == EVENT_CONSOLE) {
        arm(recall, true);
    }
}

static void disarm_if_quiet(void *context)
{
    recall_t *recall = context;
    if (recall->armed && !recall->reading &&
        computer_now(&recall->session->computer) - recall->printed_at > QUIET_TIME) {
        arm(recall, false);
    }
}

static void start_afresh(void *context, const char *why)
{
    recall_t *recall = context;
    (void)why;
    computer_clear_stops(&recall->session->computer, STOP_RECALL);
    set_reading(recall, false);
    arm(recall, true);
}

static bool close_recall(void *context)
{
    free(context);
    return true;
}

void recall_start(session_t *session)
{
    recall_t *recall =
        session_find_watcher(session, watcher_name) ? NULL : calloc(1, sizeof *recall);
    if (recall) {
        recall->session = session;
        recall->watcher = (watcher_t){.context = recall,
                                      .name = watcher_name,
                                      .skips_chatter = true,
                                      .event = hear_event,
                                      .input = hear_input,
                                      .stopped = hear_stop,
                                      .ran = disarm_if_quiet,
                                      .jumped = start_afresh,
                                      .close = close_recall};
        session_watch(session, &recall->watcher);
        arm(recall, true);
    }
}

bool recall_step(session_t *session, bool earlier)
{
    recall_t *recall = session_find_watcher(session, watcher_name);
    if (!recall || !recall->reading || session_is_replaying(session)) {
        return false;
    }
    if (earlier ? recall->age == recall->count || recall->age == LINES : recall->age == 0) {
        return true;
    }
    recall->age = earlier ? recall->age + 1 : recall->age - 1;
    const char *line = recall->age ? recall->lines[(recall->count - recall->age) % LINES] : "";
    bool lacks_ctrl_x = session->computer.machine.definition->hosted &&
                        session->computer.bios.system.layout.kind == SYSTEM_CPM_1_3;
    session_give_key(session, lacks_ctrl_x ? CTRL_U : CTRL_X);
    for (unsigned i = 0; line[i] && i + 1 < recall->room; i++) {
        session_give_key(session, (uint8_t)line[i]);
    }
    return true;
}
