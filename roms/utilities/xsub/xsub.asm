; XSUB: moves its resident part to the top of free memory, leaving the CCP whole.

        include "xsub.inc"

CCP_PAGES       equ 8
SET_RETURN_CODE equ 108
FAILURE_CODE    equ 0FF00h
PRL_SIZE_AT     equ 1
PRL_CODE_AT     equ 256         ; the code is linked for page 1, and the map follows it

        org 0100h

        ld c,GET_VERSION
        call BDOS
        ld de,too_old
        ld a,l
        cp 20h
        jr c,fail

        ld hl,(BDOS+1)
        ld l,0
        ld e,(hl)
        inc hl
        ld d,(hl)
        ld hl,SIGNATURE
        or a
        sbc hl,de
        ld de,already_present
        jr z,print

        pop hl
        push hl
        call find_ccp
        ld de,no_ccp
        jr nz,fail

        ld a,(BDOS+2)           ; the lower of the two: the 64k board's TPA ends far below its CCP
        cp h
        jr c,below_both
        ld a,h
below_both:
        sub RESIDENT_PAGES
        push hl
        call relocate
        pop de
        ld h,a
        ld l,INSTALL_AT
        jp (hl)                 ; which returns to the CCP

fail:   call print
        ld de,FAILURE_CODE
        ld c,SET_RETURN_CODE
        jp BDOS

print:  ld c,PRINT_STRING
        jp BDOS

; A CCP starts on a page boundary with two jumps. Systems differ in how far that is from the BIOS.
; In: HL = an address in the CCP. Out: Z and HL = its start, or NZ.
find_ccp:
        ld b,CCP_PAGES
try_page:
        ld a,h
        cp resident_end / 256 + RESIDENT_PAGES + 1
        ret c
        ld l,3
        ld a,JP_OPCODE
        cp (hl)
        ld l,0
        jr nz,lower_page
        cp (hl)
        ret z
lower_page:
        dec h
        djnz try_page
        ret

; Copies the resident part, and corrects the bytes that its map marks.
; In and out: A = the page to copy it to.
relocate:
        push af
        push ix
        ld d,a
        ld e,0
        dec a
        ld (displacement),a
        ld hl,resident + PRL_CODE_AT
        ld bc,(resident + PRL_SIZE_AT)
        push hl
        pop ix
        add ix,bc
        dec ix
next_byte:
        ld a,e
        and 7
        jr nz,same_map_byte
        inc ix
same_map_byte:
        ld a,(displacement)
        rlc (ix+0)
        jr c,marked
        xor a
marked: add a,(hl)
        ld (de),a
        inc de
        cpi                     ; counts HL up and BC down
        jp pe,next_byte
        pop ix
        pop af
        ret

displacement:    db 0
too_old:         db "Requires CP/M Version 2.0 or later$"
already_present: db "Xsub Already Present$"
no_ccp:          db "Xsub Cannot Find The CCP$"

resident:
        incbin "resident.prl"
resident_end:
