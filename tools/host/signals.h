/* SIGINT, SIGTERM, SIGHUP and SIGQUIT end a run in good order, so that the disks are saved. */
#ifndef COBRA80_TOOLS_HOST_SIGNALS_H
#define COBRA80_TOOLS_HOST_SIGNALS_H

#include "tools/session/host.h"

void signals_catch(void);

/* Once all is saved: dies of the signal that was caught, if any, as shells and make expect. */
void signals_pass_on(void);

#endif
