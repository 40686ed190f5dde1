; An editor's work: searching with CPIR, moving text with LDIR and LDDR, and changing its case.

ROUNDS  equ     330
        include "common.inc"

length  equ     2048
edits   equ     16

work:   ld      de,data
write:  call    random
        and     3fh
        add     a,40h
        ld      (de),a
        inc     de
        ld      a,d
        cp      high (data+length)
        jr      nz,write
        ld      b,edits
edit:   push    bc
        call    move_a_letter
        pop     bc
        djnz    edit
        ld      hl,data
        ld      de,0
upper:  ld      a,(hl)
        cp      'a'
        jr      c,sum
        cp      'z'+1
        jr      nc,sum
        res     5,(hl)
sum:    ld      a,e
        rlca
        add     a,(hl)
        ld      e,a
        inc     hl
        ld      a,h
        cp      high (data+length)
        jr      nz,upper
        jp      record

; Finds a letter, deletes it, and inserts it at the start.
move_a_letter:
        call    random
        and     3fh
        add     a,40h
        ld      hl,data
        ld      bc,length-1
        cpir
        ld      d,h
        ld      e,l
        dec     de
        inc     bc
        ldir
        ld      hl,data+length-2
        ld      de,data+length-1
        ld      bc,length-1
        lddr
        ld      (de),a
        ret
