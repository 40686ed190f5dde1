; Loads a program and starts it.
;
; In 2.2 this is part of the CCP. Personal CP/M lets a program fill the memory up to the BDOS, so
; there this, its FCB and the program's first stack lie within the BDOS.

; In: program_fcb is open on the selected drive, and page zero is ready;
;     B = the first page that the program may not have
load_program:
        ld sp,program_stack
        ld de,TPA
_next:  ld a,d
        cp b
        jr nc,_at_limit
        call read_program
        jr nz,start_program
        ld hl,RECORD_SIZE
        add hl,de
        ex de,hl
        jr _next

_at_limit:
        if PERSONAL
        ld de,(dph_buffer)              ; all is well if the file ends just here
        call read_program
        ld d,b
        jr nz,start_program
        ld hl,_too_long
        call write_message
        rst WARM_BOOT
_too_long:
        db CR, LF, "BAD LOAD", 0
        else
        call print_line
        db "BAD LOAD", 0
        jp finish_command
        endif

; In: DE = the program's end
start_program:
        if PERSONAL
        ld hl,ccp
        call compare_hl_de
        ld hl,program_returned
        jr nc,_start
        ld hl,WARM_BOOT                 ; the CCP is gone
_start: push hl
        call write_new_line
        else
        ld hl,program_returned
        push hl
        call print_new_line
        endif
        ld a,(USER_AND_DRIVE)
        and 0Fh
        ld e,a
        ld c,F_SELECT
        call BDOS_CALL
        ld de,DEFAULT_DMA
        ld c,F_SET_DMA
        call BDOS_CALL
        jp TPA

; Reads the next record to DE.
; Out: NZ at the end of the file. Keeps B and DE.
read_program:
        push bc
        push de
        ld c,F_SET_DMA
        call BDOS_CALL
        ld de,program_fcb
        ld c,F_READ_NEXT
        call BDOS_CALL
        pop de
        pop bc
        or a
        ret

        if PERSONAL
PROGRAM_STACK_SIZE equ 64
program_fcb:                            ; done with before the stack grows down to it
        ds PROGRAM_STACK_SIZE
program_stack:
        else
program_fcb     equ file
        endif
