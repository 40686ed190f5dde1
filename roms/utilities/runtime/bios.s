; The BIOS call. See cpm.h.

        .module bios

        .area _CODE
; In: A = entry, DE = the value for BC. Out: A.
_bios::
        push ix
        ld b,d
        ld c,e
        dec a                   ; page zero points at entry 1
        ld e,a
        ld d,#0
        ld hl,(_warm_boot_entry)
        add hl,de
        add hl,de
        add hl,de
        call 1$
        pop ix
        ret
1$:     jp (hl)
