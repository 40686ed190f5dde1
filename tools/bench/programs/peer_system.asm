; All the CP/M that the peers get: a warm boot that halts, and BDOS functions 2 and 9.
; Programs take the BDOS's address for their stack.

console equ     11h                     ; the Altair's serial port
write_character equ 2

        org     0
        halt
        org     5
        jp      bdos

        org     0e000h
bdos:   ld      a,c
        cp      write_character
        jr      nz,string
        ld      a,e
        out     (console),a
        ret
string: ld      a,(de)
        cp      '$'
        ret     z
        out     (console),a
        inc     de
        jr      string
