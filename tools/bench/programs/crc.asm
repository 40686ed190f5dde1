; CRC-32 by table, with the sum kept in memory: logic, the stack and calls.

ROUNDS  equ     330
        include "common.inc"

table   equ     data                    ; 256 entries of 4 bytes, low first
length  equ     4096

work:   call    make_table
        ld      bc,length
next:   call    random
        call    update
        dec     bc
        ld      a,b
        or      c
        jp      nz,next
        ld      de,(crc)
        jp      record

; In: A, a byte. Keeps every register.
update: push    af
        push    bc
        push    de
        push    hl
        ld      de,crc
        ex      de,hl
        xor     (hl)
        ex      de,hl
        ld      l,a
        ld      h,0
        add     hl,hl
        add     hl,hl
        ld      bc,table
        add     hl,bc
        ld      b,4
fold:   inc     de                      ; each byte comes from the one above it
        ld      a,(de)
        xor     (hl)
        dec     de
        ld      (de),a
        inc     de
        inc     hl
        dec     b
        jp      nz,fold
        pop     hl
        pop     de
        pop     bc
        pop     af
        ret

make_table:
        ld      ix,table
        ld      c,0
entry:  ld      de,0
        ld      h,d
        ld      l,c
        ld      b,8
divide: srl     d
        rr      e
        rr      h
        rr      l
        call    c,reduce
        djnz    divide
        ld      (ix+0),l
        ld      (ix+1),h
        ld      (ix+2),e
        ld      (ix+3),d
        ld      de,4
        add     ix,de
        inc     c
        jr      nz,entry
        ret

; Adds the polynomial, EDB88320h, to DEHL.
reduce: ld      a,d
        xor     0edh
        ld      d,a
        ld      a,e
        xor     0b8h
        ld      e,a
        ld      a,h
        xor     83h
        ld      h,a
        ld      a,l
        xor     20h
        ld      l,a
        ret

crc:    db      0ffh,0ffh,0ffh,0ffh,0   ; the fifth byte is shifted in
