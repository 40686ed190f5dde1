; Drives: selecting and logging in, the drive vectors, and moving one record through the BIOS.

DPH_SIZE        equ 16
DPB_SIZE        equ 15
DRIVE_COUNT     equ 16
NO_DRIVE        equ 0FFh

; What the BIOS is told about a write, for its deblocking
WRITE_ORDINARY  equ 0
WRITE_DIRECTORY equ 1
WRITE_NEW_BLOCK equ 2

; The result is FFh if drive A may hold $$$.SUB.
f_reset:
        ld hl,0
        ld (read_only_drives),hl
        ld (logged_drives),hl
        ld de,DEFAULT_DMA
        call f_set_dma
        call forget_selection
        xor a
        ld (default_drive),a
        if PERSONAL
        call select
        else
        ld c,a
; The result is FFh if this logs the drive in and finds a name that begins with $.
f_select:
        xor a
        ld (dollar_found),a
        call change_default_drive
        endif
        ld a,(dollar_found)
        jp return_a

        if PERSONAL
f_select:
        endif
; In: C = drive. If it cannot be selected, the default stays as it was.
change_default_drive:
        ld a,c
        ld (drive),a
        cp DRIVE_COUNT
        jp nc,fail_bad_drive
        call select
        ld a,(drive)
        ld (default_drive),a
        ret

f_default_drive:
        ld a,(default_drive)
        jp return_a

f_reset_drives:
        ld hl,logged_drives
        call clear_drive_bits
        call clear_drive_bits           ; of read_only_drives
        if ! PERSONAL
        ret
        endif
; Makes the next `select` ask the BIOS again.
forget_selection:
        ld a,NO_DRIVE
        ld (selected_drive),a
        ret

; Clears the bits DE in the word at HL.
; Out: HL = the next word. Keeps DE.
clear_drive_bits:
        ld a,e
        call _clear
        ld a,d
_clear: cpl
        and (hl)
        ld (hl),a
        inc hl
        ret

f_login_vector:
        ld hl,(logged_drives)
        jr return_hl

f_read_only_vector:
        ld hl,(read_only_drives)
        jr return_hl

f_allocation_address:
        call select_default
        ld hl,(dph_allocation)
        jr return_hl

f_dpb_address:
        call select_default
        ld hl,(dph_dpb)
return_hl:
        ld (result),hl
        ret

f_protect:
        call select_default
; Makes the drive read-only. The disk may have been changed, so searches now take in all of its
; directory.
protect_drive:
        ld hl,(dpb_last_entry)
        inc hl
        call set_entries_used
        ld hl,read_only_drives
; Sets the drive's bit in the vector at HL.
set_drive_bit:
        ld de,(drive_bit)
        ld a,e
        or (hl)
        ld (hl),a
        inc hl
        ld a,d
        or (hl)
        ld (hl),a
        ret

; Out: NZ if the drive is read-only. Keeps BC.
test_read_only:
        ld hl,(read_only_drives)
; Out: NZ if the drive's bit is set in HL. Keeps BC.
test_drive_bit:
        ld de,(drive_bit)
        ld a,l
        and e
        ret nz
        ld a,h
        and d
        ret

; A function on an FCB begins by calling this, which runs the rest of it on the FCB's drive and then
; goes back to the default drive.
; In: DE = FCB
with_fcb:
        call point_at_fcb
        ld a,(de)
        and 0E0h
        ld hl,user
        or (hl)
        ld (owner),a
        ld a,(de)
        and 1Fh
        dec a
        cp ('?' & 1Fh) - 1              ; 0 and ? both mean the default
        jr c,_select
        if ! PERSONAL
        xor a
        ld (de),a                       ; and 2.2 leaves them both as 0
        endif
        ld a,(default_drive)
_select:
        call select
        pop hl
        call jump_to_hl
select_default:
        ld a,(default_drive)
; Selects a drive, and logs it in if need be.
; In: A = drive
select:
        ld hl,selected_drive
        cp (hl)
        ret z
        ld (hl),NO_DRIVE
        ld (drive),a
        ld c,a
        ld hl,1
        ld b,a
        inc b
        jr _count
_shift: add hl,hl
_count: djnz _shift
        ld (drive_bit),hl
        ld hl,(logged_drives)
        call test_drive_bit
        push af
        ld e,b                          ; bit 0 tells the BIOS that it has seen this disk before
        jr z,_ask
        inc e
_ask:   call bios_select
        ld a,h
        or l
        jp z,fail_bad_drive
        ld (dph_address),hl
        ld de,dph
        ld bc,DPH_SIZE
        ldir
        ld hl,(dph_dpb)
        ld c,DPB_SIZE
        ldir
        ld (track),bc
        ld (track_start),bc
        pop af
        call z,log_in
        ld a,(drive)
        ld (selected_drive),a
        ret

; Reads the whole directory, to learn its checksums and which blocks are in use.
log_in:
        call free_all_blocks
        ld hl,LEAST_ENTRIES_USED
        call set_entries_used
        xor a
        ld (dollar_found),a
        call rewind_directory
_next:  ld c,LEARN_CHECKSUM
        call next_entry_with
        ld hl,logged_drives
        jp c,set_drive_bit
        ld hl,(entry)
        ld e,(hl)
        inc hl
        ld d,(hl)                       ; its owner, and the first character of its name
        ld a,FREE_ENTRY
        xor e
        jr z,_next
        ld hl,(user)
        ld h,'$'
        sbc hl,de
        jr nz,_claim
        ld hl,dollar_found
        ld (hl),0FFh
_claim: ld c,BLOCK_USED
        call mark_entry_blocks
        call note_entry_used
        jr _next

f_set_dma:
        ld (dma),de
; Between calls the BIOS has the program's DMA address, as those that call it directly expect.
restore_dma:
        ld bc,(dma)
        jp bios_set_dma

use_directory_buffer:
        ld bc,(dph_buffer)
        jp bios_set_dma

; In: HL = record, counted from the start of the directory
read_record:
        call seek_record
        call bios_read
        or a
        ret z
        jp fail_bad_sector

; In: HL = record, counted from the start of the directory; C = the kind of write
write_record:
        push bc
        call seek_record
        pop bc
        call bios_write
        or a
        ret z
        jp fail_write

; Gives the BIOS the track and sector of record HL.
seek_record:
        push hl
        ld de,(track_start)
        or a
        sbc hl,de
        ld de,(dpb_track_records)
        ccf
        call c,compare_hl_de
        pop bc
        call nc,find_track              ; it is not on the same track as the last one
        push hl
        ld hl,(track)
        ld bc,(dpb_first_track)
        add hl,bc
        ld b,h
        ld c,l
        call bios_set_track
        pop bc
        ld de,(dph_skew)
        call bios_translate
        ld b,h
        ld c,l
        jp bios_set_sector

; Sets `track` and track_start.
; In:  BC = record, DE = records in a track
; Out: HL = the record's place in its track
find_track:
        push bc
        ld a,b                          ; AC = AC / DE, with the remainder in HL
        ld hl,0
        ld b,16
_next:  sla c
        rla
        adc hl,hl
        sbc hl,de
        inc c
        jr nc,_fits
        add hl,de
        dec c
_fits:  djnz _next
        ld b,a
        ld (track),bc
        ex de,hl
        pop hl
        or a
        sbc hl,de
        ld (track_start),hl
        ex de,hl
        ret
