; The start and the end of every benchmark. It calls `work` ROUNDS times, then prints a checksum of
; all that `work` gave to `record`, which every emulator must agree on.

bdos            equ     5
write_character equ     2
write_string    equ     9
data            equ     1000h           ; free memory

        org     100h
        ld      sp,(bdos+1)             ; the top of the TPA, as is usual
        ld      hl,ROUNDS
round:  push    hl
        call    work
        pop     hl
        dec     hl
        ld      a,h
        or      l
        jr      nz,round
        ld      de,heading
        ld      c,write_string
        call    bdos
        ld      a,(checksum+1)
        call    print_byte
        ld      a,(checksum)
        call    print_byte
        ld      de,line_end
        ld      c,write_string
        call    bdos
        jp      0

; In: A.
print_byte:
        push    af
        rrca
        rrca
        rrca
        rrca
        call    print_digit
        pop     af
print_digit:
        and     0fh
        add     a,'0'
        cp      '9'+1
        jr      c,print_it
        add     a,'A'-'9'-1
print_it:
        ld      e,a
        ld      c,write_character
        jp      bdos

; In: DE, a result. Changes HL and F.
record: push    bc
        ld      hl,(checksum)
        ld      b,h
        ld      c,l
        add     hl,hl
        add     hl,bc
        add     hl,de
        ld      (checksum),hl
        pop     bc
        ret

; Out: HL, the next number of a 16-bit xorshift sequence, and A = H.
random: ld      hl,(seed)
        ld      a,h
        rra
        ld      a,l
        rra
        xor     h
        ld      h,a
        ld      a,l
        rra
        ld      a,h
        rra
        xor     l
        ld      l,a
        xor     h
        ld      h,a
        ld      (seed),hl
        ret

checksum:       dw      0
seed:           dw      1988
heading:        db      'answer $'
line_end:       db      13,10,'$'
