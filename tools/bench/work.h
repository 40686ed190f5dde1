/* The benchmark's real work: jobs that spend their time in the BIOS and the devices. */
#ifndef COBRA80_TOOLS_BENCH_WORK_H
#define COBRA80_TOOLS_BENCH_WORK_H

#include <stdbool.h>

#define DISK_JOB_INPUT                                                                             \
    "ASM JOB.BBB\nLOAD B:JOB\nPIP B:COPY.PRN=B:JOB.PRN[V]\nPIP B:COPY.COM=B:JOB.COM[V]\nB:COPY\n"

/* If $BASELINE names another build of cobra80, that runs each job too. False if ours failed one. */
bool report_work(void);

#endif
