; Digits of pi by a spigot: multiplication and division, with shifts and 16-bit carries.

ROUNDS  equ     4
        include "common.inc"

digits  equ     180
terms   equ     digits*10/3

work:   ld      hl,data
        ld      bc,terms
fill:   ld      (hl),2
        inc     hl
        ld      (hl),0
        inc     hl
        dec     bc
        ld      a,b
        or      c
        jr      nz,fill
        ld      b,digits
digit:  push    bc
        call    sweep
        call    record
        pop     bc
        djnz    digit
        ret

; Multiplies the whole number by ten. Out: DE, the next digit, before any carry into it.
sweep:  ld      ix,data+2*terms
        ld      bc,terms
        ld      de,0
term:   dec     ix
        dec     ix
        push    bc
        call    multiply                ; what the term above passed down
        ld      c,(ix+0)
        ld      b,(ix+1)
        push    hl
        ld      de,10
        call    multiply
        pop     de
        add     hl,de
        ex      (sp),hl
        ld      b,h
        ld      c,l
        add     hl,hl
        dec     hl
        dec     bc
        ld      a,b
        or      c
        jr      nz,reduce
        ld      l,10                    ; the last term is the whole part
reduce: ex      de,hl
        pop     hl
        push    bc
        call    divide
        ld      (ix+0),l
        ld      (ix+1),h
        pop     bc
        ld      a,b
        or      c
        jr      nz,term
        ret

; HL = BC * DE. Changes A and DE.
multiply:
        ld      hl,0
        ld      a,16
times:  add     hl,hl
        sla     e
        rl      d
        jr      nc,added
        add     hl,bc
added:  dec     a
        jr      nz,times
        ret

; DE = HL / DE, and HL = the remainder. Changes A and BC.
divide: ld      a,h
        ld      c,l
        ld      hl,0
        ld      b,16
share:  rl      c
        rla
        adc     hl,hl
        sbc     hl,de
        jr      nc,fitted
        add     hl,de
fitted: ccf
        djnz    share
        rl      c
        rla
        ld      d,a
        ld      e,c
        ret
