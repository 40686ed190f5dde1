; A command that is not built in: a change of drive, or a program to run.

; In: `file` and named_drive are the command's first word
run_program:
        call test_no_name
        jr nz,_program
        ld a,(named_drive)
        or a
        ret z
        dec a
        jp change_drive

_program:
        ld de,file + FCB_TYPE
        ld a,(de)
        cp ' '
        jp nz,reject_word
        ld hl,_type
        ld bc,TYPE_LENGTH
        ldir
        call select_named_drive
        call open_file
        jp m,seek_command
        call prepare_fcbs
        call prepare_tail
        if PERSONAL
        ld hl,file
        ld de,program_fcb
        ld bc,FCB_SIZE
        ldir
        endif
        ld a,(TPA_END_PAGE)
        ld b,a
        if ! PERSONAL
        ld hl,ccp
        cp h
        jr c,_load
        ld b,h
        endif
_load:  jp load_program
_type:  db "COM"

; The current drive lacks the program. Our BIOS looks on the host and among our own commands, and
; answers 1 once it has loaded it.
seek_command:
        ld a,(named_drive)
        or a
        jr nz,_reject
        ld c,F_SEEK_COMMAND
        call call_on_file
        dec a
_reject:
        jp nz,reject_word
        call prepare_fcbs
        call prepare_tail
        ld sp,program_stack
        ld de,TPA
        jp start_program

; Parses the program's first two arguments into the FCBs of page zero.
prepare_fcbs:
        ld hl,FIRST_FCB
        ld b,FCB_SIZE
_clear: ld (hl),0
        inc hl
        djnz _clear
        ld de,FIRST_FCB
        call _parse
        ld de,SECOND_FCB
_parse: push de
        call parse_name
        pop de
        ld a,(named_drive)
        ld (de),a
        ret

; Copies the line from its first space on to page zero, behind its length.
prepare_tail:
        ld hl,line - 1
_find:  inc hl
        ld a,(hl)
        and ~' '
        jr nz,_find                     ; until a space or the end
        ld de,DEFAULT_DMA
        ld b,-1
_copy:  inc b
        inc de
        ld a,(hl)
        ld (de),a
        inc hl
        or a
        jr nz,_copy
        ld a,b
        ld (DEFAULT_DMA),a
        ret

; A program that ends with RET arrives here, on any stack.
program_returned:
        if PERSONAL
        ld sp,ccp_stack
        ld a,(USER_AND_DRIVE)
        call set_packed_user
        endif
        jp next_command
