#include "test/cpm/rig_bios.h"

#include <stdlib.h>
#include <string.h>

enum { JP = 0xC3, MAX_RIGS = 8, HANG = 500000000, MAX_WARM_BOOTS = 100, UNTOUCHED = 0x1234 };
enum { SCRATCH_FCB = 0x30 };

static const char original_disk[] = "disks/dri-cpm22-orig.dsk";

rig_t *rig_new(rig_system_t system, const rig_format_t *format)
{
    static rig_t rigs[MAX_RIGS];
    static unsigned count;
    ck_assert_uint_lt(count, MAX_RIGS);
    rig_t *rig = &rigs[count++];
    if (system == RIG_ORIGINAL) {
        memcpy(rig->system, read_file(corpus_path(original_disk)).bytes + RECORD,
               sizeof rig->system);
    } else {
        own_system_t own;
        ck_assert(own_system_build(&own, system == RIG_PERSONAL, RIG_BIOS));
        memcpy(rig->system, own.bytes, sizeof rig->system);
    }
    rig->keys = "";
    z80_power_on(&rig->cpu);
    rig_install_bios(rig);
    rig_insert(rig, 0, format);
    rig_insert(rig, 1, format);
    rig_reload(rig);
    rig_call(rig, F_RESET, 0);
    return rig;
}

void rig_insert_original(rig_t *rig)
{
    rig_insert(rig, 0, &rig_ibm_3740);
    memcpy(rig->drives[0].bytes, read_file(corpus_path(original_disk)).bytes, rig->drives[0].size);
}

void rig_reload(rig_t *rig)
{
    memcpy(&rig->memory[RIG_CCP], rig->system, sizeof rig->system);
    rig->memory[0] = rig->memory[BDOS_CALL] = JP;
    rig_set_word(rig, 1, RIG_BIOS + 3);
    rig_set_word(rig, BDOS_CALL + 1, RIG_BDOS + 6);
    rig->dma = DMA;
}

static void note_trap(void *context, uint16_t port, uint8_t value)
{
    (void)value;
    ((rig_t *)context)->trap = port & 0xFF;
}

static void run(rig_t *rig)
{
    z80_bus_t bus = {.flat = rig->memory, .context = rig, .out = note_trap};
    tstates_t limit = rig->cpu.now + HANG;
    do {
        rig->trap = -1;
        while (rig->trap < 0 && rig->cpu.now < limit) {
            z80_run(&rig->cpu, &bus, limit);
        }
        if (rig->trap < 0) {
            ck_abort_msg("the guest hangs at %04X", rig->cpu.pc);
        }
    } while (rig_serve_bios(rig));
}

static bool keeps_conventions(const z80_t *cpu)
{
    const uint16_t kept[] = {cpu->ix, cpu->iy, cpu->alt_af, cpu->alt_bc, cpu->alt_de, cpu->alt_hl};
    for (unsigned i = 0; i < sizeof kept / sizeof *kept; i++) {
        if (kept[i] != UNTOUCHED) {
            return false;
        }
    }
    return cpu->a == (cpu->hl & 0xFF) && cpu->bc >> 8 == cpu->hl >> 8 && cpu->sp == RIG_STACK;
}

unsigned rig_call(rig_t *rig, unsigned function, unsigned argument)
{
    z80_t *cpu = &rig->cpu;
    cpu->ix = cpu->iy = cpu->alt_af = cpu->alt_bc = cpu->alt_de = cpu->alt_hl = UNTOUCHED;
    cpu->bc = (UNTOUCHED & 0xFF00) | function;
    cpu->de = argument;
    cpu->sp = RIG_STACK - 2;
    rig_set_word(rig, cpu->sp, RIG_RETURN_ADDRESS);
    cpu->pc = BDOS_CALL;
    run(rig);
    if (rig->outcome == RIG_RETURNED && !keeps_conventions(cpu)) {
        ck_abort_msg("function %u returns with a wrong register", function);
    }
    return cpu->hl;
}

const char *rig_type(rig_t *rig, const char *keys)
{
    rig->keys = keys;
    run(rig);
    for (unsigned boots = 0; rig->outcome == RIG_WARM_BOOTED; boots++) {
        ck_assert_msg(boots < MAX_WARM_BOOTS, "endless warm boots");
        rig_reload(rig);
        rig->cpu.bc = rig->memory[USER_AND_DRIVE];
        rig->cpu.pc = RIG_CCP + CCP_WARM;
        run(rig);
    }
    return rig_take(&rig->console);
}

const char *rig_enter(rig_t *rig, unsigned offset, const char *keys)
{
    rig->cpu.bc = rig->memory[USER_AND_DRIVE];
    rig->cpu.pc = RIG_CCP + offset;
    return rig_type(rig, keys);
}

const char *rig_take(buffer_t *buffer)
{
    if (buffer->size == 0) {
        return "";
    }
    for (size_t i = 0; i < buffer->size; i++) {
        buffer->bytes[i] = buffer->bytes[i] ? buffer->bytes[i] : '~';
    }
    const char *taken = text("%s", buffer_text(buffer));
    buffer_truncate(buffer, 0);
    return taken;
}

uint8_t *rig_fcb(rig_t *rig, unsigned address, const char *name)
{
    uint8_t *fcb = &rig->memory[address];
    memset(fcb, 0, FCB_SIZE);
    memset(fcb + 1, ' ', EX - 1);
    if (name[1] == ':') {
        fcb[0] = name[0] - 'A' + 1;
        name += 2;
    }
    for (unsigned at = 1; *name; name++) {
        if (*name == '.') {
            at = READ_ONLY;
        } else {
            fcb[at++] = *name;
        }
    }
    return fcb;
}

void rig_put_file(rig_t *rig, const char *name, const void *bytes, size_t size)
{
    rig_fcb(rig, SCRATCH_FCB, name)[READ_ONLY] &= ~ATTRIBUTE;
    rig_call(rig, F_SET_DMA, DMA);
    ck_assert_uint_lt(rig_call(rig, F_MAKE, SCRATCH_FCB), 4);
    for (size_t at = 0; at < size; at += RECORD) {
        memset(&rig->memory[DMA], 0x1A, RECORD);
        memcpy(&rig->memory[DMA], (const uint8_t *)bytes + at,
               size - at < RECORD ? size - at : RECORD);
        ck_assert_uint_eq(rig_call(rig, F_WRITE_NEXT, SCRATCH_FCB), 0);
    }
    ck_assert_uint_lt(rig_call(rig, F_CLOSE, SCRATCH_FCB), 4);
    rig_fcb(rig, SCRATCH_FCB, name);
    ck_assert_uint_eq(rig_call(rig, F_SET_ATTRIBUTES, SCRATCH_FCB), 0);
}

unsigned rig_get_word(const rig_t *rig, unsigned address)
{
    return rig->memory[address] | rig->memory[address + 1] << 8;
}

void rig_set_word(rig_t *rig, unsigned address, unsigned value)
{
    rig->memory[address] = value;
    rig->memory[address + 1] = value >> 8;
}

void rig_add_for_both(TCase *tests, const TTest *const *list)
{
    for (; *list; list++) {
        tcase_add_loop_test(tests, *list, RIG_OURS, RIG_PERSONAL + 1);
    }
}
