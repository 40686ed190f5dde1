; The eight queens, as a compiler would write it: recursion, with variables in a frame under IX.

ROUNDS  equ     50
        include "common.inc"

size    equ     8
row     equ     5                       ; the argument
column  equ     1                       ; local variables
other   equ     2

work:   xor     a
        push    af
        call    place
        pop     af
        ret

; Tries each column in the row that the caller pushed.
place:  push    ix
        ld      ix,0
        add     ix,sp
        push    af
        ld      (ix-column),0
try:    ld      (ix-other),0
check:  ld      a,(ix-other)
        cp      (ix+row)
        jr      z,safe
        call    locate
        ld      a,(hl)
        sub     (ix-column)
        jr      z,next
        jr      nc,apart
        neg
apart:  add     a,(ix-other)
        cp      (ix+row)
        jr      z,next
        inc     (ix-other)
        jr      check
safe:   call    locate
        ld      a,(ix-column)
        ld      (hl),a
        ld      a,(ix+row)
        inc     a
        cp      size
        jr      z,solved
        push    af
        call    place
        pop     af
        jr      next
solved: ld      de,(data)
        call    record
next:   inc     (ix-column)
        bit     3,(ix-column)           ; size is 8
        jr      z,try
        ld      sp,ix
        pop     ix
        ret

; In: A, a row. Out: HL, where its queen's column is kept. Changes DE.
locate: ld      e,a
        ld      d,0
        ld      hl,data
        add     hl,de
        ret
