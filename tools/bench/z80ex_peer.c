/* z80ex_peer SYSTEM PROGRAM: runs a CP/M program on libz80ex, with as little around it as can be.
 * SYSTEM is loaded at 0, and any port is the console. It ends by printing the T-states taken. */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <z80ex/z80ex.h>

enum { MEMORY_SIZE = 0x10000, TPA = 0x100, STEPS_BETWEEN_CHECKS = 1000 };

static Z80EX_BYTE memory[MEMORY_SIZE];

static Z80EX_BYTE read_memory(Z80EX_CONTEXT *cpu, Z80EX_WORD address, int m1, void *context)
{
    (void)cpu, (void)m1, (void)context;
    return memory[address];
}

static void write_memory(Z80EX_CONTEXT *cpu, Z80EX_WORD address, Z80EX_BYTE value, void *context)
{
    (void)cpu, (void)context;
    memory[address] = value;
}

static void write_port(Z80EX_CONTEXT *cpu, Z80EX_WORD port, Z80EX_BYTE value, void *context)
{
    (void)cpu, (void)port, (void)context;
    putchar(value);
}

static bool load(const char *path, size_t address)
{
    FILE *file = fopen(path, "rb");
    if (!file) {
        perror(path);
        return false;
    }
    size_t size = fread(memory + address, 1, MEMORY_SIZE - address, file);
    return fclose(file) == 0 && size > 0;
}

int main(int argc, char **argv)
{
    if (argc != 3 || !load(argv[1], 0) || !load(argv[2], TPA)) {
        fputs("usage: z80ex_peer SYSTEM PROGRAM\n", stderr);
        return EXIT_FAILURE;
    }
    Z80EX_CONTEXT *cpu = z80ex_create(read_memory, NULL, write_memory, NULL, NULL, NULL, write_port,
                                      NULL, NULL, NULL);
    long long tstates = 0;
    z80ex_set_reg(cpu, regPC, TPA);
    while (!z80ex_doing_halt(cpu)) {
        for (int step = 0; step < STEPS_BETWEEN_CHECKS; step++) {
            tstates += z80ex_step(cpu);
        }
    }
    z80ex_destroy(cpu);
    printf("T-states %lld\n", tstates);
    return EXIT_SUCCESS;
}
