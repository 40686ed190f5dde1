/* Completing a word that a user has begun to type. Start from {.start, .choices}, offer every word
 * that could stand there, and then finish. */
#ifndef COBRA80_TOOLS_SESSION_COMPLETION_H
#define COBRA80_TOOLS_SESSION_COMPLETION_H

#include "images/buffer.h"

typedef struct {
    const char *start; /* what has been typed of the word */
    buffer_t *choices; /* gets the words that would fit, in lines, if there are several */
    buffer_t common;
    size_t count, column;
} completion_t;

/* Letter case does not count. */
void completion_offer(completion_t *completion, const char *word, size_t length);

/* Offers the host's files, taking the word for a path. A folder ends in '/'. */
void completion_offer_paths(completion_t *completion);

/* Appends what is certain to `addition`. Returns whether that makes the word whole. */
bool completion_finish(completion_t *completion, buffer_t *addition);

#endif
