; Reading and writing a file's records, in sequence or at random.

; Results
NO_DATA         equ 1
NO_NEXT_EXTENT  equ 1
DISK_FULL       equ 2
CANNOT_CLOSE    equ 3
NO_SUCH_EXTENT  equ 4
DIRECTORY_FULL  equ 5
OUT_OF_RANGE    equ 6
MEDIA_CHANGED   equ 10

; After a failed seek the FCB's map is that of another extent. This S2 equals no module's, so the
; next seek opens its extent afresh, and it is clean, so nothing is recorded.
S2_ADRIFT       equ 0C0h

; What a transfer may do
ACCESS_READ     equ 0
ACCESS_WRITE    equ 1
ACCESS_ZERO     equ 2                   ; write, and fill a new block with zeros first

f_read_next:
        xor a                           ; ACCESS_READ
        call with_transfer
        ld hl,(fcb_cr)
        ld a,(hl)
        ld hl,(fcb_rc)
        cp (hl)
        jr c,_read
        cp EXTENT_RECORDS
        jr nz,return_no_data
        call next_extent
        jr c,return_no_data
        if ! PERSONAL
        call find_current_block
        jr nz,_read
        ld hl,(fcb_cr)
        ld (hl),EXTENT_RECORDS          ; 2.2 changes CR only when a read succeeds
        jr return_no_data
        endif
_read:  call find_current_block
        jr z,return_no_data
        call read_from_block
        ld hl,(fcb_cr)
        inc (hl)
        ret

f_read_random:
        xor a                           ; ACCESS_READ
        call with_transfer
        call seek_random
        jr c,return_code
        ld hl,(fcb_cr)
        ld a,(hl)
        ld hl,(fcb_rc)
        cp (hl)
        jr nc,return_no_data
        call find_current_block
        jr z,return_no_data
; Reads the current record from block DE.
read_from_block:
        call locate_record
        jp read_record

return_no_data:
        ld a,NO_DATA
return_code:
        jp return_a

f_write_next:
        ld a,ACCESS_WRITE
        call with_transfer
        call write_current
        jr c,return_code
        ld hl,(fcb_cr)
        inc (hl)
        ret p
        jr next_extent                  ; if that fails, the next write says so

f_write_zero_filled:
        ld a,ACCESS_ZERO
        jr write_at_random
f_write_random:
        ld a,ACCESS_WRITE
write_at_random:
        call with_transfer
        call seek_random
        call nc,write_current
        ret nc
        jr return_code

; As with_fcb, for a function that moves a record.
; In: A = its access, DE = FCB
with_transfer:
        ld (access),a
        if PERSONAL
        pop hl
        ld (transfer),hl
        call with_fcb
        call test_stale
        ld a,MEDIA_CHANGED
        jr c,return_code
        call admit_shared_file
        ld hl,(transfer)
        jp (hl)
        else
        jp with_fcb
        endif

; Writes the FCB's current record.
; Out: carry and A = result if it cannot
write_current:
        call check_disk_writable
        ld hl,(fcb)
        call check_file_writable
        ld hl,(fcb_cr)
        ld a,(hl)
        add a,a                         ; a carry means that the extent is full
        ld a,NO_NEXT_EXTENT
        ret c
        call find_current_block
        ld a,WRITE_ORDINARY
        jr nz,_write
        call fill_slot
        ld a,DISK_FULL
        ret c
        call mark_dirty
        ld a,(access)
        sub ACCESS_ZERO
        jr nz,_fresh
        call zero_block
        xor a
        jr _write
_fresh: ld a,WRITE_NEW_BLOCK
_write: ld c,a
        call locate_record
        call write_record
        ld hl,(fcb_cr)
        ld a,(hl)
        ld hl,(fcb_rc)
        cp (hl)
        ccf
        ret nc
        inc a
        ld (hl),a
; Notes that the FCB has a new block or a new length, for a close to record.
; Out: no carry. Keeps DE.
mark_dirty:
        ld hl,(fcb_s2)
        res S2_CLEAN,(hl)
        or a
        ret

; Moves the FCB to the first record of its next extent.
; Out: carry if there is none, and none can be made
next_extent:
        call close_extent
        ret c
        ld hl,(fcb_ex)
        ld a,(hl)
        inc a
        and EXTENT_MASK
        ld (hl),a
        jr nz,_enter
        ld hl,(fcb_s2)
        inc (hl)
        ld a,(hl)
        and MODULE_MASK
        jr z,_none
_enter: call enter_extent
        jr c,_none
        ld hl,(fcb_cr)
        ld (hl),0
        ret
_none:  call mark_clean
        scf
        ret

; Opens the extent that the FCB names, and makes it if a write needs it.
; Out: carry and A = result if it cannot
enter_extent:
        call open_extent
        ret nc
        ld a,(access)
        cp ACCESS_WRITE
        ld a,NO_SUCH_EXTENT
        ret c
        call make_extent
        ld a,DIRECTORY_FULL
        ret

; Moves the FCB to its random record.
; Out: carry and A = result if it cannot
seek_random:
        ld hl,(fcb_cr)
        inc hl
        ld e,(hl)
        inc hl
        ld d,(hl)
        inc hl
        ld a,(hl)
        or a
        jr nz,_too_far
        ld hl,(fcb_cr)
        ld (hl),e
        res 7,(hl)
        ex de,hl
        add hl,hl
        rla
        ld c,h
        ld b,3
_module:
        add hl,hl
        rla
        djnz _module
        ld b,a                          ; B = S2
        ld a,c
        and EXTENT_MASK
        ld c,a                          ; C = EX
        ld hl,(fcb_ex)
        cp (hl)
        jr nz,_move
        ld hl,(fcb_s2)
        ld a,(hl)
        xor b
        and 7Fh
        ret z
_move:  push bc
        call close_extent
        pop bc
        add a,1                         ; a carry from FAILED
        ld a,CANNOT_CLOSE
        jr c,_adrift
        ld hl,(fcb_ex)
        ld (hl),c
        ld hl,(fcb_s2)
        ld (hl),b
        call enter_extent
        ret nc
_adrift:
        ld hl,(fcb_s2)
        ld (hl),S2_ADRIFT
        ret
_too_far:
        call mark_clean
        ld a,OUT_OF_RANGE
        scf
        ret

; Function 36
f_tell:
        call point_at_fcb
        ld hl,(fcb_cr)
        ld c,(hl)
        ld hl,(fcb_ex)
        call count_records
; Makes ADE the FCB's random record.
set_random_record:
        ld hl,(fcb_cr)
        inc hl
        ld (hl),e
        inc hl
        ld (hl),d
        inc hl
        ld (hl),a
        ret

f_file_size:
        call with_fcb
        xor a
        ld d,a
        ld e,a
        call set_random_record
        call find_name
        if PERSONAL
        call return_failure
        else
        ld a,FAILED
        call return_a
        endif
_next:  ret c
        ld hl,(entry)
        ld bc,FCB_RC
        add hl,bc
        ld c,(hl)
        dec hl
        dec hl
        dec hl
        call count_records
        ld b,a
        ld hl,(fcb_cr)
        inc hl
        ld a,e
        sub (hl)
        inc hl
        ld a,d
        sbc a,(hl)
        inc hl
        ld a,b
        sbc a,(hl)
        ld a,b
        call nc,set_random_record
        call find_next
        jr _next

; In:  HL = the EX of an FCB or entry, C = a record in that extent
; Out: ADE = its number in the file
count_records:
        ld a,(hl)
        and EXTENT_MASK
        ld e,a
        inc hl
        inc hl
        ld a,(hl)
        and 1Fh                         ; 16 is the end of a file of the greatest size
        ld l,a
        xor a
        ld h,a
        ld d,a
        ld b,5
_extents:
        add hl,hl
        djnz _extents
        add hl,de
        ld b,7
_records:
        add hl,hl
        rla
        djnz _records
        add hl,bc
        adc a,b
        ex de,hl
        ret
