/* The host's editing keys, for every front end. */
#ifndef COBRA80_TOOLS_SESSION_HOST_KEYS_H
#define COBRA80_TOOLS_SESSION_HOST_KEYS_H

#include "tools/session/session.h"
#include "video/keymap.h"

enum { HOST_KEY_NONE = -1 };

/* Follows what the running program prints, for its terminal and the arrows that it expects. */
void host_keys_hear(session_t *session, const event_t *event);
bool host_keys_are_wordstars(const session_t *session);

/* While the BDOS reads a line, Up and Down recall others. Otherwise an arrow that the key map has
 * no codes for is the CoBra's own, on the matrix. */
void host_keys_send(session_t *session, keymap_key_t key);

/* The key of the matrix for an arrow or Home. */
key_code_t host_keys_on_matrix(keymap_key_t key);

/* A key that is part of a paste, and the one before it, or HOST_KEY_NONE. It waits until the guest
 * asks for a key, since DIR takes any key as an order to stop, and some programs drop one that
 * comes while they echo. */
void host_keys_paste(session_t *session, uint8_t key, int previous);

/* Ctrl-C must not wait behind a paste, so it drops what is left of one that is being held back. */
void host_keys_clear_way(session_t *session, unsigned key);

/* How long to wait for a key, given what session_advance said. It is longer while the guest only
 * waits too, or nothing has stirred since `lively_at` on the host's clock; time then runs in larger
 * steps, at the same pace. */
unsigned host_keys_wait(const session_t *session, unsigned milliseconds, double lively_at);

/* What the Backspace key sends. */
uint8_t host_keys_backspace(const session_t *session);

/* These change a setting, and say what it now is. */
const char *host_keys_next_terminal(session_t *session);
const char *host_keys_toggle_arrows(session_t *session);
const char *host_keys_toggle_backspace(session_t *session);

#endif
