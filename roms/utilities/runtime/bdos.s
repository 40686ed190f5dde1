; Page zero and the BDOS call. See cpm.h.

        .module bdos

_warm_boot_entry == 0x0001
_iobyte         == 0x0003
_login_byte     == 0x0004
BDOS            =  0x0005
_bdos_entry     == 0x0006
_default_fcb    == 0x005C
_default_buffer == 0x0080

        .area _CODE
; In: A = function, DE = argument. Out: A and DE = result. IX is C's frame pointer.
_bdos_ask::
_bdos::
_bdos_at::
_bdos_word::
_bdos_address::
        push ix
        ld c,a
        call BDOS
        ex de,hl
        pop ix
        ret
