#include "images/problem.h"

#include <stdarg.h>
#include <stdio.h>

void problem_set(problem_t *problem, const char *format, ...)
{
    if (!problem) {
        return;
    }
    /* The arguments may quote the text that is being replaced. */
    problem_t fresh;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.text, sizeof fresh.text, format, arguments);
    va_end(arguments);
    *problem = fresh;
}
