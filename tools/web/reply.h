/* The JSON that an exported function returns. `name` is a member's, or NULL inside an array. Any
 * bytes are safe as text. */
#ifndef COBRA80_TOOLS_WEB_REPLY_H
#define COBRA80_TOOLS_WEB_REPLY_H

#include <stdbool.h>

/* `bracket` is '{' or '['. The first of all starts a new reply. */
void reply_open(const char *name, char bracket);

/* The last of all returns the whole reply. */
const char *reply_close(void);

void reply_text(const char *name, const char *text);
void reply_number(const char *name, double number);
void reply_flag(const char *name, bool flag);

#endif
