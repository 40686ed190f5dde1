/* What a BDOS call means: the functions' names and arguments. It only looks at
 * memory and registers, so it works under any BDOS. */
#ifndef COBRA80_TOOLS_TRACE_BDOS_H
#define COBRA80_TOOLS_TRACE_BDOS_H

#include "bios/computer.h"
#include "bios/guest.h"

/* What DE holds. From BDOS_TAKES_FCB on, it points to an FCB. */
typedef enum {
    BDOS_TAKES_NOTHING,
    BDOS_TAKES_BYTE,
    BDOS_TAKES_DRIVE,
    BDOS_TAKES_WORD,
    BDOS_TAKES_FCB,
    BDOS_TAKES_TWO_NAMES,
    BDOS_TAKES_SEQUENTIAL,
    BDOS_TAKES_RANDOM,
} bdos_argument_t;

typedef struct {
    uint8_t function;
    bool under_plus; /* CP/M 3 */
    uint16_t de;
    uint16_t return_address;
    bool has_fcb;
    fcb_t fcb;
    char new_name[FCB_NAME_SIZE]; /* for Rename File; otherwise empty */
} bdos_call_t;

/* The call that the CPU is making, as it arrives at address 5. */
bdos_call_t bdos_call_decode(const computer_t *computer);

/* The manual's name, such as "Read Sequential", or "Unknown". */
const char *bdos_call_name(const bdos_call_t *call);
const char *bdos_function_name(uint8_t function);
bdos_argument_t bdos_function_argument(uint8_t function);

/* The first function whose name starts with `text`, whatever the case, spaces, - and _; or -1. */
int bdos_function_find(const char *text);

/* Whether it only moves characters, or asks whether there is one. */
bool bdos_function_is_character(uint8_t function);

/* These append, for example, "Read Sequential B:PIP.COM extent 0 record 3" and "01 end of file". */
void bdos_call_text(const bdos_call_t *call, buffer_t *out);
void bdos_result_text(const bdos_call_t *call, uint8_t a, uint16_t hl, buffer_t *out);

/* What A means after that function, or "" if it is only a number. */
const char *bdos_result_meaning(const bdos_call_t *call, uint8_t a, uint16_t hl);

#endif
