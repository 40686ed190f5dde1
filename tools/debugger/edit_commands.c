/* The commands that change the machine. Each change is recorded, so it can be gone back over. */
#include "tools/debugger/commands.h"
#include "tools/debugger/registers.h"

#include <string.h>

static void change(debugger_t *debugger, change_t what)
{
    control_branch(debugger);
    history_change(debugger->history, what);
    waiting_reset(&debugger->session->waiting);
}

static const cpu_register_t *take_register(request_t *request)
{
    const char *name = request->rest + strspn(request->rest, " \t");
    size_t length = strcspn(name, " \t=");
    snprintf(request->word, sizeof request->word, "%.*s", (int)length, name);
    request->rest = name + length + strspn(name + length, " \t=");
    const cpu_register_t *which = register_find(request->word);
    if (!which && length > 0) {
        problem_set(request->problem, "there is no register '%s'; `poke` sets memory",
                    request->word);
    } else if (!which) {
        problem_set(request->problem, "a register is missing");
    }
    return which;
}

bool command_set(request_t *request)
{
    debugger_t *debugger = request->debugger;
    const computer_t *computer = debugged(debugger);
    const cpu_register_t *which = take_register(request);
    uint16_t value;
    if (!which || !take_value(request, "the value", which->largest, &value) ||
        !request_end(request)) {
        return false;
    }
    change_t what = {.kind = CHANGE_REGISTERS, .registers = computer->machine.cpu};
    register_set(which, &what.registers, value);
    change(debugger, what);
    registers_text(&computer->machine.cpu, true, &debugger->out);
    debugger->next_list = computer->machine.cpu.pc;
    return true;
}

/* With a length of 0, the bytes go in once. */
static bool write_bytes(request_t *request, int bank, uint16_t address, size_t length)
{
    debugger_t *debugger = request->debugger;
    buffer_t bytes = {0};
    bool good = take_bytes(request, &bytes);
    size_t lost = 0;
    for (size_t i = 0; good && i < (length ? length : bytes.size); i++) {
        change_t what = {.kind = CHANGE_MEMORY,
                         .address = (uint16_t)(address + i),
                         .value = bytes.bytes[i % bytes.size],
                         .bank = (uint8_t)bank};
        change(debugger, what);
        uint8_t kept;
        machine_peek_bank(&debugged(debugger)->machine, what.bank, what.address, &kept, 1);
        lost += kept != what.value;
    }
    if (lost > 0) {
        SAY(debugger, "Read-only memory has kept %zu of those bytes out.\n", lost);
    }
    buffer_free(&bytes);
    return good;
}

bool command_poke(request_t *request)
{
    uint16_t address;
    int bank = debugged(request->debugger)->machine.bank;
    return take_place(request, &bank, &address) && write_bytes(request, bank, address, 0);
}

bool command_fill(request_t *request)
{
    uint16_t address;
    uint16_t length;
    int bank = debugged(request->debugger)->machine.bank;
    return take_place(request, &bank, &address) &&
           take_amount(request, "a length", UINT16_MAX, &length) &&
           (length > 0 || FAIL(request->problem, "the length is 0")) &&
           write_bytes(request, bank, address, length);
}

bool command_out(request_t *request)
{
    uint16_t port;
    uint16_t value;
    if (!take_value(request, "a port", UINT16_MAX, &port) ||
        !take_amount(request, "a byte", UINT8_MAX, &value) || !request_end(request)) {
        return false;
    }
    change(request->debugger,
           (change_t){.kind = CHANGE_PORT, .address = port, .value = (uint8_t)value});
    return true;
}

bool command_keys(request_t *request)
{
    static const char option[] = "--keys: ";
    if (!take_rest(request, "the text")) {
        return false;
    }
    typing_t trial = {0};
    problem_t problem;
    bool good = typing_add_script(&trial, request->word, true, &problem);
    typing_clear(&trial);
    if (!good) {
        bool names_option = strncmp(problem.text, option, strlen(option)) == 0;
        return FAIL(request->problem, "%s", problem.text + (names_option ? strlen(option) : 0));
    }
    session_t *session = request->debugger->session;
    control_branch(request->debugger);
    if (!typing_next(&session->typing)) {
        session->typing.last_given = computer_now(&session->computer);
    }
    return typing_add_script(&session->typing, request->word, true, request->problem);
}
