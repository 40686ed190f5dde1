#include "tools/cli/run.h"

#include "tools/files/notice.h"
#include "tools/session/pipes.h"
#include "tools/session/signals.h"

#include <inttypes.h>

int run_machine(const options_t *options)
{
    int status;
    problem_t problem;
    signals_catch();
    session_t *session = session_open(options, FRONT_END_PIPES, &status, &problem);
    if (!session) {
        notice("%s", problem.text);
        return status;
    }
    pipes_run(session);
    if (options->stats) {
        notice("%" PRIu64 " T-states", computer_now(&session->computer));
    }
    status = session_close(session);
    signals_pass_on();
    return status;
}
