; The CCP's calls to the BDOS. All go through 0005h, where a resident program may be listening.

; Starts a new line, and prints the text that follows the call and ends with 0.
print_line:
        call print_new_line
; Prints the text that follows the call and ends with 0.
print_inline:
        pop hl
        call print_text
        inc hl
        jp (hl)

; Prints the text at HL.
; Out: HL = the 0 that ends it. Keeps BC and DE.
print_text:
        ld a,(hl)
        or a
        ret z
        call print
        inc hl
        jr print_text

; These three keep BC, DE and HL.
print_space:
        ld a,' '
        jr print
print_new_line:
        ld a,CR
        call print
        ld a,LF
; Prints A.
print:
        push bc
        ld c,F_WRITE
        call call_with_a
        pop bc
        ret

; Calls function C with A as its argument.
; Out: A = result. Keeps BC, DE and HL.
call_with_a:
        push de
        ld e,a
        call call_bdos
        pop de
        ret

; Calls function C on `file`.
; Out: A = result, Z if it is 0, and the sign set if it is FAILED. Keeps BC and HL.
call_on_file:
        ld de,file
; Calls function C with DE as its argument.
; Out: A = result, Z if it is 0, and the sign set if it is FAILED. Keeps BC and HL.
call_bdos:
        push bc
        push hl
        call BDOS_CALL
        pop hl
        pop bc
        or a
        ret

; Opens `file` at its start.
; Out: the sign set if it is not there
open_file:
        xor a
        ld (file + FCB_CR),a
        ld c,F_OPEN
        jr call_on_file

use_default_dma:
        ld de,DEFAULT_DMA
; In: DE = address. Keeps HL.
set_dma:
        ld c,F_SET_DMA
        jr call_bdos

; Selects the drive of the name last parsed, if it had one, until the command ends.
select_named_drive:
        ld a,(named_drive)
        or a
        ret z
        dec a
        jr select_drive
select_current_drive:
        ld a,(current_drive)
; In: A = drive
select_drive:
        ld c,F_SELECT
        jr call_with_a

; Out: A = user
get_user:
        ld a,ASK
; In: A = user
set_user:
        ld c,F_USER
        jr call_with_a

; Notes the user and the current drive in page zero, where a warm boot finds them.
save_user_and_drive:
        call get_user
        ld hl,USER_AND_DRIVE
        ld (hl),a
        ld a,(current_drive)
        rld                             ; moves the user up, and the drive in below it
        ret

; Takes a key, if one has been pressed.
; Out: NZ if so. Keeps B and HL.
test_break:
        ld c,F_KEY_STATUS
        call call_bdos
        ret z
        ld c,F_READ_KEY
        call call_bdos
        or 1
        ret
