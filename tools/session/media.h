/* The session's own use of media.c. */
#ifndef COBRA80_TOOLS_SESSION_MEDIA_H
#define COBRA80_TOOLS_SESSION_MEDIA_H

#include "tools/session/session.h"

/* How this session opens a disk. */
mount_request_t media_request(const session_t *session, const format_t *format);

/* Puts what `session->drives[drive]` holds into the computer. */
void media_connect(session_t *session, unsigned drive);

/* The first half of that: the medium, ready for the computer. */
medium_t media_follow(session_t *session, unsigned drive);

/* Reads the drive's file or folder again, without saving it. */
void media_reopen(session_t *session, unsigned drive);

/* Has the BIOS finish its transfer and write out its buffer. */
void media_flush(session_t *session);

/* session_save, less what is still in the BIOS's buffer: the computer does not change. */
bool media_save(session_t *session);

void media_hear(session_t *session, const event_t *event);

/* Whether the drive was at work in the last `time` T-states. */
bool media_used_within(const session_t *session, unsigned drive, tstates_t time);

void media_save_if_due(session_t *session, double host_time);

/* At the end. What cannot be saved in its place goes somewhere else, and the result is false. */
bool media_save_or_rescue(session_t *session);

#endif
