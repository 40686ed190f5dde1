; One command of the 8272. See fdc.h. A data byte must be taken within 94 T-states.

        .module fdc

MAIN_STATUS     = 0xF5
DATA            = 0xFD
CTC_0           = 0xE3
CTC_1           = 0xEB
CTC_2           = 0xF3
CTC_STOP        = 0x03
TO_CPU          = 0x40
SETTLING_LOOPS  = 4             ; the status takes 12 us to follow a byte

        .area _CODE
; In: A = the command's length, DE = data. Out: DE = the end of the data.
_fdc_run::
        ld b,a
        ld a,i
        push af                 ; P/V = whether interrupts are on
        di
        ld a,#CTC_STOP          ; or the byte counters would interrupt, and end the transfer
        out (CTC_0),a
        out (CTC_1),a
        out (CTC_2),a
        ld c,#DATA
        ld hl,#_fdc_bytes
send:   call settled_status
        outi
        jr nz,send

        ex de,hl
        call settle
        jr execute
read:   ini
execute:
        in a,(MAIN_STATUS)
        add a,a
        jp nc,execute
        add a,a                 ; the carry is the direction, and the sign the execution phase
        jp p,results
        jr c,read
        outi
        jr execute

results:
        ex de,hl
        ld hl,#_fdc_bytes
receive:
        call settled_status
        and #TO_CPU<<1
        jr z,done
        ini
        jr receive
done:   pop af
        ret po
        ei
        ret

; Waits until the data register is ready. Out: A = the main status, shifted left once.
settled_status:
        call settle
1$:     in a,(MAIN_STATUS)
        add a,a
        jr nc,1$
        ret

settle: ld a,#SETTLING_LOOPS
1$:     dec a
        jr nz,1$
        ret

        .area _DATA
_fdc_bytes::
        .ds 9
