/* The input is a kind of computer and a script: code to run, BIOS and BDOS calls, console output,
 * port accesses, inputs and changes of disk. It is run twice, the second time in other slices and
 * through snapshots, and both runs must end in the same state. */
#include "test/fuzz/computers.h"

#include <string.h>

enum { CODE, BIOS_CALL, BDOS_CALL, PRINT, TYPE, INPUT, OUT, POKE, RUN, INSERT, SNAPSHOT, STEPS };
enum { AS_EXEC = 0x80 };
enum { CODE_AT = 0x100, STACK_AT = 0x3000, TEXT_AT = 0x2000, FCB_AT = 0x5C, BDOS_ENTRY = 5 };
enum { CALL = 0xCD, HALT = 0x76, PRINT_STRING = 9, JUMPS = 36, JUMP_SIZE = 3 };
enum { BRIEFLY = 6000, TIME_UNIT = 4000, TIME_BUDGET = 1200000, ODD_SLICE = 1237, RATE = 8000 };

typedef struct {
    rig_t *rig;
    uint16_t table;
    tstates_t slice, budget;
    bool second;
} run_t;

static void spend(run_t *run, tstates_t length)
{
    length = length < run->budget ? length : run->budget;
    run->budget -= length;
    run_computer(&run->rig->computer, length, run->slice);
}

/* As an interrupt or a debugger would, this only takes the CPU from a call that waits for a key. */
static bool jump_to(run_t *run, feed_t code)
{
    computer_t *computer = &run->rig->computer;
    if (computer->bios.call.active) {
        if (computer->bios.call.wait == BIOS_RUNNING) {
            return false;
        }
        bios_suspend(&computer->bios, &computer->machine);
    }
    z80_t *cpu = &computer->machine.cpu;
    machine_poke_bytes(&computer->machine, CODE_AT, code.bytes, code.size);
    cpu->halted = false;
    cpu->pc = CODE_AT;
    cpu->sp = STACK_AT;
    return true;
}

static void call(run_t *run, unsigned address, uint16_t bc, uint16_t de, uint16_t hl)
{
    const uint8_t code[] = {CALL, address & UINT8_MAX, address >> 8 & UINT8_MAX, HALT};
    z80_t *cpu = &run->rig->computer.machine.cpu;
    if (jump_to(run, (feed_t){code, sizeof code})) {
        cpu->bc = bc;
        cpu->de = de;
        cpu->hl = hl;
    }
    spend(run, BRIEFLY);
}

static feed_t poke(run_t *run, uint16_t address, feed_t *feed)
{
    feed_t bytes = take_bytes(feed, take_byte(feed));
    machine_poke_bytes(&run->rig->computer.machine, address, bytes.bytes, bytes.size);
    return bytes;
}

static void call_with_registers(run_t *run, unsigned address, feed_t *feed)
{
    uint16_t bc = take_word(feed), de = take_word(feed);
    call(run, address, bc, de, TEXT_AT);
}

static void print(run_t *run, feed_t *feed)
{
    size_t size = poke(run, TEXT_AT, feed).size;
    machine_poke(&run->rig->computer.machine, (uint16_t)(TEXT_AT + size), '$');
    call(run, BDOS_ENTRY, PRINT_STRING, TEXT_AT, 0);
    spend(run, size * TIME_UNIT);
}

static void type(run_t *run, feed_t keys)
{
    while (keys.size > 0) {
        computer_input(&run->rig->computer, (input_t){INPUT_GIVE_KEY, take_byte(&keys)});
        spend(run, BRIEFLY);
    }
}

static void insert(run_t *run, uint8_t choice)
{
    unsigned drive = choice % MACHINE_DRIVES;
    computer_t *computer = &run->rig->computer;
    if (choice & 0x04) {
        computer_flush(computer);
    }
    computer_insert(computer, drive, choice & 0x08 ? NULL : &run->rig->media[drive]);
    if (choice & 0x10) {
        computer_protect(computer, drive, true);
    }
}

static buffer_t state_of(computer_t *computer)
{
    buffer_t state = {0};
    archive_t archive = archive_for_saving(&state);
    computer_archive(computer, &archive);
    return state;
}

static void save_and_load(computer_t *computer)
{
    buffer_t state = state_of(computer);
    archive_t archive = archive_for_loading(state.bytes, state.size);
    computer_archive(computer, &archive);
    REQUIRE(!archive.failed);
    buffer_free(&state);
}

static void take_step(run_t *run, feed_t *feed)
{
    computer_t *computer = &run->rig->computer;
    unsigned step = take_byte(feed) % STEPS;
    if (step == CODE) {
        jump_to(run, take_bytes(feed, take_byte(feed)));
        spend(run, BRIEFLY);
    } else if (step == BIOS_CALL) {
        call_with_registers(run, run->table + take_byte(feed) % JUMPS * JUMP_SIZE, feed);
    } else if (step == BDOS_CALL) {
        call_with_registers(run, BDOS_ENTRY, feed);
    } else if (step == PRINT) {
        print(run, feed);
    } else if (step == TYPE) {
        type(run, take_bytes(feed, take_byte(feed) % 32U));
    } else if (step == INPUT) {
        input_kind_t kind = take_byte(feed) % (INPUT_POWER_ON + 1);
        computer_input(computer, (input_t){kind, take_word(feed) % (READER_END + 1)});
    } else if (step == OUT) {
        const uint8_t code[] = {0x3E, take_byte(feed), 0xD3, take_byte(feed), HALT};
        jump_to(run, (feed_t){code, sizeof code});
        spend(run, BRIEFLY / 100);
    } else if (step == POKE) {
        poke(run, take_word(feed), feed);
    } else if (step == RUN) {
        spend(run, take_byte(feed) * (tstates_t)TIME_UNIT);
    } else if (step == INSERT) {
        insert(run, take_byte(feed));
    } else if (run->second) {
        save_and_load(computer);
    }
}

static void look_and_listen(computer_t *computer)
{
    static picture_t picture;
    static int16_t samples[RATE];
    buffer_t text = {0};
    machine_picture(&computer->machine, &picture);
    machine_take_samples(&computer->machine, samples, COUNT(samples));
    terminal_copy_text(computer_terminal(computer),
                       (terminal_span_t){0, TERMINAL_ROWS * TERMINAL_COLUMNS}, &text);
    buffer_free(&text);
}

static void start_as_exec(computer_t *computer, feed_t *feed)
{
    bios_program_t *program = &computer->bios.program;
    feed_t tail = take_bytes(feed, take_byte(feed) % BIOS_TAIL_SIZE);
    feed_t code = take_bytes(feed, take_byte(feed));
    *program = (bios_program_t){.bytes = code.bytes, .size = code.size};
    memcpy(program->tail, tail.bytes, tail.size);
    computer_input(computer, (input_t){INPUT_RESET, 0});
}

static buffer_t run_script(feed_t feed, bool second)
{
    uint8_t kind = take_byte(&feed);
    rig_t *rig = start_computer(kind % COMPUTER_KINDS);
    computer_t *computer = &rig->computer;
    if (kind & AS_EXEC && computer->machine.board == BOARD_PLAIN) {
        start_as_exec(computer, &feed);
    }
    run_t run = {rig, computer->bios.system.layout.bios, second ? ODD_SLICE : TIME_BUDGET,
                 TIME_BUDGET, second};
    machine_follow_beam(&computer->machine, second);
    machine_listen(&computer->machine, second ? RATE : 0);
    for (unsigned snapshots = 0; feed.size > 0 && run.budget > 0;) {
        snapshots += feed.bytes[0] % STEPS == SNAPSHOT;
        run.second = second && snapshots <= 2;
        take_step(&run, &feed);
    }
    if (second) {
        look_and_listen(computer);
    }
    computer_flush(computer);
    buffer_t state = state_of(computer);
    buffer_append(&state, &rig->heard, sizeof rig->heard);
    return state;
}

void fuzz_one(feed_t feed)
{
    buffer_t first = run_script(feed, false), second = run_script(feed, true);
    REQUIRE(same_bytes(&first, &second));
    buffer_free(&first);
    buffer_free(&second);
}

static void append_text(buffer_t *seed, uint8_t step, const char *text)
{
    APPEND(seed, step, 0);
    size_t start = seed->size;
    buffer_printf(seed, "%s", text);
    seed->bytes[start - 1] = (uint8_t)(seed->size - start);
}

static void add_disk_seeds(computer_kind_t kind)
{
    enum { EXTENSION_JUMP = 31, CHOOSE_FORMAT = 5, MAKE_FILE = 22, WRITE_RECORD = 21 };
    buffer_t seed = {0};
    APPEND(&seed, kind, BIOS_CALL, BIOS_SELDSK, kind % MACHINE_DRIVES, 0, 0, 0);
    APPEND(&seed, BIOS_CALL, BIOS_SETTRK, 2, 0, 0, 0, BIOS_CALL, BIOS_SETSEC, 3, 0, 0, 0);
    APPEND(&seed, BIOS_CALL, BIOS_WRITE, 1, 0, 0, 0, RUN, 20, SNAPSHOT, RUN, 200, INSERT, 4);
    APPEND(&seed, BIOS_CALL, BIOS_READ, 0, 0, 0, 0, RUN, 50);
    add_seed(&seed);
    APPEND(&seed, kind, POKE, FCB_AT, 0, 13, VOLUME_DRIVE + 1);
    buffer_append(&seed, "FILE    TXT", 12);
    APPEND(&seed, BDOS_CALL, MAKE_FILE, 0, FCB_AT, 0, RUN, 60);
    APPEND(&seed, BDOS_CALL, WRITE_RECORD, 0, FCB_AT, 0, RUN, 20, POKE, 0, TEXT_AT >> 8, 8);
    buffer_append(&seed, "cobra-8", 8);
    APPEND(&seed, BIOS_CALL, EXTENSION_JUMP, CHOOSE_FORMAT, 0, 0, 0);
    add_seed(&seed);
}

void fuzz_seeds(void)
{
    buffer_t seed = {0};
    for (unsigned kind = 0; kind < COMPUTER_KINDS; kind++) {
        add_disk_seeds(kind);
        APPEND(&seed, kind);
        append_text(&seed, TYPE, "DIR D:\r\3");
        APPEND(&seed, RUN, 100, INPUT, INPUT_TYPE, 'A', 0, INPUT, INPUT_RESET, 0, 0, RUN, 30);
        add_seed(&seed);
        /* A timer's interrupts in mode 2, and a command for the 8272. */
        APPEND(&seed, kind, OUT, 0xA7, 0xFB, OUT, 0x02, 0xFB, OUT, FDC_READ_ID, 0xFD, OUT, 0, 0xFD);
        APPEND(&seed, CODE, 9, 0xED, 0x5E, 0xFB, 0xDB, 0xFE, 0xD3, 0xFE, 0x18, 0xF9, RUN, 9,
               SNAPSHOT);
        add_seed(&seed);
    }
    for (unsigned kind = AS_EXEC; kind < AS_EXEC + COMPUTER_KINDS; kind++) {
        append_text(&seed, kind, " b:one*.t?t two");
        APPEND(&seed, 8, 0x11, 0x01, 0xFF, 0x0E, 108, 0xC3, BDOS_ENTRY, 0, RUN, 250);
        add_seed(&seed);
        /* The timer's handler reads the keys and the tape, and returns with RETI. */
        APPEND(&seed, kind - AS_EXEC, POKE, 0x00, 0x20, 9, 2, 0x20, 0x3E, 0x7F, 0xDB, 0xFE, 0xFB,
               0xED, 0x4D);
        APPEND(&seed, OUT, 0x00, 0xE3, OUT, 0xA7, 0xE3, OUT, 0x02, 0xE3);
        APPEND(&seed, CODE, 9, 0x3E, 0x20, 0xED, 0x47, 0xED, 0x5E, 0xFB, 0x18, 0xFE, RUN, 9);
        add_seed(&seed);
    }
    for (unsigned terminal = 0; terminal < TERMINAL_KINDS; terminal++) {
        APPEND(&seed, terminal % COBRA_64K_IN_ROM, INPUT, INPUT_TERMINAL, terminal, 0);
        append_text(&seed, PRINT, "a\033=7o\033Y((\033[2;20r\033[1;31m\033[6n\033E\032\n\tz");
        add_seed(&seed);
    }
}
