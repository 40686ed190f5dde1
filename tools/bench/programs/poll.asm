; Waits for a key by asking again and again, as games and terminal programs do.

bdos            equ     5
write_string    equ     9
console_status  equ     11

        org     100h
        ld      de,message
        ld      c,write_string
        call    bdos
poll:   ld      c,console_status
        call    bdos
        or      a
        jr      z,poll
        ret

message:        db      'polling$'
