; The call of the BIOS's extension. See extension.h.

        .module extension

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
1$:     ld hl,(_extension_entry)
        push hl
        ld hl,(_extension_block)
        ret

        .area _DATA
_extension_entry::
        .ds 2
_extension_block::
        .ds 2
_format_name::
        .ds FORMAT_NAME_SIZE
