; Quicksort of random words: comparisons whose branches the host cannot predict.

ROUNDS  equ     130
        include "common.inc"

count   equ     2048
last    equ     data+2*(count-1)

work:   ld      de,data
fill:   call    random
        ex      de,hl
        ld      (hl),e
        inc     hl
        ld      (hl),d
        inc     hl
        ex      de,hl
        ld      a,d
        cp      high (data+2*count)
        jr      nz,fill
        ld      hl,data
        ld      de,last
        call    sort
        ld      de,(data+count)
        jp      record

; In: HL and DE, the first and the last word.
sort:   ld      a,l
        sub     e
        ld      a,h
        sbc     a,d
        ret     nc
        push    hl
        ld      (pivot),de
        ex      de,hl
        ld      c,(hl)
        inc     hl
        ld      b,(hl)
        ld      h,d                     ; HL scans; DE is where the next small word goes
        ld      l,e
scan:   ld      a,(hl)
        sub     c
        inc     hl
        ld      a,(hl)
        sbc     a,b
        dec     hl
        call    c,swap
        inc     hl
        inc     hl
        ld      a,(pivot)
        cp      l
        jp      nz,scan
        ld      a,(pivot+1)
        cp      h
        jp      nz,scan
        call    swap
        ex      (sp),hl
        push    de
        dec     de
        dec     de
        dec     de
        dec     de
        call    sort
        pop     hl
        pop     de
        jp      sort

; Exchanges the words at HL and DE, and steps DE past its word.
swap:   push    bc
        ld      b,2
bytes:  ld      c,(hl)
        ld      a,(de)
        ld      (hl),a
        ld      a,c
        ld      (de),a
        inc     hl
        inc     de
        djnz    bytes
        dec     hl
        dec     hl
        pop     bc
        ret

pivot:  dw      0
