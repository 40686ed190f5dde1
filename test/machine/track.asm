; Formats track 1 of drive 0 as 26 x 128 in FM, writes it and reads it back, through the ports alone.
; Bytes move on interrupts, and the CTC's chain ends each transfer, as in the CoBra's own software.

STATUS  equ 0F5h
DATA    equ 0FDh
SECTORS equ 26
RESULTS equ 0800h               ; eight bytes for each command
SOURCE  equ 1000h
COPY    equ 2000h
VECTOR  equ 9000h

        ld a,high VECTOR
        ld i,a
        im 2
        ld hl,wake
        ld (VECTOR),hl
        xor a
        out (0E3h),a
        ld a,0FFh
        out (0E3h),a
        ld a,1
        out (0E3h),a
        ld ix,RESULTS
        ei

        ld hl,specify_and_seek
        call send
        halt
        ld hl,sense
        call send
        call result

        ld hl,format
        ld de,4 * 256 + SECTORS
        call start
        ld hl,ids
        call write_bytes

        ld hl,write
        ld de,128 * 256 + SECTORS
        call start
        ld hl,SOURCE
        call write_bytes

        ld hl,read
        ld de,128 * 256 + SECTORS
        call start
        ld hl,COPY
read_byte:
        halt
        in a,(STATUS)
        and 20h
        jr z,read_done
        ini
        jr read_byte
read_done:
        call result
        out (0FFh),a
        jr $

wake:   ei
        reti

write_bytes:
        halt
        in a,(STATUS)
        and 20h
        jr z,result
        outi
        jr write_bytes

result: push ix
        pop hl
        ld de,8
        add ix,de
result_byte:
        in a,(STATUS)
        and 40h
        ret z
        ini
        jr result_byte

; Sends the command at HL, with TC after D x E bytes.
start:  ld a,7Fh
        out (0EBh),a
        ld a,d
        out (0EBh),a
        ld a,7Fh
        out (0F3h),a
        ld a,e
        out (0F3h),a
send:   ld b,(hl)
        inc hl
        ld c,DATA
send_byte:
        in a,(STATUS)
        rlca
        jr nc,send_byte
        outi
        jr nz,send_byte
        ret

specify_and_seek:
        db 6, 03h,0DFh,03h, 0Fh,0,1
sense:  db 1, 08h
format: db 6, 0Dh,0,0,SECTORS,1Bh,0E5h
write:  db 9, 05h,0,1,0,1,0,SECTORS,7,128
read:   db 9, 06h,0,1,0,1,0,SECTORS,7,128
ids:    rept SECTORS,number,1
        db 1,0,number,0
        endm
