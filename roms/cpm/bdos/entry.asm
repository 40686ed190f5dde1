; The way in and out of the BDOS.
;
; A function is entered with the caller's argument in DE, and its low byte in C too. It leaves what
; the caller is to get in `result`, which starts as 0.

        ds 6                            ; the serial number
        jp enter

; Programs put their own handlers here. That for a bad sector may return, to ignore the error.
bad_sector_vector:      dw report_bad_sector
bad_drive_vector:       dw report_bad_drive
read_only_disk_vector:  dw report_read_only_disk
read_only_file_vector:  dw report_read_only_file

; In:  C = function, DE = argument
; Out: HL = result, A = L, B = H, Z
enter:
        ld (caller_stack),sp
        if PERSONAL
        ld (caller_function),bc
        ld (caller_argument),de
dispatch:
        endif
        ld sp,bdos_stack
        ld hl,0
        ld (result),hl
        call run_function
leave:
        ld sp,(caller_stack)
        ld hl,(result)
        xor a                           ; BBC BASIC takes NZ for an error, whatever the result
        ld a,l
        ld b,h
        ret

run_function:
        ld a,c
        ld c,e
        cp FUNCTION_COUNT
        if PERSONAL
        jp nc,run_personal_function
        else
        ret nc
        endif
        ld hl,functions
; Jumps to the address in word A of the table at HL. Keeps BC and DE.
jump_by_table:
        add a,a
        call add_a_to_hl
        ld a,(hl)
        inc hl
        ld h,(hl)
        ld l,a
jump_to_hl:
        jp (hl)

functions:
        dw bios_warm_boot               ; 0
        dw f_read_key
        dw f_write
        dw f_reader
        dw bios_punch
        dw bios_list                    ; 5
        dw f_direct_console
        if PERSONAL
        dw f_reader_status
        dw f_punch_status
        else
        dw f_get_iobyte
        dw f_set_iobyte
        endif
        dw f_write_string
        dw f_read_line                  ; 10
        dw f_key_status
        dw f_version
        dw f_reset
        dw f_select
        dw f_open                       ; 15
        dw f_close
        dw f_search_first
        dw f_search_next
        dw f_delete
        dw f_read_next                  ; 20
        dw f_write_next
        dw f_make
        dw f_rename
        dw f_login_vector
        dw f_default_drive              ; 25
        dw f_set_dma
        dw f_allocation_address
        dw f_protect
        dw f_read_only_vector
        dw f_set_attributes             ; 30
        dw f_dpb_address
        dw f_user
        dw f_read_random
        dw f_write_random
        dw f_file_size                  ; 35
        dw f_tell
        dw f_reset_drives
        dw f_nothing
        dw f_nothing
        dw f_write_zero_filled          ; 40
FUNCTION_COUNT  equ ($ - functions) / 2

f_version:
        ld a,PERSONAL ? 28h : 22h
; Makes A the result. Keeps every register.
return_a:
        ld (result),a
f_nothing:
        ret

f_user:
        ld hl,user
        inc e
        ld a,(hl)
        jr z,return_a
        ld a,c
        and PERSONAL ? 0Fh : 1Fh
        ld (hl),a
        ret

; HL += A. Keeps BC and DE.
add_a_to_hl:
        add a,l
        ld l,a
        ret nc
        inc h
        ret

; Out: carry if HL < DE, Z if they are equal. Keeps BC, DE and HL.
compare_hl_de:
        ld a,h
        cp d
        ret nz
        ld a,l
        cp e
        ret

; Fills B bytes at HL with zeros.
; Out: HL = the byte behind them. Keeps A, C and DE.
clear_bytes:
        ld (hl),0
        inc hl
        djnz clear_bytes
        ret
