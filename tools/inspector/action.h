/* Everything that the user can ask of the inspector. Keys and clicks both come down to these. */
#ifndef COBRA80_TOOLS_INSPECTOR_ACTION_H
#define COBRA80_TOOLS_INSPECTOR_ACTION_H

typedef enum {
    DO_NOTHING,
    DO_DRIVE,     /* `value` is the drive */
    DO_TAB,       /* a tab_t */
    DO_COLOURING, /* a colouring_t, or TOGGLE */
    DO_VIEW,
    DO_LOG,
    DO_HELP,
    DO_PAUSE,
    DO_SPEED,  /* 1 for slower, -1 for faster, 0 to go round */
    DO_PICK,   /* an index for chart_file, or -1 for none */
    DO_POINT,  /* puts the cursor on the cell of that index */
    DO_OPEN,   /* and shows its bytes */
    DO_FOLLOW, /* 1 or -1: along the reading order */
    DO_OTHER_SIDE,
    DO_FLUX,       /* shows the flux of the cell of that index; TOGGLE shows or hides the view */
    DO_ZOOM,       /* 1 for in, -1 for out, 0 for the whole track */
    DO_REVOLUTION, /* from 1, or TOGGLE for the next */
    DO_CANDIDATE,  /* its rank */
    DO_KNOB_UP,    /* a knob_t */
    DO_KNOB_DOWN,
    DO_BEST_SKEW,
    DO_REVERT,
    DO_MOUNT,
    DO_SAVE,
} verb_t;

enum { TOGGLE = -1 };

typedef struct {
    verb_t verb;
    long value;
} action_t;

#endif
