; SYS.COM: CP/M for the 64K CoBra. A boot ROM loads it at 0100h and jumps there, and it can also be
; run as a command. It moves the CCP, the BDOS, the font and the BIOS's stubs to their places in the
; manual's memory map, and calls BOOT. docs/bios.md describes the stubs and the map.

VERSION         equ 1

TPA_END         equ 0A800h
FONT            equ 0A900h
FONT_SIZE       equ 768
WORK            equ 0DB00h          ; the BIOS's lower part, for the disk tables
CCP             equ 0E400h
BDOS            equ 0EC00h
BIOS            equ 0FA00h

TRAP_PORT       equ 0FFh
PORT_C          equ 0FEh
CPM_MAP         equ 40h
CTC_CHANNEL_0   equ 0E3h
CTC_CHANNEL_STEP equ 8
CTC_RESET       equ 03h

STANDARD_ENTRIES equ 17
JUMPS           equ 32
UNUSED_ENTRY    equ 17
EXTENSION_ENTRY equ 18
STUB_SIZE       equ 5

        org 0100h

; The ROM leaves interrupts enabled and the CTC armed, with a vector into itself, and it is gone.
start:  di
        ld sp,0100h
        ld a,CPM_MAP
        out (PORT_C),a
        ld bc,4 * 256 + CTC_CHANNEL_0
quiet:  ld a,CTC_RESET
        out (c),a
        ld a,c
        add a,CTC_CHANNEL_STEP
        ld c,a
        djnz quiet
        im 0

        ld hl,system
        ld de,CCP
        ld bc,font - system
        ldir
        ld de,FONT
        ld bc,FONT_SIZE
        ldir

; BOOT comes back only if the emulator cannot run this version.
        call BIOS
        halt

stub    macro entry
        out (TRAP_PORT),a
        ret
        db 'C',entry
        endm

system: incbin "cpm22-e400.bin"

MOVED   equ BIOS - $                ; what to add to an address below, for where it will run

        jp boot + MOVED
        rept STANDARD_ENTRIES - 1, index
        jp stubs + MOVED + index * STUB_SIZE
        endm
        rept JUMPS - STANDARD_ENTRIES - 1
        jp stubs + MOVED + (UNUSED_ENTRY - 1) * STUB_SIZE
        endm
        jp stubs + MOVED + (EXTENSION_ENTRY - 1) * STUB_SIZE
        db 'C80',1

boot:   stub 0
        db VERSION
        dw CCP, BDOS, BIOS, TPA_END, FONT, WORK, CCP - WORK

stubs:  rept EXTENSION_ENTRY, number, 1
        stub number
        endm

font:   incbin "font.bin"
