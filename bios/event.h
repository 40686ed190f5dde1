/* What passes between a computer and its host: inputs go in, and events come out. */
#ifndef COBRA80_BIOS_EVENT_H
#define COBRA80_BIOS_EVENT_H

#include "core/z80.h"

/* Everything from outside, but for disks. The same inputs at the same times give the same run. */
typedef enum {
    INPUT_TYPE,     /* a key for the typist: see machine/keyboard.h */
    INPUT_PAUSE,    /* T-states for the typist to wait */
    INPUT_HOLD,     /* row * 8 + column goes down on the matrix */
    INPUT_RELEASE,  /* and comes up */
    INPUT_GIVE_KEY, /* a byte for the console; our BIOS takes it without the matrix */
    INPUT_JOYSTICK, /* the byte of port DF */
    INPUT_READER,   /* the reader's next byte, or READER_END */
    INPUT_SERIAL,   /* a byte from the far end of the serial line */
    INPUT_TERMINAL, /* a terminal_kind_t for the console to obey */
    INPUT_RESET,
    INPUT_POWER_ON,
} input_kind_t;

/* It reads as ^Z. */
enum { READER_END = 0x11A };

typedef struct {
    input_kind_t kind;
    uint64_t value;
} input_t;

typedef enum {
    EVENT_CONSOLE, /* `value` was sent to the console, and its terminal has obeyed it */
    EVENT_LIST,    /* `value` is for the list file */
    EVENT_PUNCH,
    EVENT_BIOS_CALL,     /* `value` is a bios_entry_t; the CPU holds its arguments */
    EVENT_BIOS_RETURN,   /* and now its results */
    EVENT_VOLUME_WRITE,  /* record `value` of the volume in `drive` is about to be written */
    EVENT_WRITE_REFUSED, /* the guest tried to write to `drive`, which is protected */
    EVENT_NOTICE,        /* `text` is for the user */
    EVENT_BDOS_CALL,     /* function `value` names a file on `drive`: see bdos_hook.h */
    EVENT_CLOCK_READ,    /* we have answered BDOS 105 for a system that lacks it */
} event_kind_t;

typedef struct {
    event_kind_t kind;
    uint32_t value;
    unsigned drive;
    const char *text;
} event_t;

/* A listener only looks. */
typedef struct {
    void (*hear)(void *context, const event_t *event); /* may be NULL */
    void *context;
} listener_t;

#endif
