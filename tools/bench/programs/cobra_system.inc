; The same small CP/M as the peers get, as the start of a .SYS file for the 80k board's ROM. It has
; a BIOS's jump table, so that the emulator watches its console as it does a real system's.

cobra_top       equ     0e000h          ; programs take the BDOS's address for their stack

        org     0
        jp      cobra_table+3
        org     5
        jp      cobra_top

        org     0e00h
cobra_table:
        jp      cobra_boot
        jp      cobra_boot
        jp      cobra_return            ; CONST
        jp      cobra_key               ; CONIN
        jp      cobra_return            ; CONOUT
cobra_boot:
        ld      a,0c3h
        ld      (cobra_top),a
        ld      hl,cobra_bdos
        ld      (cobra_top+1),hl
        ld      sp,cobra_top
        ld      de,cobra_nothing        ; a first call, by which the table is found
        ld      c,9
        call    5
        call    cobra_table+9           ; each key starts the program once
        jp      100h
cobra_bdos:
        ld      a,c
        cp      2
        ld      c,e
        jp      z,cobra_table+12
cobra_string:
        ld      a,(de)
        cp      '$'
        ret     z
        ld      c,a
        call    cobra_table+12
        inc     de
        jr      cobra_string
cobra_key:
        call    cobra_scan
        jr      z,cobra_key
cobra_held:
        call    cobra_scan
        jr      nz,cobra_held
        ret
; Out: NZ if any key is down.
cobra_scan:
        xor     a
        in      a,(0feh)
        cpl
        and     3fh
cobra_return:
        ret
cobra_nothing:
        db      '$'
