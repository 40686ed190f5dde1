; The built-in commands. Each parses its own arguments.

NAMES_IN_A_ROW  equ 4
LAST_USER       equ 15

do_dir:
        call parse_file
        call select_named_drive
        call test_no_name
        jr nz,_search
        ld hl,file + FCB_NAME
        ld b,NAME_LENGTH + TYPE_LENGTH
_all:   ld (hl),'?'
        inc hl
        djnz _all
_search:
        ld b,0                          ; names listed
        ld c,F_SEARCH_FIRST
        call call_on_file
        jp m,print_no_file
_next:  rrca
        rrca
        rrca
        add a,DEFAULT_DMA + FCB_SYSTEM
        ld l,a
        ld h,0
        bit 7,(hl)
        call z,list_entry
        call test_break
        ret nz
        ld c,F_SEARCH_NEXT
        call call_on_file
        jp p,_next
        ret

; In:  HL = FCB_SYSTEM of a directory entry, B = names listed
; Out: B counts this one too
list_entry:
        dec hl
        ld a,(hl)                       ; the type's first letter
        ld de,FCB_NAME - FCB_TYPE
        add hl,de
        and 7Fh
        ld e,a
        ld a,b
        inc b
        and NAMES_IN_A_ROW - 1
        ld a,' '
        jr nz,_separate
        call print_new_line
        ld c,F_DEFAULT_DRIVE
        call call_bdos
        add a,'A'
_separate:
        call print
        ld a,':'
        call print
        ld c,NAME_LENGTH
        call _field
        ret c
        ld c,TYPE_LENGTH
_field: call print_space
_letter:
        ld a,(hl)
        and 7Fh
        ld d,a
        cp ' '
        jr nz,_print
        cp e
        jr nz,_print
        ld a,b                          ; a name with no type is not padded at the end of a row
        and NAMES_IN_A_ROW - 1
        scf
        ret z
_print: ld a,d
        call print
        inc hl
        dec c
        jr nz,_letter
        ret

do_era:
        call parse_file
        cp NAME_LENGTH + TYPE_LENGTH
        jr nz,_erase
        call print_line
        db "ALL (Y/N)?", 0
        call read_command
        ld hl,(line_length)             ; and the first character, in H
        ld de,'Y' * 256 + 1
        or a
        sbc hl,de
        jp nz,next_command
        ld hl,line + 1
        ld (cursor),hl
_erase: call select_named_drive
        ld c,F_DELETE
        call call_on_file
        ret p
print_no_file:
        call print_line
        db "NO FILE", 0
        ret

do_ren:
        call parse_exact_file
        call select_named_drive
        ld c,F_SEARCH_FIRST
        call call_on_file
        jp p,_exists
        ld hl,file
        ld de,file + FCB_MAP
        ld bc,FCB_MAP
        ldir
        call skip_spaces
        cp '='
        jr z,_old
        cp '_'                          ; a left arrow on a teletype
        jr nz,_reject
_old:   inc hl
        ld (cursor),hl
        ld a,(named_drive)
        push af
        call parse_exact_file
        pop bc
        ld a,(named_drive)
        or a
        jr z,_rename
        cp b
        jr z,_rename
        inc b
        djnz _reject                    ; the names are on two drives
_rename:
        call select_named_drive
        ld de,file + FCB_MAP            ; again, for only the old name may have had the drive
        ld c,F_SEARCH_FIRST
        call call_bdos
        jp p,_exists
        call call_on_file
        jp m,print_no_file
        ld c,F_RENAME
        jp call_on_file
_reject:
        jp reject_word
_exists:
        call print_line
        db "FILE EXISTS", 0
        ret

do_save:
        call parse_number
        push af
        call parse_exact_file
        call select_named_drive
        ld c,F_DELETE
        call call_on_file
        xor a
        ld (file + FCB_CR),a
        ld c,F_MAKE
        call call_on_file
        pop bc
        jp m,_full
        ld hl,TPA
_next:  ld a,h
        dec a
        cp b
        jr z,_close
        ld d,h
        ld e,l
        call set_dma
        ld de,RECORD_SIZE
        add hl,de
        ld c,F_WRITE_NEXT
        call call_on_file
        jr z,_next
        jr _full
_close: ld c,F_CLOSE
        call call_on_file
        ret p
_full:  call print_line
        db "NO SPACE", 0
        ret

BYTE_ORDER_MARK equ 0BBEFh              ; the first two of its three bytes

; Text from a host's editor loses its byte-order mark, and gains its CRs.
do_type:
        call parse_exact_file
        call select_named_drive
        call open_file
        jp m,reject_word
        call print_new_line
        ld b,0                          ; CR, once the file has shown that it has its own
        ld c,F_READ_NEXT
        call call_on_file
        jr nz,_end
        ld hl,(DEFAULT_DMA)
        ld de,BYTE_ORDER_MARK
        sbc hl,de
        ld hl,DEFAULT_DMA
        jr nz,_next
        ld l,DEFAULT_DMA + 3
        jr _next
_record:
        ld c,F_READ_NEXT
        call call_on_file
        jr nz,_end
        ld l,DEFAULT_DMA
_next:  ld a,(hl)
        cp END_OF_TEXT
        ret z
        cp CR
        jr nz,_not_cr
        ld b,a
_not_cr:
        sub LF
        or b
        ld a,CR
        call z,print
        ld a,(hl)
        call print
        call test_break
        ret nz
        inc l
        jr nz,_next
        jr _record
_end:   dec a
        ret z
        call print_line
        db "READ ERROR", 0
        ret

do_user:
        call parse_number
        cp LAST_USER + 1
        jp nc,reject_word
        ld b,a
        call test_no_name
        jp z,reject_word
        ld a,b
        jp set_user
