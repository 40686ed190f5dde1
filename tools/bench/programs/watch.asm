; Works in small steps, and looks for a key between them, as BASIC does between statements.

ROUNDS  equ     5000
        include "common.inc"

console_status  equ     11

work:   ld      b,100
step:   push    bc
        ld      c,console_status
        call    bdos
        call    random
        ex      de,hl
        call    record
        pop     bc
        djnz    step
        ret
