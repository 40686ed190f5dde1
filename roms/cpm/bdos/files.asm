; The functions that work on a file's directory entries.
;
; All that is known about an open file is in its FCB, so a program may move it, copy it, or go on
; using it after a close.

; Notes where the FCB at DE and its fields are. Keeps DE.
point_at_fcb:
        ld (fcb),de
        ld hl,FCB_CR
        add hl,de
        ld (fcb_cr),hl
        ld hl,FCB_EX
        add hl,de
        ld (fcb_ex),hl
        inc hl
        inc hl
        ld (fcb_s2),hl
        inc hl
        ld (fcb_rc),hl
        ret

; Programs need not set S2 before they open, make or search.
clear_module:
        ld hl,(fcb_s2)
        ld (hl),0
        ret

f_open:
        call with_fcb
        call clear_module
        if PERSONAL
        call open_own_or_shared
        else
        call open_extent
        endif
        jr return_outcome

f_close:
        call with_fcb
        if PERSONAL
        call test_stale
        jr c,return_failure
        endif
        call close_extent
        jp return_a

f_make:
        call with_fcb
        call clear_module
        if PERSONAL
        call stamp_fcb
        endif
        call make_extent
; Gives FAILED as the result if carry is set, else the entry's code, or 0 in Personal CP/M.
return_outcome:
        if PERSONAL
        jr return_failure
        endif
; Gives FAILED as the result if carry is set, else the entry's code.
return_entry_code:
        call nc,entry_code
        jp nc,return_a
; Gives FAILED as the result if carry is set, else 0. Keeps the carry.
return_failure:
        sbc a,a
        jp return_a

; Out: A = the place of the entry in hand within its record; no carry
entry_code:
        ld a,(entry_number)
        and 3
        ret

f_search_first:
        ld (search_fcb),de
        ld a,(de)
        cp '?'
        jr nz,_named
        call select_default
        ld a,MATCH_ANYTHING
        jr _find
_named: call with_fcb
        ld hl,(fcb_ex)
        ld a,(hl)
        cp '?'
        call nz,clear_module
        ld a,MATCH_EXTENT
_find:  call find_first
        jr return_found

f_search_next:
        ld de,(search_fcb)
        call with_fcb
        call find_next
return_found:
        call return_entry_code
        ld hl,(dph_buffer)
        ld de,(dma)
        ld bc,RECORD_SIZE
        ldir
        ret

f_delete:
        call with_fcb
        call check_all_writable
        ld hl,_delete
        jr change_entries
_delete:
        if ! PERSONAL
        call check_entry_writable
        endif
        ld hl,(entry)
        ld (hl),FREE_ENTRY
        if PERSONAL
        call write_directory            ; first, so that a failed write frees nothing
        ld c,BLOCK_FREE
        jp mark_entry_blocks
        else
        ld c,BLOCK_FREE
        call mark_entry_blocks
        jp write_directory
        endif

f_rename:
        call with_fcb
        call check_all_writable
        if ! PERSONAL
        ld hl,(fcb_rc)
        inc hl
        ld a,(owner)
        ld (hl),a                       ; 2.2 leaves the user where the new name's drive was
        endif
        ld hl,_rename
        jr change_entries
_rename:
        if ! PERSONAL
        call check_entry_writable
        endif
        ld hl,(fcb_rc)
        inc hl
        jr name_entry

f_set_attributes:
        call with_fcb
        if PERSONAL
        call check_disk_writable
        endif
        ld hl,_set
        jr change_entries
_set:   ld hl,(fcb)
; Gives the entry in hand the name and attributes of the FCB at HL, and writes it.
name_entry:
        ld de,(entry)
        inc de
        inc hl
        ld bc,NAME_LENGTH + TYPE_LENGTH
        ldir
        jp write_directory

; Calls the routine at HL for each entry that has the FCB's name, and sets the result.
change_entries:
        push hl
        call find_name
        call return_failure
_next:  pop hl
        ret c
        push hl
        call jump_to_hl
        call find_next
        jr _next

; Fails if the drive is read-only, or in Personal CP/M if any file with the FCB's name is.
check_all_writable:
        if PERSONAL
        call check_disk_writable
        call find_name
_next:  ret c
        call check_entry_writable
        call find_next
        jr _next
        else
        jp check_disk_writable
        endif

; Fills the FCB from the entry for its EX and S2.
; Out: carry if there is none
open_extent:
        call find_extent
        ret c
; Fills the FCB from the entry in hand.
; Out: no carry
load_entry:
        ld hl,(fcb_ex)
        ld a,(hl)
        if PERSONAL
        inc hl
        ld b,(hl)
        push bc
        endif
        ld hl,(entry)
        ld de,(fcb)
        inc hl
        inc de
        ld bc,ENTRY_SIZE - 1
        ldir
        ld hl,(fcb_ex)
        cp (hl)                         ; the entry's EX is the last of its extents
        ld (hl),a
        if PERSONAL
        pop bc
        inc hl
        ld (hl),b
        endif
        jr z,mark_clean
        ld hl,(fcb_rc)
        ld (hl),EXTENT_RECORDS
        jr c,mark_clean
        ld (hl),0
; Out: no carry. Keeps A.
mark_clean:
        ld hl,(fcb_s2)
        set S2_CLEAN,(hl)
        or a
        ret

; Makes an empty entry for the FCB's EX and S2.
; Out: carry if the directory is full
make_extent:
        call check_disk_writable
        call find_free_entry
        ret c
        call note_entry_used
        ld hl,(fcb_rc)
        ld b,1 + MAP_SIZE
        call clear_bytes
        if ! PERSONAL
        ld hl,(fcb_ex)
        inc hl
        ld (hl),b                       ; S1
        endif
        ld hl,(fcb)
        ld de,(entry)
        push de
        ld c,ENTRY_SIZE
        ldir
        pop hl
        ld a,(owner)
        ld (hl),a
        if PERSONAL
        ld c,FCB_S1
        add hl,bc
        ld (hl),b
        endif
        call write_directory
        jr mark_clean

; Records the FCB's blocks and length in its entry.
; Out: A = the result of a close; carry if sequential access cannot go on
close_extent:
        ld hl,(fcb_s2)
        bit S2_CLEAN,(hl)
        if ! PERSONAL
        call z,test_read_only
        endif
        jr nz,_nothing
        call find_extent
        sbc a,a
        ret c
        call check_disk_writable        ; in 2.2, the search may just have found another disk
        ld hl,(entry)
        ld de,FCB_EX
        add hl,de
        push hl
        call merge_maps
        pop hl
        if PERSONAL
        sbc a,a
        ret c
        else
        jr c,_clash
        endif
        ld de,(fcb_ex)
        ld a,(de)
        cp (hl)
        jr c,_write                     ; a later extent of this entry sets its length
        ld (hl),a
        inc hl
        inc hl
        inc hl
        ld de,(fcb_rc)
        ld a,(de)
        ld (hl),a
_write: call write_directory
        if ! PERSONAL
        jp entry_code
; 2.2 records nothing, and answers with one less than the entry's code. So programs have only ever
; seen this as a failure in the first entry of a record.
_clash: call entry_code
        dec a
        ret
        endif
_nothing:
        xor a
        ret

; Fills each empty slot of the FCB from the entry in hand, and the other way round.
; In:  HL = the entry's EX
; Out: carry if they have different blocks in one slot
merge_maps:
        ld de,FCB_MAP - FCB_EX
        add hl,de
        ld de,(fcb_rc)
        inc de
        call count_slots
_next:  push bc
        call fill_if_empty
        ex de,hl
        call fill_if_empty
        ex de,hl
        push de
        call read_slot
        ex (sp),hl
        push de
        call read_slot
        ex (sp),hl
        call compare_hl_de
        pop de
        pop hl
        pop bc
        scf
        ret nz
        djnz _next
        or a
        ret

; Copies the slot at DE to that at HL, if that is empty. Keeps BC, DE and HL.
fill_if_empty:
        push de
        push hl
        push de
        call read_slot
        pop hl
        jr nz,_done
        call read_slot
        pop hl
        push hl
        call write_slot
_done:  pop hl
        pop de
        ret
