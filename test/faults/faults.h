/* The real program on a host that misbehaves. The files at risk are in the scratch folder's
 * `risky`; the shim (shim/shim.c) leaves everything else alone. */
#ifndef COBRA80_TEST_FAULTS_FAULTS_H
#define COBRA80_TEST_FAULTS_FAULTS_H

#include "test/support/support.h"

#include <sys/types.h>

/* Runs shell commands that must each succeed, and returns their output. */
const char *must_run(const char *command);

typedef struct {
    const char *kind; /* the shim's $FAULT */
    bool plain;       /* on a file system like FAT */
    const char *keys, *arguments;
    /* Looks at the files after each run. `struck` is false for the last, which met no fault. */
    void (*judge)(const run_t *run, bool struck);
} trial_t;

/* Runs cobra80 with the fault at the first call that changes `risky`, then at the second, and so
 * on. Each run starts from a copy of the folder `pristine`. */
void try_each_moment(const trial_t *trial);

/* Runs it once, stopped at each of its system calls, where `look` sees what a kill would leave. */
void watch_each_system_call(const char *keys, const char *arguments, void (*look)(void));

/* A program in the background, which ends with the test. */
typedef struct {
    pid_t pid;
    int input;
} running_t;

/* Its output goes to `NAME.out` and its notices to `NAME.err`. `arguments` may redirect them. */
running_t start_program(const char *name, const char *arguments);
void type_to(const running_t *program, const char *keys);

/* Waits for its end, and returns the status as a shell would. */
int await_end(pid_t pid);

/* Runs the shell command again and again, until it succeeds. */
void await_success(const char *command);

#endif
