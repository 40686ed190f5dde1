; What Personal CP/M adds: its functions, shared files, and changing disks without a reset.

; Functions of our BIOS's extension
BIOS_FLUSH      equ 1
BIOS_READER_STATUS equ 2
BIOS_PUNCH_STATUS equ 3
BIOS_SCREEN     equ 8

; Subfunctions of 113
SCREEN_SIZE     equ 2
SCREEN_IDENTIFY equ 3
SCREEN_COLUMNS  equ 80
SCREEN_ROWS     equ 24

; S1 of an open FCB has the stamp of the disk that it was opened on, and two flags. A program that
; clears S1 just goes without the check.
S1_STAMPED      equ 7
S1_SHARED       equ 6                   ; a system file of user 0, opened by another user
STAMP_MASK      equ 3Fh

; In: A = function, DE and C = argument
run_personal_function:
        cp F_ERROR_MODE
        jr z,f_error_mode
        cp F_FLUSH
        jr z,f_flush
        sub F_CONSOLE_MODE
        ld hl,_functions
        cp 5
        jp c,jump_by_table
        sub F_COPY_BYTES - F_CONSOLE_MODE
        cp 2                            ; 124 and 125 answer "not implemented"
        jp return_failure
_functions:
        dw f_console_mode               ; 109
        dw f_delimiter
        dw f_write_block
        dw f_list_block
        dw f_screen                     ; 113

f_error_mode:
        ld a,c
        ld (error_mode),a
        ret

f_flush:
        ld c,BIOS_FLUSH
        call find_extension
        ret nz
        call bios_extension
        or a
        ret z
        jp fail_bad_sector

; A BIOS that cannot tell is taken to be ready, so that a program goes on to wait in it.
f_reader_status:
        ld c,BIOS_READER_STATUS
        jr return_extension
f_punch_status:
        ld c,BIOS_PUNCH_STATUS
; Gives the extension's answer as the result, or FFh if the BIOS has none.
return_extension:
        call find_extension
        ld a,FAILED
        call z,bios_extension
        jp return_a

f_console_mode:
        ld hl,(console_mode)
        call return_if_asked
        ld (console_mode),de
        ret

f_delimiter:
        ld hl,(delimiter)
        call return_if_asked
        ld a,e
        ld (delimiter),a
        ret

; If DE is FFFFh, ends the BDOS call with HL as its result. Keeps DE.
return_if_asked:
        ld a,d
        and e
        inc a
        ret nz
        pop af
        jp return_hl

f_write_block:
        ld hl,f_write
        jr send_block
f_list_block:
        ld hl,bios_list
; Calls the routine at HL with each character in C.
; In: DE = the text's address and its length, a word each
send_block:
        push hl
        ex de,hl
        ld e,(hl)
        inc hl
        ld d,(hl)
        inc hl
        ld c,(hl)
        inc hl
        ld b,(hl)
_next:  pop hl
        ld a,b
        or c
        ret z
        push hl
        push bc
        push de
        ld a,(de)
        ld c,a
        call jump_to_hl
        pop de
        pop bc
        inc de
        dec bc
        jr _next

; In: DE = the subfunction, a column and a row, a byte each
f_screen:
        ex de,hl
        ld a,(hl)
        cp SCREEN_IDENTIFY + 1
        jr c,_ask
        ld e,a
        inc hl
        ld a,(hl)
        inc hl
        ld h,(hl)
        ld l,a
        ld c,BIOS_SCREEN
        jr return_extension
_ask:   ld hl,_identity
        cp SCREEN_SIZE
        jr z,_size
        jr nc,_return
        ld hl,_none                     ; none is emulated, and another BIOS supports none
        or a
        call z,find_extension
        jr nz,_return
        ld hl,_supported
        jr _return
_size:  ld hl,256 * (SCREEN_COLUMNS - 1) + SCREEN_ROWS - 1
_return:
        jp return_hl
_supported:
        db 0FFh, 0FFh, 81h, 0Fh         ; 0-16 and 23-27
_none:  db 0, 0, 0, 0
_identity:
        db ESCAPE, "/K", 0

; Opens the user's own file, or else a system file of user 0.
; Out: carry if there is neither
open_own_or_shared:
        call stamp_fcb
        call open_extent
        ret nc
        ld hl,owner
        ld a,(hl)
        cp 1
        ret c
        ld (hl),0
        call find_extent
        ret c
        ld hl,(entry)
        ld de,FCB_SYSTEM
        add hl,de
        ld a,(hl)
        cp 80h
        ret c
        call point_at_s1
        set S1_SHARED,(hl)
        jp load_entry

; Lets a shared file be read as user 0's, and fails if the transfer would write to it.
admit_shared_file:
        call point_at_s1
        ld a,(hl)
        cp 1 << S1_STAMPED | 1 << S1_SHARED
        ret c
        xor a
        ld (owner),a
        ld a,(access)
        or a
        ret z
        jp fail_read_only_file

; Marks the FCB as belonging to the disk now in its drive.
stamp_fcb:
        call get_stamp
        call point_at_s1
        and STAMP_MASK
        or 1 << S1_STAMPED
        ld (hl),a
        ret

; Out: carry if the disk has been changed since the FCB was opened
test_stale:
        call get_stamp
        call point_at_s1
        xor (hl)
        and STAMP_MASK
        ret z
        ld a,(hl)
        rla                             ; S1_STAMPED
        ret

; Out: A = the stamp of the drive's disk, HL = its address
get_stamp:
        ld hl,disk_stamps
        ld a,(drive)
        call add_a_to_hl
        ld a,(hl)
        ret

; Out: HL = the FCB's S1. Keeps all else.
point_at_s1:
        ld hl,(fcb_ex)
        inc hl
        ret

; Logs the drive out, with a new stamp, and begins the BDOS call again.
take_new_disk:
        call get_stamp
        inc (hl)
        ld de,(drive_bit)
        ld hl,logged_drives
        call clear_drive_bits
        call forget_selection
        ld bc,(caller_function)
        ld de,(caller_argument)
        jp dispatch
