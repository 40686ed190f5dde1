; Character input and output.
;
; Before each character that it writes, the BDOS looks for ^S. Any other key that it finds there
; waits in `held_key` for the next read.

DIRECT_STATUS   equ 0FEh                ; function 6: FFh reads, and anything lower is written
MODE_RAW        equ 4                   ; a bit of Personal CP/M's console mode

f_read_key:
        call take_key
        call return_a
        call test_printable
        ret c
        jr write_expanded

f_reader:
        call bios_reader
        jr return_key

f_direct_console:
        ld a,c
        cp DIRECT_STATUS
        jp c,bios_display
        if PERSONAL
        ld a,(held_key)
        or a
        call z,bios_key_status
        or a
        ret z
        ld a,(caller_argument)
        inc a                           ; which makes DIRECT_STATUS the FFh that it returns
        call z,take_key
        else
        ret z                           ; 2.2 neither writes this nor answers it
        call bios_key_status
        or a
        call nz,bios_key
        endif
return_key:
        jp return_a

f_key_status:
        call poll_keyboard
        ret z
        ld a,PERSONAL ? 0FFh : 1
        jr return_key

        if ! PERSONAL
f_get_iobyte:
        ld a,(IOBYTE)
        jr return_key

f_set_iobyte:
        ld a,c
        ld (IOBYTE),a
        ret
        endif

f_write_string:
        ld a,(de)
        if PERSONAL
        ld hl,delimiter
        cp (hl)
        else
        cp '$'
        endif
        ret z
        inc de
        ld c,a
        call f_write
        jr f_write_string

; Writes C as the console mode says. Keeps DE.
f_write:
        if PERSONAL
        ld hl,console_mode
        bit MODE_RAW,(hl)
        jr z,_cooked
        push de
        call bios_display
        pop de
        ret
_cooked:
        endif
        ld a,c
; Writes A, and a tab as spaces. Keeps BC, DE and HL.
write_expanded:
        cp TAB
        jr nz,write_character
_space: ld a,' '
        call write_character
        ld a,(column)
        and 7
        jr nz,_space
        ret

; Writes A as line input shows it: most control characters as ^ and a letter. Keeps BC, DE and HL.
write_visibly:
        call test_printable
        jr nc,write_expanded
        push af
        ld a,'^'
        call write_character
        pop af
        or '@'
        jr write_character

; Keeps BC, DE and HL.
write_new_line:
        ld a,CR
        call write_character
        ld a,LF
; Writes A to the console, and to the printer after ^P, and keeps track of the column. While
; `measuring` is set it does only the last. Keeps BC, DE and HL.
write_character:
        push hl
        push de
        push bc
        ld (outgoing),a
        call move_column
        ld a,(measuring)
        or a
        call z,send_outgoing
        pop bc
        pop de
        pop hl
        ret

send_outgoing:
        call poll_keyboard
        ld hl,bios_display
        call _send
        ld a,(printer_echo)
        or a
        ret z
        ld hl,bios_list
_send:  ld bc,(outgoing)
        jp (hl)

; In: A = a character. Rubout takes no room, LF starts the count again, and backspace stops at 0.
move_column:
        ld hl,column
        cp ' '
        jr c,_control
        xor RUBOUT
        ret z
        inc (hl)
        ret
_control:
        sub LF
        jr z,_store
        add a,LF - BACKSPACE
        ret nz
        cp (hl)
        sbc a,a                         ; -1, or 0 at the margin
        add a,(hl)
_store: ld (hl),a
        ret

; Out: carry if A is a control character other than CR, LF, tab and backspace. Keeps all else.
test_printable:
        cp CR
        ret z
        cp BACKSPACE
        ret c
        cp LF + 1
        ccf
        ret nc
        cp ' '
        ret

; Out: A = the next key, waited for if need be
take_key:
        ld hl,held_key
        xor a
        add a,(hl)
        jp z,bios_key
        ld (hl),0
        ret

; Pauses at ^S until the next key, and warm boots if that is ^C.
; Out: NZ if a key is waiting
poll_keyboard:
        ld hl,(held_key)
        inc l
        dec l
        ret nz
        call bios_key_status
        and a
        ret z
        call bios_key
        ld hl,held_key
        ld (hl),a
        xor CTRL_S
        ret nz
        ld (hl),a
        call bios_key
        xor CTRL_C
        jp z,WARM_BOOT
        cp a
        ret
