; Where command lines come from: the console, or A:$$$.SUB, which has one a record, last first.

; Fills `line`.
read_command:
        ld a,(submitting)
        or a
        jr z,read_console
        call read_submitted
        jr nz,read_console
        call end_line
        ld hl,line
        call print_text
        call test_break
        jr z,tidy_line
        call stop_submitting
        jp next_command

; Fills `line` from the console.
read_console:
        call stop_submitting
        ld de,line_buffer
        ld c,F_READ_LINE
        call call_bdos
; Puts the line in upper case, ready to be parsed.
tidy_line:
        call end_line
        ld hl,line
        ld (cursor),hl
        ld a,(line_length)
        ld b,a
        inc b
_next:  ld a,(hl)
        sub 'a'
        cp 'z' - 'a' + 1
        jr nc,_keep
        res 5,(hl)
_keep:  inc hl
        djnz _next
        ret

; Puts a 0 behind the line. Its length may have come from a file, so it is bounded first.
end_line:
        ld hl,line_length
        res 7,(hl)
        ld e,(hl)
        ld d,0
        inc hl
        add hl,de
        ld (hl),d
        ret

; Moves the last record of $$$.SUB to the line.
; Out: NZ if there is none
read_submitted:
        ld c,F_OPEN
        call call_on_submit_file
        ret m
        ld a,(submit_file + FCB_RC)
        dec a
        ld (submit_file + FCB_CR),a
        ld c,F_READ_NEXT
        call call_on_submit_file
        ret nz
        ld hl,DEFAULT_DMA
        ld de,line_length
        ld bc,RECORD_SIZE
        ldir
        ld hl,submit_file + FCB_S2
        ld (hl),b                       ; no longer clean, so the close records the new length
        inc hl
        dec (hl)
        ld c,F_CLOSE
        call call_on_submit_file
        ret m
        xor a
        ret

; Deletes $$$.SUB, if commands were coming from it.
stop_submitting:
        ld hl,submitting
        ld a,(hl)
        or a
        ret z
        ld (hl),0
        ld c,F_DELETE
; As call_on_file. On a write-protected disk the call just fails: a $$$.SUB left there could be
; neither used up nor deleted, and an error at every warm boot would keep the user from the prompt.
call_on_submit_file:
        ld de,submit_file
        if PERSONAL
        jp call_bdos                    ; errors are being returned
        else
        ld hl,(read_only_disk_vector)
        push hl
        ld (submit_stack),sp
        ld hl,_refused
        ld (read_only_disk_vector),hl
        call call_bdos
        jr _restore
_refused:
        ld sp,(submit_stack)
        or FAILED
_restore:
        pop hl
        ld (read_only_disk_vector),hl
        ret
        endif
