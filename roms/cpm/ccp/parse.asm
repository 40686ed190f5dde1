; Taking the command line apart.

; Out: HL = the next character that is not a space, and A = that; Z at the end of the line
skip_spaces:
        ld hl,(cursor)
_next:  ld a,(hl)
        or a
        ret z
        cp ' '
        ret nz
        inc hl
        jr _next

; Parses a file name that must have no wildcard into `file`.
parse_exact_file:
        call parse_file
        ret z
        jp reject_word

; Parses the next word into `file`, as below.
parse_file:
        ld de,file
; Parses the next word into the first 16 bytes of the FCB at DE. The drive goes to named_drive, and
; the FCB's is left as 0.
; Out: B = how many ? the name has, Z if none
parse_name:
        call skip_spaces
        ld (word_start),hl
        ld b,0
        jr z,_drive_known
        inc hl
        ld c,(hl)
        dec hl
        sub 'A' - 1
        ld b,a
        ld a,c
        cp ':'
        jr z,_drive
        ld b,0
        jr _drive_known
_drive: inc hl
        inc hl
_drive_known:
        ld a,b
        ld (named_drive),a
        xor a
        ld (de),a
        ld c,a
        ld b,NAME_LENGTH
        call parse_field
        ld a,(hl)
        cp '.'
        jr nz,_type
        inc hl
_type:  ld b,TYPE_LENGTH
        call parse_field
        ld (cursor),hl
        xor a
        ld b,FCB_RC - FCB_EX
_clear: inc de
        ld (de),a
        djnz _clear
        ld b,c
        or c
        ret

; Copies a name or a type, cut or padded to B characters.
; In:  HL = text, DE = the byte before the field, C = wildcards so far
; Out: HL = the delimiter, DE = the field's last byte, C updated
parse_field:
        call test_delimiter
        ld a,' '
        jr z,_store
        ld a,(hl)
        inc hl
        cp '*'
        jr nz,_count
        dec hl                          ; it stands for the rest of the field
        ld a,'?'
_count: cp '?'
        jr nz,_store
        inc c
_store: inc de
        ld (de),a
        djnz parse_field
_skip:  call test_delimiter
        ret z
        inc hl
        jr _skip

; Rejects the word if the character at HL is a control character.
; Out: Z if it ends a name. Keeps BC, DE and HL.
test_delimiter:
        ld a,(hl)
        or a
        ret z
        cp ' '
        jp c,reject_word
        push hl
        push bc
        ld hl,_delimiters
        ld bc,_delimiters_end - _delimiters
        cpir
        pop bc
        pop hl
        ret
_delimiters:
        db " =_.:;<>"
_delimiters_end:

; Parses a decimal number up to 255, and rejects any other word.
; Out: A = number
parse_number:
        call parse_file
        ld a,(named_drive)
        or a
        jr nz,reject_word
        ld hl,file + FCB_NAME
        ld bc,256 * (NAME_LENGTH + TYPE_LENGTH)
_digit: ld a,(hl)
        cp ' '
        jr z,_blank
        sub '0'
        cp 10
        jr nc,reject_word
        ld e,a
        ld a,c
        cp 256 / 10 + 1
        jr nc,reject_word
        add a,a
        add a,a
        add a,c
        add a,a
        add a,e
        jr c,reject_word
        ld c,a
        inc hl
        djnz _digit
        ret
_blank: ld a,(hl)
        cp ' '
        jr nz,reject_word
        inc hl
        djnz _blank
        ld a,c
        ret

; Out: Z if the word last parsed into `file` has no name
test_no_name:
        ld a,(file + FCB_NAME)
        cp ' '
        ret

; Ends the command by showing the word last parsed with a question mark. That ends a submit job too.
reject_word:
        call print_new_line
        ld hl,(word_start)
_next:  ld a,(hl)
        and ~' '
        jr z,_done                      ; at a space or the end
        ld a,(hl)
        call print
        inc hl
        jr _next
_done:  call print_inline
        db "?", CR, LF, 0
        call stop_submitting
        jp next_command
