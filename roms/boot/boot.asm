; The boot ROM of the 64K and the 80K board: an emblem, a menu, and three ways to start.
; It runs in the startup map with interrupts off, and goes on to the disk unless a key is held.

ROM_SIZE        equ 2048

PORT_FE         equ 0FEh
PORT_PPI        equ 0DFh
PORT_CTC0       equ 0E3h
PORT_CTC1       equ 0EBh
PORT_CTC2       equ 0F3h
PORT_CTC3       equ 0FBh
PORT_STATUS     equ 0F5h
PORT_DATA       equ 0FDh

PPI_MODE        equ 92h         ; ports A and B in, port C out
FE_CPM          equ 40h         ; chooses CP/M's map, and on the 80K board shows video RAM
R_STARTUP       equ 80h
CTC_STOP        equ 03h
KEY_COLUMNS     equ 3Fh

BASIC_ENTRY     equ 0038h
BASIC_ROM       equ 4000h
HALF_BANK       equ 2000h
BANK0_LOW       equ 8000h       ; the bank that BASIC finds at 0000h
        if BOARD = 64
BANK0_HIGH      equ 0E000h
        else
BANK0_HIGH      equ 0A000h
        endif
STACK           equ 0E000h      ; behind the screen, where nothing is ever loaded

; Uses no stack.
stop_ctc macro
        ld a,CTC_STOP
        out (PORT_CTC0),a
        out (PORT_CTC1),a
        out (PORT_CTC2),a
        out (PORT_CTC3),a
        endm

        org 0

        di
        ld a,R_STARTUP
        ld r,a
        ld a,PPI_MODE
        out (PORT_PPI),a
        ld a,FE_CPM
        out (PORT_FE),a
        ld sp,STACK
        stop_ctc
        call any_key
        push af
        call draw_title
        pop af
        jr nz,menu
        jp boot_disk

        ds BASIC_ENTRY - $,0FFh

; Games on CP/M disks come here, as they do in the 80K board's original ROM, with no usable stack.
; Copies the BASIC ROM into bank 0, swaps the register sets, and jumps to HL in BASIC's map.
enter_basic:
        ld hl,(BASIC_ROM)
        inc hl
        ld a,h
        or l                    ; an empty socket reads FFh
        jr z,no_basic
        ld hl,BASIC_ROM
        ld de,BANK0_LOW
        ld bc,HALF_BANK
        ldir
        ld de,BANK0_HIGH
        ld bc,HALF_BANK
        ldir
        exx
        jr enter_bank0

; Starts whatever is in bank 0 as a Spectrum ROM.
start_bank0:
        ld hl,0

; Spectrum music goes to port FDh, where it could spell a command that writes to the disk. After an
; invalid command the 8272 ignores whatever is written, until its result is read.
enter_bank0:
        stop_ctc
        xor a
        out (PORT_DATA),a
        out (PORT_FE),a

; Leaves the startup map for the one that port FE has chosen, and jumps to HL in it.
leave_startup:
        xor a
        ld r,a
        jp (hl)                 ; the one byte that is still fetched from this ROM

no_basic:
        ld sp,STACK
        ld a,FE_CPM
        out (PORT_FE),a
        call draw_title
        ld hl,no_basic_text

; Shows the message at HL, and goes back to the menu once the keys are up.
fail:   ld sp,STACK
        ld a,FE_CPM
        out (PORT_FE),a
        call show_message
fail_wait:
        call any_key
        jr nz,fail_wait

menu:   call any_key
        jr z,menu
        ld a,0FDh
        in a,(PORT_FE)
        bit 2,a                 ; D
        jp z,boot_disk
        ld a,0FEh
        in a,(PORT_FE)
        bit 3,a                 ; C
        jp z,boot_tape
        ld a,7Fh
        in a,(PORT_FE)
        bit 4,a                 ; B
        jr nz,menu
        ld hl,0
        exx
        jr enter_basic

; Out: NZ if any key is down.
any_key:
        xor a
        in a,(PORT_FE)
        cpl
        and KEY_COLUMNS
        ret

no_basic_text:
        db "NO BASIC ROM. INSTALL OPENSE OR",NEW_LINE,"USE THE BASIC-ROM OPTION",0

        include "screen.asm"
        include "shapes.asm"
        include "floppy.asm"
        include "files.asm"
        include "tape.asm"
        if BOARD = 64
        include "disk64.asm"
        else
        include "disk80.asm"
        endif

        if $ > ROM_SIZE
        .error The boot ROM is too large
        endif
        ds ROM_SIZE - $,0FFh
