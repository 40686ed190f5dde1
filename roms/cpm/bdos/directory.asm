; Walking the directory, and finding the entries that match an FCB.
;
; The entry in hand is number (entry_number), and lies at (entry) in the directory buffer. The first
; spare word of each drive's DPH counts the entries up to the last that has been used; a search ends
; there.

; What to do with a directory record's checksum
CHECK_CHECKSUM  equ 0
LEARN_CHECKSUM  equ 1

; How much of an FCB a search compares
MATCH_ANYTHING  equ 0
MATCH_NAME      equ 1                   ; user, name and type
MATCH_EXTENT    equ 2                   ; EX and S2 as well

LEAST_ENTRIES_USED equ 3                ; as 2.2 shows of an empty disk

; HOME makes a deblocking BIOS drop its buffer, so that a changed disk is noticed.
; The count of entries is taken from the DPH again, since a host folder may have gained files.
rewind_directory:
        call bios_home
        ld hl,(dph_address)
        inc hl
        inc hl
        ld e,(hl)
        inc hl
        ld d,(hl)
        ld (dph_entries_used),de
; Out: carry
leave_directory:
        ld hl,-1
        ld (entry_number),hl
        scf
        ret

; Out: carry at the end of the directory
next_entry:
        ld c,CHECK_CHECKSUM
; In:  C = what to do with checksums
; Out: carry at the end of the directory
next_entry_with:
        ld de,(entry_number)
        inc de
        ld hl,(dpb_last_entry)
        call compare_hl_de
        jr c,leave_directory
        ld (entry_number),de
        ld a,e
        and 3
        rrca
        rrca
        rrca
        ld hl,(dph_buffer)
        ld e,a
        ld d,0
        add hl,de
        ld (entry),hl
        or a
        ret nz
        push bc
        call use_directory_buffer
        call directory_record
        call read_record
        call restore_dma
        pop bc
        call treat_checksum
        or a
        ret

; Out: HL = the record that holds the entry in hand
directory_record:
        ld hl,(entry_number)
        srl h
        rr l
        srl h
        rr l
        ret

; In: C = what to do with the checksum of the record in the directory buffer
treat_checksum:
        call directory_record
        ld de,(dpb_checked_records)
        call compare_hl_de
        ret nc
        ld de,(dph_checksums)
        add hl,de
        ex de,hl
        ld hl,(dph_buffer)
        ld b,RECORD_SIZE / 2
        xor a
_add:   add a,(hl)
        inc hl
        add a,(hl)
        inc hl
        djnz _add
        ex de,hl
        dec c
        jr nz,_check
        ld (hl),a
_check: cp (hl)
        ret z
        if PERSONAL
        jp take_new_disk
        else
        jp protect_drive
        endif

; Writes the record that holds the entry in hand.
; Out: no carry
write_directory:
        call use_directory_buffer
        call directory_record
        ld c,WRITE_DIRECTORY
        call write_record
        ld c,LEARN_CHECKSUM
        call treat_checksum
        call restore_dma
        or a
        ret

; Out: carry if searches reach the entry in hand; HL = its number
test_entry_used:
        ld hl,(entry_number)
        ld de,(dph_entries_used)
        jp compare_hl_de

; Makes searches reach the entry in hand.
note_entry_used:
        call test_entry_used
        ret c
        inc hl
; In: HL = how many entries a search is to look at
set_entries_used:
        ld (dph_entries_used),hl
        ex de,hl
        ld hl,(dph_address)
        inc hl
        inc hl
        ld (hl),e
        inc hl
        ld (hl),d
        ret

; These find the first or the next entry that matches the FCB.
; Out: carry if there is none
find_name:
        ld a,MATCH_NAME
        jr find_first
find_extent:
        ld a,MATCH_EXTENT
; In: A = how much to compare
find_first:
        ld (match_kind),a
        call rewind_directory
find_next:
        call next_entry
        ret c
        call test_entry_used
        jp nc,leave_directory
        call match_entry
        jr nz,find_next
        or a
        ret

; Out: Z if the entry in hand matches the FCB. A ? matches anything, and attributes do not count.
match_entry:
        ld a,(match_kind)
        or a
        ret z
        ld c,a
        ld hl,(entry)
        ld a,(owner)
        xor (hl)
        ret nz
        ld de,(fcb)
        ld b,NAME_LENGTH + TYPE_LENGTH
_name:  call match_next_byte
        ret nz
        djnz _name
        dec c
        ret z
        call match_next_byte
        jr z,_module
        ld b,a                          ; one entry holds all the extents that differ within EXM
        ld a,(dpb_extent_mask)
        cpl
        and b
        and EXTENT_MASK
        ret nz
_module:
        inc de
        inc hl
; Steps DE on in the FCB and HL in the entry.
; Out: A = the bits that differ there, Z if none. Keeps BC.
match_next_byte:
        inc de
        inc hl
        ld a,(de)
        sub '?'
        ret z
        ld a,(de)
        xor (hl)
        and 7Fh
        ret

; Out: carry if no entry is free
find_free_entry:
        call rewind_directory
_next:  call next_entry
        ret c
        ld hl,(entry)
        ld a,(hl)
        cp FREE_ENTRY
        jr nz,_next
        ret
