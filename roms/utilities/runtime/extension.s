; The call of the BIOS's extension. See extension.h.

        .module extension

EXTENSION_ENTRY = 31
FORMAT_NAME_SIZE = 32

        .area _CODE
; In: A = function, L = argument. Out: A.
_extension::
        push ix
        ld c,a
        ld e,l
        call 1$
        pop ix
        ret
1$:     push de
        ld hl,(_warm_boot_entry)
        ld de,#3*(EXTENSION_ENTRY-1)
        add hl,de
        pop de
        push hl
        ld hl,#_format_name
        ret

        .area _DATA
_format_name::
        .ds FORMAT_NAME_SIZE
