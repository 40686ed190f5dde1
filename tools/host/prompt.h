/* A line editor at the terminal, with history and completion. It is libedit, which is loaded when
 * the first prompt opens, so that other runs do not pay for it; without it, lines are read plainly.
 * A thread waits for each line, so that the caller can keep its window alive. */
#ifndef COBRA80_TOOLS_HOST_PROMPT_H
#define COBRA80_TOOLS_HOST_PROMPT_H

#include "images/buffer.h"

#include <stdio.h>

typedef struct prompt prompt_t;
typedef enum { PROMPT_WAITING, PROMPT_LINE, PROMPT_ENDED } prompt_result_t;

/* Called on the prompt's thread. See debugger_complete. */
typedef void prompt_complete_t(void *context, const char *line, buffer_t *addition,
                               buffer_t *choices);

/* NULL when memory runs out. */
prompt_t *prompt_open(const char *text, FILE *out, prompt_complete_t *complete, void *context);

/* Starts on a line, or says how that is going. */
prompt_result_t prompt_read(prompt_t *prompt, buffer_t *line);

/* These give up the line and put the terminal back. NULL is allowed. */
void prompt_cancel(prompt_t *prompt);
void prompt_close(prompt_t *prompt);

/* While it is caught, Ctrl+C at the terminal does not end the program; a SIGINT that another
 * program sends still does. At the prompt it drops the line. */
void prompt_catch_interrupts(bool catching);
bool prompt_was_interrupted(void);
void prompt_forget_interrupt(void);

#endif
