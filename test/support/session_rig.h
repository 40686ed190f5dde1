/* Sessions in the test's own process, with the scratch folder as the current one. */
#ifndef COBRA80_TEST_SUPPORT_SESSION_RIG_H
#define COBRA80_TEST_SUPPORT_SESSION_RIG_H

#include "test/support/support.h"
#include "tools/session/session.h"

/* `arguments` are split at spaces. Notices are collected, not printed. */
session_t *rig_open_session(const char *arguments);
void rig_close_session(session_t *session);

/* The notices since the last call. */
const char *rig_notices(void);

/* Runs until the guest waits for a key; with a line, types that and Enter first. */
void rig_run_to_prompt(session_t *session, const char *line);

/* The computer and its disks, as bytes that the caller frees. */
buffer_t rig_session_state(session_t *session);

/* Frees `expected`. */
void rig_expect_state(session_t *session, buffer_t expected);

/* Makes `name` a disk that boots on the board, and returns the arguments that start it. */
const char *rig_disk_for_board(board_t board, const char *name);

#endif
