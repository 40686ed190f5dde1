; The 64K board: finds the disk's format, loads SYS.COM, and starts it at 0100h.

LOAD_ADDRESS    equ 8800h
COPY_SIZE       equ 5000h
TPA             equ 0100h
STUB            equ 0E000h
FINAL_STACK     equ 0FFFDh
FINAL_TIMINGS   equ 3F17h
SYSTEM_TRACKS   equ 2
UNUSED_ENTRY    equ 0E5h
MOST_IDS        equ 10

boot_disk:
        call open_drive
        xor a
        call find_density
        call find_skew
        call guess_directory
        ld (directory_track),a
        call find_file
        jr z,load_system
        push hl
        ld hl,directory_track
        ld a,(hl)
        xor SYSTEM_TRACKS
        ld (hl),a
        call find_file
        pop de
        jr z,load_system
        ld a,e                  ; of the two reasons, give one that says more than "no file"
        cp low no_file_text
        jp z,fail
        ex de,hl
        jp fail
load_system:
        ld hl,LOAD_ADDRESS
        call load_file

        ld de,FINAL_TIMINGS
        call set_timings
        ld hl,interrupt
        ld (VECTORS),hl
        ld hl,VECTORS
        ld d,CTC_COUNTS
        call arm_ctc
        ld hl,stub
        ld de,STUB
        ld bc,stub_end - stub
        ldir
        ld sp,FINAL_STACK
        ld hl,STUB
        jp leave_startup

stub:   ld hl,LOAD_ADDRESS
        ld de,TPA
        ld bc,COPY_SIZE
        ldir
        ei
        jp TPA
stub_end:

; In MFM, ten IDs in a row show whether there is a tenth sector.
find_skew:
        ld hl,skew_26
        ld a,(density)
        or a
        jr z,found_skew
        ld hl,skew_10
        ld b,MOST_IDS
look_for_tenth:
        call next_id
        ld a,(RESULT_SECTOR)
        cp (hl)
        jr z,found_skew
        djnz look_for_tenth
        ld hl,skew_9
found_skew:
        ld (skew),hl
        ret

; Out: A = the likelier track. A directory starts with a file of user 0, or an unused entry.
guess_directory:
        ld hl,(skew)
        ld a,(skew_9)
        cp (hl)
        jr z,behind_system
        ld de,1
        ld hl,DIRECTORY
        call read_sector
        jr nz,behind_system
        ld a,(DIRECTORY)
        or a
        ret z
        sub UNUSED_ENTRY
        ret z
behind_system:
        ld a,SYSTEM_TRACKS
        ret

interrupt:
        ei
        reti

skew_10:
        db 10, 1,4,7,10,3,6,9,2,5,8

wanted: db "SYS     COM",0      ; its first extent
WANTED_SIZE     equ $ - wanted

no_file_text:
        db "NO SYS.COM ON THE DISK",0
empty_file_text:
        db "SYS.COM IS EMPTY",0
bad_file_text:
        db "CANNOT READ SYS.COM",0
