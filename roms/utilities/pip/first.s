; The manual keeps 0103h-01FFh of PIP for drivers that users patch in with DDT.

        .module first

END_OF_TEXT     = 0x1A
PATCH_AREA_END  = 0x0100        ; from the start of the program

        .area _CODE
origin: jp origin+PATCH_AREA_END ; start.s is linked next
inp_driver:                     ; 0103h: leaves a character at 0109h
        ret
        .ds 2
out_driver:                     ; 0106h: takes a character in C
        ret
        .ds 2
inp_character:
        .db END_OF_TEXT
        .ascii "(INP: AND OUT: DRIVERS FIT HERE)"
        .ds PATCH_AREA_END-(.-origin)

; The calls of those drivers, which may change any register. See pip.h.
        .area _HOME
_read_patched_device::
        push ix
        call inp_driver
        pop ix
        ld a,(inp_character)
        ret

_write_patched_device::
        push ix
        ld c,a
        call out_driver
        pop ix
        ret
