#include "bios/booting/trial.h"

#include "bios/booting/watch.h"
#include "bios/guest.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_ANSWERS_IN_VAIN = 3, MOST_ANSWERS = 12 }; /* enough for one bad sector of 1K */
enum { COMMAND_TIME = 3 * MACHINE_HZ, NATIVE_IDLE_TIME = 5 * MACHINE_HZ };

typedef struct {
    computer_t computer;
    waiting_t waiting;
    boot_watch_t watch;
    bool wants_to_write;
    volume_t blanks[BIOS_DRIVES];
    disk_t *copies[BIOS_DRIVES];
} trial_t;

static void hear(void *context, const event_t *event)
{
    trial_t *trial = context;
    waiting_hear(&trial->waiting, &trial->computer.machine, event);
    boot_watch_hear(&trial->watch, &trial->computer, event);
    trial->wants_to_write = trial->wants_to_write || event->kind == EVENT_WRITE_REFUSED;
}

static trial_t *open_trial(computer_config_t config)
{
    trial_t *trial = calloc(1, sizeof *trial);
    if (trial) {
        config.listener = (listener_t){hear, trial};
        computer_init(&trial->computer, &config);
        trial->computer.bios.system.follows_disk = false;
    }
    return trial;
}

static trial_t *open_hosted_trial(const bios_system_t *system)
{
    return open_trial((computer_config_t){.machine.board = BOARD_PLAIN, .system = system});
}

static void close_trial(trial_t *trial)
{
    for (unsigned drive = 0; trial && drive < BIOS_DRIVES; drive++) {
        disk_free(trial->copies[drive]);
    }
    free(trial);
}

static void run_frame(trial_t *trial)
{
    computer_run(&trial->computer, computer_now(&trial->computer) + MACHINE_FRAME_TSTATES);
}

static void give_key(trial_t *trial, char key)
{
    computer_input(&trial->computer, (input_t){INPUT_GIVE_KEY, (uint8_t)key});
    waiting_reset(&trial->waiting);
}

static boot_state_t run_boot(trial_t *trial, problem_t *why)
{
    boot_state_t state = BOOT_UNDER_WAY;
    while (state == BOOT_UNDER_WAY) {
        run_frame(trial);
        if (trial->computer.bios.exited) {
            problem_set(why, "it ends the run");
            return BOOT_STUCK;
        }
        state = boot_watch_judge(&trial->watch, &trial->computer, &trial->waiting, why);
    }
    return state;
}

static bool read_blank(void *context, uint32_t record, uint8_t bytes[RECORD_SIZE])
{
    (void)context, (void)record;
    memset(bytes, FORMAT_FILLER, RECORD_SIZE);
    return true;
}

static bool write_nowhere(void *context, uint32_t record, const uint8_t bytes[RECORD_SIZE])
{
    (void)context, (void)record, (void)bytes;
    return true;
}

/* Even reading a folder has effects, so an empty volume of its size stands in for it. */
static void insert(trial_t *trial, unsigned drive, medium_t medium, bool may_write)
{
    if (medium.volume) {
        trial->blanks[drive] =
            (volume_t){.dpb = medium.volume->dpb, .read = read_blank, .write = write_nowhere};
        medium.volume = &trial->blanks[drive];
    } else if (medium.disk && may_write && !medium.write_protected) {
        medium.disk = trial->copies[drive] = disk_copy(medium.disk);
    } else {
        medium.write_protected = true;
    }
    computer_insert(&trial->computer, drive, &medium);
}

/* A system may show its prompt before it has ever been near a disk. */
static bool survives_a_command(trial_t *trial, problem_t *why)
{
    problem_t cause;
    bool had_read = trial->watch.has_read;
    boot_state_t state = BOOT_AT_PROMPT;
    for (const char *key = "DIR\r"; *key && state != BOOT_STUCK; key++) {
        trial->watch = (boot_watch_t){.began_at = computer_now(&trial->computer)};
        give_key(trial, *key);
        state = run_boot(trial, &cause);
    }
    if (state == BOOT_STUCK) {
        return FAIL(why, "at its first command, %s", cause.text);
    }
    return had_read || trial->watch.has_read || FAIL(why, "it never reads its disk");
}

/* A user would press Enter at an error, and may get past it so. */
static trial_result_t answer_until_prompt(trial_t *trial, problem_t *why)
{
    const boot_watch_t *watch = &trial->watch;
    boot_state_t state = run_boot(trial, why);
    if (state == BOOT_ASKS) {
        boot_watch_describe_question(watch, why);
    }
    for (unsigned in_vain = 0, all = 0;
         state == BOOT_ASKS && in_vain < MOST_ANSWERS_IN_VAIN && all < MOST_ANSWERS; all++) {
        unsigned places = watch->places;
        give_key(trial, '\r');
        state = run_boot(trial, NULL);
        in_vain += watch->places == places;
    }
    if (state == BOOT_AT_PROMPT && !watch->is_submitted && !survives_a_command(trial, why)) {
        return TRIAL_FAILS_AFTER_PROMPT;
    }
    bool seems_well = watch->printed > 0 && !watch->failure.text[0] && !watch->stray.kind;
    return state == BOOT_AT_PROMPT            ? TRIAL_PROMPTS
           : state == BOOT_ASKS && seems_well ? TRIAL_ASKS
                                              : TRIAL_FAILS;
}

trial_result_t trial_boot(const bios_system_t *system, const medium_t *media, unsigned count,
                          problem_t *why)
{
    trial_result_t result = TRIAL_FAILS;
    problem_set(why, "out of memory");
    /* Few systems write as they start, so the disks are copied only for those that do. */
    for (bool may_write = false, again = true; again; may_write = true) {
        trial_t *trial = open_hosted_trial(system);
        for (unsigned drive = 0; trial && drive < count && drive < BIOS_DRIVES; drive++) {
            insert(trial, drive, media[drive], may_write);
        }
        result = trial ? answer_until_prompt(trial, why) : TRIAL_FAILS;
        again = trial && trial->wants_to_write && !may_write && result != TRIAL_PROMPTS;
        close_trial(trial);
    }
    return result;
}

enum { SCRATCH_RECORDS = 256, SAVED_SIZE = 70 * 0x100 };

typedef uint8_t scratch_t[SCRATCH_RECORDS][RECORD_SIZE];

static bool read_scratch(void *context, uint32_t record, uint8_t bytes[RECORD_SIZE])
{
    memcpy(bytes, (*(scratch_t *)context)[record % SCRATCH_RECORDS], RECORD_SIZE);
    return record < SCRATCH_RECORDS;
}

static bool write_scratch(void *context, uint32_t record, const uint8_t bytes[RECORD_SIZE])
{
    memcpy((*(scratch_t *)context)[record % SCRATCH_RECORDS], bytes, RECORD_SIZE);
    return record < SCRATCH_RECORDS;
}

static bool obeys(trial_t *trial, const char *command)
{
    computer_t *computer = &trial->computer;
    tstates_t deadline = computer_now(computer) + COMMAND_TIME;
    while (computer_now(computer) < deadline && !computer->bios.exited) {
        if (!waiting_wants_key(&trial->waiting, computer)) {
            run_frame(trial);
        } else if (*command) {
            give_key(trial, *command++);
        } else {
            return true;
        }
    }
    return false;
}

static uint8_t saved_byte(unsigned at)
{
    enum { RETURN = 0xC9 };
    return at == 0 ? RETURN : (uint8_t)(at + at / RECORD_SIZE * 7);
}

static bool saves_and_loads(trial_t *trial)
{
    machine_t *machine = &trial->computer.machine;
    bool works = obeys(trial, "");
    for (unsigned at = 0; at < SAVED_SIZE; at++) {
        machine_poke(machine, (uint16_t)(TPA_START + at), saved_byte(at));
    }
    works = works && obeys(trial, "SAVE 70 X.COM\r") && obeys(trial, "REN Y.COM=X.COM\r");
    for (unsigned at = 0; at < SAVED_SIZE; at++) {
        machine_poke(machine, (uint16_t)(TPA_START + at), 0);
    }
    works = works && obeys(trial, "Y\r");
    for (unsigned at = 0; works && at < SAVED_SIZE; at++) {
        works = machine_peek(machine, (uint16_t)(TPA_START + at)) == saved_byte(at);
    }
    return works;
}

bool trial_keeps_files(const bios_system_t *system)
{
    /* A smaller system has no room for the file. */
    if (system->layout.kind != SYSTEM_CPM_2 || system->layout.ccp < TPA_START + SAVED_SIZE) {
        return true;
    }
    scratch_t *scratch = malloc(sizeof *scratch);
    trial_t *trial = scratch ? open_hosted_trial(system) : NULL;
    bool works = false;
    if (trial) {
        memset(scratch, FORMAT_FILLER, sizeof *scratch);
        volume_t volume = {
            .dpb = {.spt = 32, .bsh = 3, .blm = 7, .dsm = 31, .drm = 31, .al0 = 0x80, .cks = 8},
            .context = scratch,
            .read = read_scratch,
            .write = write_scratch,
        };
        trial->computer.bios.system.layout.piece_count = 0;
        computer_insert(&trial->computer, 0, &(medium_t){.volume = &volume});
        works = saves_and_loads(trial);
    }
    close_trial(trial);
    free(scratch);
    return works;
}

bool trial_reaches_prompt(const machine_config_t *config, const medium_t *medium, unsigned drive,
                          problem_t *why)
{
    trial_t *trial = open_trial((computer_config_t){.machine = *config});
    if (!trial) {
        return FAIL(why, "out of memory");
    }
    const computer_t *computer = &trial->computer;
    insert(trial, drive, *medium, false);
    boot_state_t state = BOOT_UNDER_WAY;
    while (state == BOOT_UNDER_WAY && !computer->bios.installed &&
           computer_now(computer) <
               machine_drive_last_used(&computer->machine, drive) + NATIVE_IDLE_TIME) {
        run_frame(trial);
        state = boot_watch_judge(&trial->watch, computer, &trial->waiting, why);
    }
    if (computer->bios.installed && drive == 0) {
        /* A SYS.COM has started our BIOS, and its BDOS starts in drive A. */
        state = run_boot(trial, why);
    } else if (state == BOOT_ASKS) {
        boot_watch_describe_question(&trial->watch, why);
    } else if (state == BOOT_UNDER_WAY) {
        problem_set(why, "it leaves the disk alone, and is at %04Xh", computer->machine.cpu.pc);
    }
    bool reached = state == BOOT_AT_PROMPT ||
                   (computer->bios.installed && (state != BOOT_STUCK || trial->wants_to_write));
    close_trial(trial);
    return reached;
}
