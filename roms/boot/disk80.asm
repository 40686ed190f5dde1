; The 80K board: loads the first file of type SYS over the directory, and starts it at 0000h.
; The startup map shows CP/M's first 16K at 8000h, so nothing needs copying.

SYSTEM_TRACKS   equ 2
SPECTRUM_START  equ 0F3h        ; DI
STUB            equ 0FFF0h
STUB_IN_CPM     equ STUB - 8000h
FINAL_STACK     equ 0FD6Fh
FINAL_VECTORS   equ 0FFE8h
FINAL_FE        equ 01h         ; RAM at 4000h, and a blue border
FINAL_MFM_TIMINGS equ 6F01h

boot_disk:
        call open_drive
        ld a,SYSTEM_TRACKS
        ld (directory_track),a
        call move_head
        ld a,MFM
        call find_density
        ld hl,skew_26
        ld a,(density)
        or a
        jr z,found_skew
        ld hl,skew_9
found_skew:
        ld (skew),hl
        call find_file
        jp nz,fail
        ld hl,DIRECTORY
        call load_file
        ld a,(DIRECTORY)
        cp SPECTRUM_START
        jp z,start_bank0

        ld de,FINAL_MFM_TIMINGS
        ld a,(density)
        or a
        call nz,set_timings
        ld hl,FINAL_VECTORS
        ld d,CTC_INTERRUPTS
        call arm_ctc

; The stub switches its own bank away, so it goes into both.
        ld a,FINAL_FE
copy_stub:
        out (PORT_FE),a
        ld hl,stub
        ld de,STUB
        ld bc,stub_end - stub
        ldir
        xor FE_CPM
        bit 6,a
        jr nz,copy_stub
        ld sp,FINAL_STACK
        ld hl,STUB_IN_CPM
        jp leave_startup

stub:   ld a,FINAL_FE
        out (PORT_FE),a
        ld hl,0
        jp (hl)
stub_end:

wanted: db "????????SYS"
WANTED_SIZE     equ $ - wanted

no_file_text:
        db "NO .SYS FILE ON THE DISK",0
empty_file_text:
        db "THE .SYS FILE IS EMPTY",0
bad_file_text:
        db "CANNOT READ THE .SYS FILE",0
