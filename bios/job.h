/* The run of `exec`, from its program to its verdict. Private to bios/.
 *
 * A program is loaded in place of the CCP, and its warm boot ends the run. But if it has left a
 * SUBMIT script, or the command is the CCP's own, the CCP is started, and the run ends when that
 * wants a line from the console, or at the first failure. Any CCP will do, since it is only watched
 * from outside: its last prompt is kept from the console, and its complaints are known by their
 * words. */
#ifndef COBRA80_BIOS_JOB_H
#define COBRA80_BIOS_JOB_H

#include "bios/bdos_hook.h"
#include "bios/routines.h"

enum { JOB_FAILURE_CODES = 0xFF00 }; /* return codes from here up */

/* At every cold boot. */
void job_begin(bios_t *bios, machine_t *machine);

/* At a warm or cold boot that the guest has asked for. True if that has ended the run. */
bool job_ends(bios_t *bios, machine_t *machine);

/* True if the call is dealt with, and is not to reach the BDOS. */
bool job_answers(bios_t *bios, machine_t *machine, const file_call_t *call);

/* Hears each byte for the console. True if it keeps the byte back. */
bool job_keeps_output(bios_t *bios, machine_t *machine, uint8_t byte);

void job_archive(bios_t *bios, archive_t *archive);

#endif
