; Function 10: reading a line, with editing.
;
; Throughout, DE is the caller's buffer (its size, then the length, then the text) and B is how
; many characters it holds so far.

f_read_line:
        ld a,(column)
        ld (start_column),a
        ld b,0
_next:  push de
        push bc
        call take_key
        pop bc
        pop de
        and 7Fh
        cp CR
        jr z,_done
        cp LF
        jr z,_done
        call edit_line
        jr nc,_next
_done:  inc de
        ld a,b
        ld (de),a
        ld a,CR
        jp write_character

; In:  A = key
; Out: carry if the line is full
edit_line:
        ld hl,editing_keys
_find:  cp (hl)
        inc hl
        jr z,_edit
        inc hl
        inc hl
        bit 7,(hl)
        jr z,_find
        inc b
        call last_character
        ld (hl),a
        call write_visibly
        ld a,(hl)
        sub CTRL_C
        jr nz,_test_room
        inc a
        cp b
        jp z,WARM_BOOT
_test_room:
        ld a,(de)
        ld c,a
        ld a,b
        cp c
        ccf
        ret
_edit:  xor a
        call jump_by_table
        or a
        ret

editing_key macro key, routine
        db key
        dw routine
        endm

; Each routine keeps DE, and updates B.
editing_keys:
        editing_key BACKSPACE, erase_character
        editing_key RUBOUT, rub_out_character
        editing_key CTRL_E, continue_below
        editing_key CTRL_P, toggle_printer
        editing_key CTRL_R, retype_line
        editing_key CTRL_U, cancel_line
        if PERSONAL
        editing_key CTRL_X, cancel_line
        else
        editing_key CTRL_X, erase_line
        endif
        db 80h                          ; which no key is

; Out: HL = the address of character B of the line, counted from 1. Keeps A, BC and DE.
last_character:
        ld h,0
        ld l,b
        add hl,de
        inc hl
        ret

rub_out_character:
        inc b
        dec b
        ret z
        call last_character
        dec b
        ld a,(hl)
        jp write_visibly

continue_below:
        xor a
        ld (start_column),a
        jp write_new_line

toggle_printer:
        ld hl,printer_echo
        ld a,(hl)
        cpl
        ld (hl),a
        ret

cancel_line:
        ld b,0
retype_line:
        ld a,'#'
        call write_character
        call write_new_line
_indent:
        ld hl,(column)                  ; and start_column, in H
        ld a,l
        cp h
        jr nc,write_line
        ld a,' '
        call write_character
        jr _indent

; Writes the text so far.
write_line:
        ld c,b
        ld b,0
_next:  ld a,b
        cp c
        ret z
        inc b
        call last_character
        ld a,(hl)
        call write_visibly
        jr _next

        if ! PERSONAL
erase_line:
        ld b,0
        ld hl,(column)                  ; and start_column, in H
        jr erase_back
        endif

; Tabs and control characters take several columns, so this measures what is left of the line.
erase_character:
        inc b
        dec b
        ret z
        dec b
        ld hl,(column)                  ; and start_column, in H
        push hl
        ld a,h
        ld (column),a
        ld hl,measuring
        inc (hl)
        push hl
        call write_line
        pop hl
        dec (hl)
        pop hl
        ld a,(column)
        ld h,a
        cp l
        jr nc,retype_line               ; ^E has put some of the line on the row above
; Blanks the row from column L back to column H.
erase_back:
        ld a,h
        cp l
        ret nc
        ld (column),a
        dec l
        call step_back
        ld a,' '
        call write_unrecorded
        call step_back
        jr erase_back

step_back:
        ld a,BACKSPACE
; Writes A to the console alone, and leaves the column as it is. Keeps BC, DE and HL.
write_unrecorded:
        push hl
        push de
        push bc
        ld c,a
        call bios_display
        pop bc
        pop de
        pop hl
        ret
