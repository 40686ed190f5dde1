; The cassette option: two headerless blocks of 8K fill bank 0, which then starts as a Spectrum ROM.
; Pulses are timed in turns of a loop of 50 T-states.

TAPE_FLAG       equ 0FEh
TAPE_BIT        equ 40h
TAPE_STRIPES    equ 05h         ; the border colours that alternate
PILOT_TURNS     equ 30          ; a pilot pulse has about 41, and a sync pulse 11
ONE_TURNS       equ 45          ; both pulses of a 0 have about 29, and of a 1 about 62

boot_tape:
        ld hl,play_text
        call show_message
        ld hl,BANK0_LOW
        call load_half
        ld hl,BANK0_HIGH
        call load_half
        jp start_bank0

; In: HL = where to put 8K. Blocks with another flag are passed over.
load_half:
        ld c,FE_CPM
await_pilot:
        ld a,7Fh
        in a,(PORT_FE)
        rrca                    ; SPACE
        jr nc,give_up_tape
        ld e,0                  ; 256 pulses
pilot_pulse:
        call time_long_pulse
        jr c,await_pilot
        dec e
        jr nz,pilot_pulse
await_sync:
        call time_long_pulse
        jr nc,await_sync
        call time_pulse
        call read_byte
        cp TAPE_FLAG
        jr nz,await_pilot
        ld d,a                  ; the checksum
        ld a,h
        add a,high HALF_BANK
        ld ixh,a
load_byte:
        call read_byte
        ld (hl),a
        xor d
        ld d,a
        inc hl
        ld a,h
        cp ixh
        jr nz,load_byte
        call read_byte
        xor d
        ret z
tape_error:
        ld hl,bad_tape_text
        jp fail
give_up_tape:
        ld hl,no_text
        jp fail

; Out: A = the byte. Keeps D and HL.
read_byte:
        ld e,1
read_bit:
        call time_pulse
        call nz,add_pulse
        jr z,tape_error
        ld a,ONE_TURNS
        cp b
        rl e
        jr nc,read_bit
        ld a,e
        ret

; Out: carry unless the next pulse is as long as the pilot's.
time_long_pulse:
        call time_pulse
        ld a,b
        cp PILOT_TURNS
        ret

; Waits for an edge. C holds the last level in bit 6, and the border in its low bits.
; Out: B = the turns that it took and NZ, or 0 and Z if none came.
time_pulse:
        ld b,0
add_pulse:
        inc b
        ret z
        ld a,7Fh
        in a,(PORT_FE)
        xor c
        and TAPE_BIT
        jr z,add_pulse
        ld a,c
        xor TAPE_BIT + TAPE_STRIPES
        ld c,a
        or FE_CPM
        out (PORT_FE),a
        ret

play_text:
        db "PLAY THE TAPE. SPACE GOES BACK",0
bad_tape_text:
        db "CANNOT READ THE TAPE"
no_text:
        db 0
