/* Runs keys at a CP/M prompt in build/cobra80, and collects what comes out and what is left on the
 * disks. Drive A holds the commands and the script's files, and drive B starts blank; both are
 * ibm-3740 disks. Everything returned lasts until the test ends. */
#ifndef COBRA80_TEST_UTILITIES_HARNESS_H
#define COBRA80_TEST_UTILITIES_HARNESS_H

#include "test/support/support.h"

typedef struct {
    const char *name; /* X.TXT on drive A, or B:X.TXT; a user number may come first, as in 3A:X */
    const char *bytes;
    size_t size; /* 0 for the length of the string; the last record is padded with 1Ah */
} script_file_t;

typedef struct {
    const char *keys;
    const script_file_t *files; /* ends with a NULL name; may be NULL */
    const char *reader;         /* the text in RDR:; may be NULL */
    const char *options;        /* more options for cobra80; may be NULL */
} script_t;

/* The first two use dri-cpm22-orig.dsk, a 20K system, and skip the test without it. There each of
 * our commands and its original are padded to one size, so that the disks differ in nothing else.
 * The others need no corpus. */
typedef enum {
    THEIR_COMMANDS,
    OURS_ON_THEIR_SYSTEM,
    OURS_ON_64K_BOARD,
    OURS_ON_PLAIN_BOARD,
    OURS_ON_PERSONAL,
} setup_t;

typedef struct {
    const char *out; /* the console from the first prompt on, without CRs; 00h shows as ^@ */
    buffer_t console, list, punch;
    unsigned long long tstates;
    /* A line for each file but the commands: "0B:X.TXT 3 R/O SYS", with its number of records. */
    const char *directory;
    const char *folder; /* has a.img, b.img and the files */
} outcome_t;

outcome_t run_script(setup_t setup, script_t script);

/* A file left on a disk, named as in script_file_t. It must be there. */
buffer_t outcome_file(const outcome_t *outcome, const char *name);

/* The same up to its first 1Ah, as a string. */
const char *outcome_text(const outcome_t *outcome, const char *name);

/* These pass over files of type $$$, which the originals leave behind when they fail. */
void assert_same_files(const outcome_t *theirs, const outcome_t *ours);

/* Runs the script with both sets of commands. The console, the printer, the punch and the files
 * must be the same, byte for byte. Returns the outcome of ours. */
outcome_t assert_same_as_original(script_t script);

#endif
