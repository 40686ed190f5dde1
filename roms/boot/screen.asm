; The title screen and the message under it.

SCREEN          equ 0C000h
ATTRIBUTES      equ 0D800h
SCREEN_SIZE     equ 1B00h
NEW_LINE        equ 10

; Places are given as a row in the high byte and a column in the low.
EMBLEM_PLACE    equ 1 * 256 + 10
NAME_PLACE      equ 14 * 256 + 9
MENU_PLACE      equ 17 * 256 + 2
MESSAGE_ROW     equ 20
MESSAGE_ROWS    equ 2

EMBLEM_COLOUR   equ 44h
NAME_COLOUR     equ 46h
MENU_COLOUR     equ 07h
MESSAGE_COLOUR  equ 42h

draw_title:
        ld hl,SCREEN
        ld de,SCREEN + 1
        ld bc,SCREEN_SIZE - 1
        ld (hl),l
        ldir
        call draw_emblem
        ld hl,name_text
        ld de,NAME_PLACE
        ld c,NAME_COLOUR
        call print
        ld hl,menu_text
        ld de,MENU_PLACE
        ld c,MENU_COLOUR
        jr print

; Black ink hides it.
clear_message:
        ld hl,ATTRIBUTES + MESSAGE_ROW * 32
        ld b,MESSAGE_ROWS * 32
hide_cell:
        ld (hl),0
        inc hl
        djnz hide_cell
        ret

; In: HL = text.
show_message:
        push hl
        call clear_message
        pop hl
        ld de,MESSAGE_ROW * 256
        ld c,MESSAGE_COLOUR

; In: HL = text that ends with 0, DE = place, C = colour.
print:  ld a,(hl)
        inc hl
        or a
        ret z
        cp NEW_LINE
        jr nz,print_character
        inc d
        ld e,0
        jr print
print_character:
        push hl
        push de
        push bc
        call draw_glyph
        pop bc
        pop de
        pop hl
        inc e
        jr print

; In: A = character, DE = place, C = colour. One that has no glyph is drawn as the blank at the end.
draw_glyph:
        ld hl,glyphs
find_glyph:
        ld b,(hl)
        inc hl
        cp b
        jr z,found_glyph
        inc b
        jr z,found_glyph
        ld b,GLYPH_HEIGHT
skip_glyph:
        inc hl
        djnz skip_glyph
        jr find_glyph
found_glyph:
        call colour_cell
        ld b,GLYPH_HEIGHT
copy_glyph:
        ld a,(hl)
        ld (de),a
        inc hl
        inc d
        djnz copy_glyph
        ret

; In: DE = place, C = colour. Out: DE = the address of the cell's top line. Keeps BC and HL.
colour_cell:
        ld a,d
        rrca
        rrca
        rrca
        push af
        and 0E0h
        or e
        ld e,a
        pop af
        push de
        and 3
        or high ATTRIBUTES
        ld d,a
        ld a,c
        ld (de),a
        pop de
        ld a,d
        and 18h
        or high SCREEN
        ld d,a
        ret

; Each bit of the emblem is four dots by four, so two of its rows make a row of cells.
draw_emblem:
        ld hl,emblem
        ld de,EMBLEM_PLACE
emblem_row:
        push de
emblem_byte:
        ld b,(hl)
        inc hl
        inc hl
        inc hl
        ld c,(hl)
        dec hl
        dec hl
emblem_cell:
        call draw_emblem_cell
        inc e
        ld a,e
        sub low EMBLEM_PLACE
        cp EMBLEM_CELLS
        jr z,emblem_row_done
        and 3
        jr nz,emblem_cell
        jr emblem_byte
emblem_row_done:
        inc hl
        inc hl
        inc hl
        pop de
        inc d
        ld a,d
        cp (high EMBLEM_PLACE) + EMBLEM_CELLS
        jr nz,emblem_row
        ret

; In: DE = place; the top two bits of B and of C are the cell's halves, and are shifted out.
draw_emblem_cell:
        push de
        push bc
        ld c,EMBLEM_COLOUR
        call colour_cell
        pop bc
        call draw_half_cell
        call draw_half_cell
        pop de
        ret

; In: DE = screen address, which moves down four lines. Shifts two bits out of B, and swaps B and C.
draw_half_cell:
        push hl
        sla b
        sbc a,a
        and 0F0h
        ld l,a
        sla b
        sbc a,a
        and 0Fh
        or l
        rept 4
        ld (de),a
        inc d
        endm
        ld a,b
        ld b,c
        ld c,a
        pop hl
        ret

name_text:
        if BOARD = 64
        db "C O B R A  64K",0
        else
        db "C O B R A  80K",0
        endif
menu_text:
        db "D:DISK  B:BASIC  C:CASSETTE",0
