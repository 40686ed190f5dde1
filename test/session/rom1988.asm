; A boot ROM that does only what is known of the 1988 one, and leaves the machine as that does: it
; moves every byte by interrupt, ends transfers with the CTC's terminal count, knows two geometries,
; trusts a disk's first byte, and follows one directory entry. Any failure starts it again.

PORT_C          equ 0FEh
PPI_CONTROL     equ 0DFh
CTC_0           equ 0E3h
CTC_1           equ 0EBh
CTC_2           equ 0F3h
FDC_STATUS      equ 0F5h
FDC_DATA        equ 0FDh
COUNTER         equ 57h             ; counts rising edges; its constant follows

DIRECTORY       equ 8000h
FILE            equ 8800h
STUB            equ 0E000h
VECTOR          equ 0F000h
DRIVE           equ 0F00Dh
DENSITY         equ 0F020h          ; 0, or the 8272's MFM bit
FIRST_TRACK     equ 0F021h

        org 0
start:  di
        ld a,80h
        ld r,a
        ld sp,0FFFDh
        ld a,92h
        out (PPI_CONTROL),a
menu:   ld a,78h                    ; four rows at once
        in a,(PORT_C)
        and 4
        jr nz,menu

        ld hl,ignore
        ld (VECTOR),hl
        ld a,high VECTOR
        ld i,a
        im 2
        xor a
        out (CTC_0),a
        ld a,COUNTER + 80h
        out (CTC_0),a
        ld a,1
        out (CTC_0),a
        ei
        ld a,03h                    ; Specify
        call send
        ld a,3Fh
        call send
        ld a,17h
        call send

        ld a,-1
probe:  inc a
        cp 4
        jr z,start
        ld (DRIVE),a
        ld a,04h                    ; Sense Drive Status
        call command
        call receive
        and 20h
        ld a,(DRIVE)
        jr z,probe
        ld a,07h                    ; Recalibrate
        call command
        call arrive

        ld a,0Ah                    ; Read ID, in FM
        call command
        call receive
        and 0C0h
        ld (DENSITY),a
        call drain

        xor a
        ld (FIRST_TRACK),a
        ld hl,DIRECTORY
        ld de,0
        call read
        ld a,(DIRECTORY)
        or a
        jr z,known
        cp 0E5h
        jr z,known
        ld a,2
        ld (FIRST_TRACK),a
known:  ld hl,DIRECTORY
        xor a
        call block
        ld a,1
        call block

        ld ix,DIRECTORY
        ld c,64
entry:  push ix
        pop hl
        ld de,name
        ld b,12
match:  ld a,(de)
        cp (hl)
        jr nz,other
        inc hl
        inc de
        djnz match
        ld hl,FILE
load:   ld a,(ix+16)
        or a
        jr z,launch
        call block
        inc ix
        jr load
other:  ld de,32
        add ix,de
        dec c
        jr nz,entry
        rst 0

launch: ld hl,mover
        ld de,STUB
        ld bc,name - mover
        ldir
        ld a,40h
        out (PORT_C),a
        ld hl,STUB
        xor a
        ld r,a
        jp (hl)
mover:  ld hl,FILE
        ld de,0100h
        ld bc,5000h
        ldir
        jp 0100h
name:   db 0,'SYS     COM'

; Reads the 1K block A to HL, which moves on.
block:  push hl
        ld l,a
        ld h,0
        add hl,hl
        ld b,2
        ld a,(DENSITY)
        or a
        jr nz,sized
        add hl,hl
        add hl,hl
        ld b,8
sized:  ex de,hl
        pop hl
sector: push bc
        push de
        call read
        pop de
        pop bc
        inc de
        djnz sector
        ret

; Reads logical sector DE to HL, which moves on. ST0 lands one byte behind it.
read:   push hl
        ld hl,skew26
        ld bc,-26
        ld a,(DENSITY)
        or a
        jr z,place
        ld hl,skew10
        ld c,-10
place:  ex de,hl
        ld a,(FIRST_TRACK)
        dec a
divide: inc a
        add hl,bc
        jr c,divide
        sbc hl,bc
        add hl,de
        ld d,a
        ld e,(hl)
        pop hl
        ld a,0Fh                    ; Seek
        call command
        ld a,d
        call send
        call arrive

        ld bc,128 * 256 + 1
        ld a,(DENSITY)
        or a
        jr z,count
        ld bc,2
count:  ld a,COUNTER
        out (CTC_1),a
        out (CTC_2),a
        ld a,b
        out (CTC_1),a
        ld a,c
        out (CTC_2),a
        push hl
        ld hl,take
        ld (VECTOR),hl
        pop hl
        ld a,(DENSITY)
        or 06h                      ; Read Data
        call command
        ld a,d
        call send
        xor a
        call send
        ld a,e
        call send
        ld a,c
        and 2
        call send
        ld a,26
        call send
        ld a,7
        call send
        ld a,80h
        call send
        ld c,FDC_DATA
moving: halt
        in a,(FDC_STATUS)
        and 20h
        jr nz,moving
        ld de,ignore
        ld a,200                    ; about 3,300 T-states for the result's interrupt
linger: dec a
        jr nz,linger
        ld (VECTOR),de
        dec hl
        ld a,(hl)
        and 0C0h
        jp nz,start

drain:  ld b,6
rest:   call receive
        djnz rest
        ret

arrive: halt
        ld a,08h                    ; Sense Interrupt Status
        call send
        call receive

receive: in a,(FDC_STATUS)
        cp 0C0h
        jr c,receive
        in a,(FDC_DATA)
        ret

; Sends the opcode in A, and the drive.
command: call send
        ld a,(DRIVE)
send:   push af
ready:  in a,(FDC_STATUS)
        rla
        jr nc,ready
        pop af
        out (FDC_DATA),a
        ret

take:   ini
ignore: ei
        reti

skew26: db 1,7,13,19,25,5,11,17,23,3,9,15,21,2,8,14,20,26,6,12,18,24,4,10,16,22
skew10: db 1,4,7,10,3,6,9,2,5,8
