/* Runs a command and reports what it cost. */
#ifndef COBRA80_TOOLS_BENCH_MEASURE_H
#define COBRA80_TOOLS_BENCH_MEASURE_H

#include <stdbool.h>

enum { MAX_ARGUMENTS = 16, MAX_OUTPUT = 8192 };

typedef struct {
    const char *arguments[MAX_ARGUMENTS]; /* the program first; a NULL ends them */
    const char *input;                    /* a few lines for standard input, or NULL */
    const char *expected;                 /* text that it must print, or NULL */
    bool at_terminal;                     /* on a pseudo-terminal where nobody types */
} command_t;

typedef struct {
    bool failed;
    double cpu_seconds; /* user and system */
    double wall_seconds;
    double peak_megabytes;
    char output[MAX_OUTPUT]; /* the start of it */
} cost_t;

/* Runs the command once more, and keeps in `cost`, which starts as zero, the least times and the
 * greatest memory. A failure is explained on standard error, and is not run again. */
void measure(const command_t *command, cost_t *cost);

void print_goal(bool met, const char *relation, double goal);

#endif
