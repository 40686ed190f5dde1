; Starting up, the prompt, and choosing what a command means.

; In: C = user * 16 + drive
warm_start:
        xor a
        ld (line_length),a
cold_start:
        ld sp,ccp_stack
        ld b,c
        ld a,c
        call set_packed_user
        xor a
        ld (current_drive),a
        call save_user_and_drive        ; if the drive has gone, the next warm boot comes up on A
        if PERSONAL
        call reset_modes
        endif
        ld c,F_RESET
        call call_bdos
        ld (submitting),a
        ld a,b
        and 0Fh
        call change_drive
        ld a,(line_length)
        or a
        jr z,next_command
        call save_user_and_drive
        call tidy_line
        jr run_command

; A built-in command ends here, and may not leave a word over.
finish_command:
        call parse_file
        call test_no_name
        jp nz,reject_word
        ld a,(named_drive)
        or a
        jp nz,reject_word
next_command:
        ld sp,ccp_stack
        if PERSONAL
        call reset_modes
        endif
        call select_current_drive
        call save_user_and_drive
        call use_default_dma
        call print_prompt
        call read_command
run_command:
        if PERSONAL
        ld a,ERRORS_FATAL
        ld c,F_ERROR_MODE
        call call_with_a
        endif
        call parse_exact_file
        ld hl,finish_command
        push hl
        ld a,(named_drive)
        or a
        jp nz,run_program
        ld hl,commands
_next:  ld de,file + FCB_NAME
        ld bc,COMMAND_LENGTH * 256      ; C gathers the differences
_letter:
        ld a,(de)
        xor (hl)
        or c
        ld c,a
        inc de
        inc hl
        djnz _letter
        ld a,(de)
        xor ' '
        or c
        ld e,(hl)
        inc hl
        ld d,(hl)
        inc hl
        push de
        ret z
        pop de
        ld a,(hl)
        or a
        jr nz,_next
        jp run_program

COMMAND_LENGTH  equ 4

command macro name, routine
        db name
        dw routine
        endm

commands:
        command "DIR ", do_dir
        command "ERA ", do_era
        command "REN ", do_ren
        command "SAVE", do_save
        command "TYPE", do_type
        command "USER", do_user
        db 0

; In: A = user * 16 + anything. Keeps B.
set_packed_user:
        rrca
        rrca
        rrca
        rrca
        and 0Fh
        jp set_user

; Makes A the current drive, if it can be selected.
change_drive:
        call select_drive
        ld c,F_DEFAULT_DRIVE
        call call_bdos
        ld (current_drive),a
        ret

print_prompt:
        call print_new_line
        if PERSONAL
        call get_user
        or a
        jr z,_drive
        sub 10
        jr c,_units
        ld b,a
        ld a,'1'
        call print
        ld a,b
        sub 10
_units: add a,'0' + 10
        call print
_drive:
        endif
        ld a,(current_drive)
        add a,'A'
        call print
        ld a,'>'
        jp print

        if PERSONAL
; Undoes what a program may have set. Errors end nothing until a command runs: they do not wait for
; a key, so an unreadable drive would otherwise boot for ever. Keeps B.
reset_modes:
        ld a,ERRORS_RETURNED
        ld c,F_ERROR_MODE
        call call_with_a
        ld de,0
        ld c,F_CONSOLE_MODE
        call call_bdos
        ld de,'$'
        ld c,F_DELIMITER
        jp call_bdos
        endif
