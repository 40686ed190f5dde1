; Blocks: the allocation vector, and the maps in FCBs and directory entries.
;
; A slot is one place in a map. It is one byte wide, or two on a disk of more than 256 blocks.

BLOCK_FREE      equ 0
BLOCK_USED      equ 0FFh

; Leaves only the directory's blocks in use.
free_all_blocks:
        ld de,(dpb_last_block)
        call find_block_bit
        ld de,(dph_allocation)
_clear: ld (hl),0
        call compare_hl_de
        dec hl
        jr nz,_clear
        ld hl,dpb_directory_blocks
        ldi
        ldi
        ret

; In:  DE = block
; Out: HL = its byte of the allocation vector, A = its bit. Keeps C and DE.
find_block_bit:
        push de
        ld a,e
        ld b,3
_byte:  srl d
        rr e
        djnz _byte
        ld hl,(dph_allocation)
        add hl,de
        pop de
        and 7
        ld b,a
        inc b
        ld a,1
_bit:   rrca
        djnz _bit
        ret

; Out: carry if the disk has no block DE. Keeps BC and DE.
test_block_exists:
        ld hl,(dpb_last_block)
        jp compare_hl_de

; Marks every block of the directory entry in hand.
; In: C = BLOCK_FREE or BLOCK_USED
mark_entry_blocks:
        ld hl,(entry)
        ld de,FCB_MAP
        add hl,de
        call count_slots
_next:  call read_slot
        push hl
        push bc
        call nz,mark_block
        pop bc
        pop hl
        djnz _next
        ret

; In: DE = block, C = BLOCK_FREE or BLOCK_USED. One that is not on the disk is passed over.
mark_block:
        call test_block_exists
        ret c
        call find_block_bit
        ld b,a
        ld a,(hl)
        xor c
        and b
        xor (hl)
        ld (hl),a
        ret

; Takes the free block nearest to block DE, and the lower of two that are as near.
; Out: DE = block, or carry if the disk is full
allocate_block:
        call test_block_exists
        jr nc,_start
        ex de,hl
_start: ld h,d                          ; DE goes down and HL up
        ld l,e
_next:  ld a,d
        or e
        ld c,a                          ; 0 once there is nothing left below
        jr z,_above
        dec de
        call claim_block
        ret z
_above: push de
        ld de,(dpb_last_block)
        call compare_hl_de
        pop de
        jr c,_try_above
        ld a,c
        or a
        jr nz,_next
        scf
        ret
_try_above:
        inc hl
        ex de,hl
        call claim_block
        ret z
        ex de,hl
        jr _next

; Marks block DE as used.
; Out: Z and no carry if it was free. Keeps C, DE and HL.
claim_block:
        push hl
        call find_block_bit
        ld b,a
        or (hl)
        ld b,(hl)
        ld (hl),a
        pop hl
        cp b
        jr z,_taken
        xor a
        ret
_taken: or 1
        ret

; Out: B = how many slots a map has. Keeps C, DE and HL.
count_slots:
        ld b,MAP_SIZE
        call test_wide_slots
        ret z
        ld b,MAP_SIZE / 2
        ret

; Out: NZ if a slot has two bytes. Keeps BC, DE and HL.
test_wide_slots:
        ld a,(dpb_last_block + 1)
        or a
        ret

; In:  HL = slot
; Out: DE = its block, Z if that is 0; HL = the next slot. Keeps BC.
read_slot:
        ld e,(hl)
        inc hl
        ld a,(dpb_last_block + 1)
        ld d,a
        or a
        jr z,_test
        ld d,(hl)
        inc hl
_test:  ld a,d
        or e
        ret

; Puts block DE in the slot at HL. Keeps BC, DE and HL.
write_slot:
        ld (hl),e
        call test_wide_slots
        ret z
        inc hl
        ld (hl),d
        dec hl
        ret

; Finds the block of the FCB's current record.
; Out: DE = block, Z if there is none; (slot) = its place in the FCB; C = 0 if that is the first
find_current_block:
        ld hl,(fcb_ex)
        ld a,(dpb_extent_mask)
        and (hl)
        ld hl,(fcb_cr)
        ld l,(hl)
        ld h,a
        sla l                           ; HL = twice the record's number within the map
        ld a,(dpb_block_shift)
_scale: cp 7
        jr nc,_scaled
        add hl,hl
        inc a
        jr _scale
_scaled:
        ld c,h
        ld b,0
        ld hl,(fcb_rc)
        inc hl
        add hl,bc
        call test_wide_slots
        jr z,_found
        add hl,bc
_found: ld (slot),hl
        jr read_slot

; Gives the slot that find_current_block found empty a block, near to that of the slot before it.
; In:  C and DE as find_current_block left them
; Out: DE = block, or carry if the disk is full
fill_slot:
        inc c
        dec c
        jr z,_allocate
        ld hl,(slot)
        dec hl
        call test_wide_slots
        jr z,_read
        dec hl
_read:  call read_slot
_allocate:
        call allocate_block
        ret c
        ld hl,(slot)
        jr write_slot

; In:  DE = block
; Out: HL = the disk's record for the FCB's current one. Keeps C and DE.
locate_record:
        ld hl,(fcb_cr)
        ld a,(dpb_block_mask)
        and (hl)
; In:  DE = block, A = record within it
; Out: HL = the disk's record. Keeps C and DE.
locate_in_block:
        ld hl,(dpb_block_shift)
        ld b,l
        ld h,d
        ld l,e
_shift: add hl,hl
        djnz _shift
        or l
        ld l,a
        ret

; Writes zeros all over block DE. Keeps DE.
zero_block:
        push de
        call use_directory_buffer
        ld hl,(dph_buffer)
        ld b,RECORD_SIZE
        call clear_bytes
        pop de
        xor a
        ld c,WRITE_NEW_BLOCK
_next:  push af
        push de
        call locate_in_block
        call write_record
        pop de
        pop af
        ld c,WRITE_ORDINARY
        ld hl,dpb_block_mask
        cp (hl)
        inc a
        jr c,_next
        push de
        call restore_dma
        pop de
        ret
