; Prints a long listing through the BDOS, a line at a time, as an assembler or TYPE does.

bdos            equ     5
write_string    equ     9
lines           equ     20000

        org     100h
        ld      bc,lines
next:   push    bc
        ld      de,line
        ld      c,write_string
        call    bdos
        pop     bc
        dec     bc
        ld      a,b
        or      c
        jr      nz,next
        ret

line:   db      '0100 210000    START:',9,'LXI',9,'H,0',9,';A LINE OF A LISTING',13,10,'$'
