; Our CP/M: the CCP and the BDOS, which lie one behind the other just below the BIOS.
;
; cpm22.asm and personal.asm set PERSONAL. ORIGIN, if defined, is the address of the CCP.
; A label that begins with _ is local to the label above it. A routine may change every register
; but those that its heading says it keeps. IX, IY and the alternate registers are never used.

CCP_SIZE        equ 800h
BDOS_SIZE       equ 0E00h

; Programs and disk tools know a 2.2 CCP by the targets of its first two jumps.
CCP_WARM_OFFSET equ 358h

; Pads with zeros up to `address`. The build fails unless that takes `least` bytes or more.
fill_to macro address, least
        if $ + least > address
        .error This part of the system has outgrown its place
        endif
        ds address - $
        endm

        include "names.asm"

        if defined ORIGIN
        org ORIGIN
        endif

ccp:
        include "ccp/head.asm"
        include "ccp/calls.asm"
        include "ccp/parse.asm"
        include "ccp/input.asm"
        include "ccp/data.asm"
        fill_to ccp + CCP_WARM_OFFSET, 0
        include "ccp/main.asm"
        include "ccp/commands.asm"
        include "ccp/program.asm"
        if ! PERSONAL
        include "loader.asm"
        endif
        fill_to ccp + CCP_SIZE, CCP_STACK_SIZE
ccp_stack:
        if ! PERSONAL
program_stack:
        endif

bdos:
        include "bdos/entry.asm"
        include "bdos/errors.asm"
        include "bdos/console.asm"
        include "bdos/line.asm"
        include "bdos/drives.asm"
        include "bdos/blocks.asm"
        include "bdos/directory.asm"
        include "bdos/files.asm"
        include "bdos/records.asm"
        if PERSONAL
        include "bdos/personal.asm"
        include "loader.asm"
        endif
        include "bdos/data.asm"
        fill_to bdos + BDOS_SIZE, BDOS_STACK_SIZE
bdos_stack:

bios:
bios_warm_boot  equ bios + 3 * 1
bios_key_status equ bios + 3 * 2
bios_key        equ bios + 3 * 3
bios_display    equ bios + 3 * 4
bios_list       equ bios + 3 * 5
bios_punch      equ bios + 3 * 6
bios_reader     equ bios + 3 * 7
bios_home       equ bios + 3 * 8
bios_select     equ bios + 3 * 9
bios_set_track  equ bios + 3 * 10
bios_set_sector equ bios + 3 * 11
bios_set_dma    equ bios + 3 * 12
bios_read       equ bios + 3 * 13
bios_write      equ bios + 3 * 14
bios_translate  equ bios + 3 * 16
bios_extension  equ bios + 3 * 31       ; only in our BIOS: see docs/bios.md
bios_signature  equ bios + 3 * 32
