; A driver for the 8272. It polls, and ends each read with EOT; the CTC only tells it of a seek's end.

; The 64K board's original keeps the first, the density and the directory's track at these addresses.
VECTORS         equ 0F000h
drive           equ 0F00Dh
result          equ 0F010h      ; seven bytes
density         equ 0F020h      ; 0 for FM, or MFM
directory_track equ 0F021h
head_track      equ 0F022h

RESULT_ST1      equ result + 1
RESULT_SECTOR   equ result + 5

SPECIFY         equ 03h
SENSE_DRIVE     equ 04h
READ_DATA       equ 06h
RECALIBRATE     equ 07h
SENSE_INTERRUPT equ 08h
READ_ID         equ 0Ah
SEEK            equ 0Fh
MFM             equ 40h

STATUS_EXECUTING equ 20h
ST0_SEEK_END    equ 20h
ST0_FAILED      equ 0C0h
ST1_END_OF_TRACK equ 80h
ST3_READY       equ 20h
DRIVES          equ 4
TRIES           equ 10
BOOT_TIMINGS    equ 0BF17h      ; for Specify: 5 ms steps, 22 ms to load, no DMA
CTC_COUNT_EDGES equ 57h         ; count rising edges, with no interrupt
CTC_COUNTS      equ 7Fh         ; the same, in the words of the original ROMs
CTC_INTERRUPTS  equ 0FFh        ; and with an interrupt

; Takes the first ready drive, and moves its head to track 0.
open_drive:
        call clear_message
        call take_result        ; of any command that was cut short
        ld de,BOOT_TIMINGS
        call set_timings
        xor a
try_drive:
        ld (drive),a
        ld a,SENSE_DRIVE
        call start_command
        call take_result
        and ST3_READY
        jr nz,found_drive
        ld a,(drive)
        inc a
        cp DRIVES
        jr nz,try_drive
        ld hl,no_disk_text
        jp fail
found_drive:
        call recalibrate        ; twice, as each gives up after 77 steps
recalibrate:
        xor a
        ld (head_track),a
        ld a,RECALIBRATE
        call start_seek
        jr finish_seek

; In: A = track. Keeps DE and HL.
move_head:
        ld b,a
        ld a,(head_track)
        cp b
        ret z
        ld a,b
        ld (head_track),a
        ld a,SEEK
        call start_seek
        ld a,b
        call send
finish_seek:
        in a,(PORT_CTC0)
        or a
        jr z,finish_seek
sense_seek:
        ld a,SENSE_INTERRUPT
        call send
        call take_result
        and ST0_SEEK_END
        jr z,sense_seek
        ret

; In: D and E = the two bytes of Specify.
set_timings:
        ld a,SPECIFY
        call send
        ld a,d
        call send
        ld a,e
        jr send

; In: A = command. Channel 0 reads 0 until the 8272 interrupts.
start_seek:
        push af
        ld a,CTC_COUNT_EDGES
        out (PORT_CTC0),a
        xor a
        out (PORT_CTC0),a
        pop af

; In: A = command. Sends it and the drive's number.
start_command:
        call send
        ld a,(drive)

; In: A = byte, which is kept.
send:   push af
send_wait:
        in a,(PORT_STATUS)
        add a,a
        jr nc,send_wait
        pop af
        out (PORT_DATA),a
        ret

; Reads all the result bytes. Out: A = the first. Keeps BC, DE and HL.
take_result:
        push hl
        ld hl,result
result_wait:
        in a,(PORT_STATUS)
        add a,a
        jr nc,result_wait
        jp p,result_done
        in a,(PORT_DATA)
        ld (hl),a
        inc hl
        jr result_wait
result_done:
        pop hl
        ld a,(result)
        ret

; In: A = the density to try first. Finds that of the track under the head.
find_density:
        ld (density),a
        call next_id
        ret z
        ld a,(density)
        xor MFM
        ld (density),a
        call next_id
        ret z
        ld hl,blank_text
        jp fail

; Out: Z if an ID was read. Keeps BC, DE and HL.
next_id:
        ld a,(density)
        or READ_ID
        call start_command
        call take_result
        and ST0_FAILED
        ret

; In: D = track, E = sector, HL = where to put it. Out: Z and HL past it, or NZ. Keeps DE.
read_sector:
        ld a,d
        call move_head
        ld b,TRIES
read_again:
        push bc
        push hl
        call try_sector
        pop bc
        jr z,read_done
        ld h,b
        ld l,c
        pop bc
        djnz read_again
        ret
read_done:
        pop bc
        ret

try_sector:
        ld a,(density)
        ld c,a
        or READ_DATA
        call start_command
        ld a,d
        call send
        xor a                   ; side
        call send
        ld a,e
        call send
        ld a,c
        rlca
        rlca
        rlca                    ; the size code: 0 in FM, 2 in MFM
        call send
        ld a,e                  ; the last sector is this one
        call send
        ld a,7                  ; gap
        call send
        ld a,128                ; the length, if the size code is 0
        call send
        ld c,PORT_DATA
data_wait:
        in a,(PORT_STATUS)
        add a,a
        jp nc,data_wait
        and STATUS_EXECUTING * 2
        jr z,data_done
        ini
        jp data_wait
data_done:
        call take_result
        ld a,(RESULT_ST1)
        cp ST1_END_OF_TRACK
        ret

; Leaves the CTC as the original ROMs do: each edge of INT interrupts, and TC ends a sector.
; In: HL = the vectors, D = the control word of channel 2.
arm_ctc:
        ld a,h
        ld i,a
        im 2
        ld c,PORT_CTC0
        out (c),l
        ld hl,CTC_INTERRUPTS * 256 + 1
        call set_channel
        ld hl,CTC_COUNTS * 256 + 128
        ld e,1
        ld a,(density)
        or a
        jr z,set_byte_count
        ld l,0                  ; 256, twice
        inc e
set_byte_count:
        ld c,PORT_CTC1
        call set_channel
        ex de,hl
        ld c,PORT_CTC2

; In: C = port, H = control word, L = constant.
set_channel:
        out (c),h
        out (c),l
        ret

no_disk_text:
        db "NO DISK IN ANY DRIVE",0
blank_text:
        db "THE DISK IS NOT FORMATTED",0
