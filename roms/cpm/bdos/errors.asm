; The four errors that the BDOS reports itself. Whatever ends a program goes through its vector.

; Personal CP/M's codes, as returned in H
ERROR_DISK_IO   equ 1
ERROR_RO_DISK   equ 2
ERROR_RO_FILE   equ 3
ERROR_DRIVE     equ 4

WRITE_PROTECTED equ 2                   ; from our BIOS's WRITE

; In: A = the BIOS's result for a write, which is not 0. Returns if the error is to be ignored.
fail_write:
        cp WRITE_PROTECTED
        call z,find_extension
        jr z,fail_read_only_disk
; Returns if the error is to be ignored.
fail_bad_sector:
        ld hl,(bad_sector_vector)
        if PERSONAL
        ld a,ERROR_DISK_IO
        call return_error_if_asked
        endif
        jp (hl)

fail_bad_drive:
        ld hl,(bad_drive_vector)
        if PERSONAL
        ld a,ERROR_DRIVE
        endif
        jr fail_for_good

; Fails if the directory entry in hand is read-only.
check_entry_writable:
        ld hl,(entry)
; Fails if the FCB or directory entry at HL is read-only.
check_file_writable:
        ld de,FCB_READ_ONLY
        add hl,de
        bit 7,(hl)
        ret z
fail_read_only_file:
        ld hl,(read_only_file_vector)
        if PERSONAL
        ld a,ERROR_RO_FILE
        endif
        jr fail_for_good

; Fails if the drive is read-only.
check_disk_writable:
        call test_read_only
        ret z
fail_read_only_disk:
        ld hl,(read_only_disk_vector)
        if PERSONAL
        ld a,ERROR_RO_DISK
        endif
; In: HL = the handler; in Personal CP/M, A = the error's code
fail_for_good:
        if PERSONAL
        call return_error_if_asked
        endif
        call jump_to_hl
        rst WARM_BOOT

; Out: Z if the BIOS has our extension. Keeps BC, DE and HL.
find_extension:
        push hl
        ld hl,(bios_signature)
        ld a,(bios_signature + 2)
        cp '0'
        jr nz,_done
        ld a,l
        cp 'C'
        jr nz,_done
        ld a,h
        cp '8'
_done:  pop hl
        ret

        if PERSONAL

; In the two return modes, ends the BDOS call with the error as its result.
; In: A = the error's code. Keeps HL.
return_error_if_asked:
        ld b,a
        ld a,(error_mode)
        cp ERRORS_SHOWN
        ret c
        ld c,FAILED
        ld (result),bc
        call z,show_error
        call restore_dma
        ld a,(caller_function)
        and ~4                          ; 27 and 31 return an address, and FFFFh for none
        cp 27
        jp nz,leave
        ld a,FAILED
        ld (result + 1),a
        jp leave

report_bad_drive:
        ld b,ERROR_DRIVE
        jr report
report_read_only_file:
        ld b,ERROR_RO_FILE
        jr report
report_read_only_disk:
        ld b,ERROR_RO_DISK
        jr report
report_bad_sector:
        ld b,ERROR_DISK_IO
report:
        call show_error
        rst WARM_BOOT

; In: B = the error's code
show_error:
        call write_error_heading
_skip:  dec b
        jr z,write_message
_next:  ld a,(hl)
        inc hl
        or a
        jr nz,_next
        jr _skip

error_heading:
        db CR, LF, "CP/M Error on ", 0, ": ", 0
        db "Disk I/O", 0
        db "Read-Only Disk", 0
        db "Read-Only File", 0
        db "Invalid Drive", 0

        else

report_bad_sector:
        ld hl,bad_sector_text
        call show_error
        cp CTRL_C
        ret nz
        rst WARM_BOOT

report_bad_drive:
        ld hl,bad_drive_text
        jr report
report_read_only_disk:
        ld hl,read_only_disk_text
        jr report
report_read_only_file:
        ld hl,read_only_file_text
report:
        call show_error
        rst WARM_BOOT

; In:  HL = the message
; Out: A = the key that the user answered with
show_error:
        push hl
        call write_error_heading
        pop hl
        call write_message
        jp take_key

error_heading:
        db CR, LF, "Bdos Err On ", 0, ": ", 0
bad_sector_text:
        db "Bad Sector", 0
bad_drive_text:
        db "Select", 0
read_only_file_text:
        db "File "
read_only_disk_text:
        db "R/O", 0

        endif

; Out: HL = the text behind the heading. Keeps BC.
write_error_heading:
        ld hl,error_heading
        call write_message
        ld a,(drive)
        add a,'A'
        call write_character
; Writes the text at HL, which ends with 0.
; Out: HL = the byte behind that. Keeps BC.
write_message:
        ld a,(hl)
        inc hl
        or a
        ret z
        call write_character
        jr write_message
