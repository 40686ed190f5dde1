; The first bytes of every program: set up C's data and stack, call main, and end.
; C passes a first argument in A or HL and a second in DE, and takes a result from A or DE.

        .module start

WARM_BOOT       = 0x0000
BDOS            = 0x0005
PRINT_STRING    = 9
CCP_TO_ENTRY    = 0x0806        ; from the start of the CCP to the BDOS's entry
STACK_SIZE      = 512

        .area _CODE
        .area _HOME
        .area _INITIALIZER
        .area _GSINIT
        .area _GSFINAL
        .area _DATA
ccp_stack:
        .ds 2                   ; 0 once the CCP may be overwritten
        .area _INITIALIZED
        .area _STACK
        .ds STACK_SIZE
_free_memory::

        .area _CODE
        ld hl,(BDOS+1)
        ld de,#_free_memory
        or a
        sbc hl,de
        jr c,too_small
        ex de,hl                ; DE = the bytes to spare
        ld hl,#0
        ld a,d
        cp #>CCP_TO_ENTRY+1
        jr c,1$
        add hl,sp
1$:     ld sp,#_free_memory
        push hl
        ld hl,#s__DATA
        ld de,#s__DATA+1
        ld bc,#l__DATA-1
        ld (hl),#0
        ldir
        pop hl
        ld (ccp_stack),hl
        ld bc,#l__INITIALIZER
        ld a,b
        or c
        jr z,2$
        ld hl,#s__INITIALIZER
        ld de,#s__INITIALIZED
        ldir
2$:     call s__GSINIT
        call _main
_quit::
        ld hl,(ccp_stack)
        ld a,h
        or l
        jr z,_warm_boot
        ld sp,hl
        ret

too_small:
        ld de,#too_small_text
        ld c,#PRINT_STRING
        call BDOS
_warm_boot::
        jp WARM_BOOT

too_small_text:
        .ascii "NOT ENOUGH MEMORY$"

_claim_memory::
        ld hl,#0
        ld (ccp_stack),hl
        ld de,(BDOS+1)
        ret

_memory_below_ccp::
        ld hl,(BDOS+1)
        ld de,#-CCP_TO_ENTRY
        add hl,de
        ex de,hl
        ret

        .area _GSFINAL
        ret
