; XSUB's resident part. It answers the BDOS's line input from A:$$$.SUB, and takes over the warm
; boot, which would remove it. It leaves at the first line input that the file cannot answer.

        include "xsub.inc"

CCP_CLEAR_ENTRY equ 3           ; starts the CCP without running what is in its buffer
RECORD_SIZE     equ 128
FCB_EXTENT      equ 12
FCB_MODULE      equ 14
FCB_COUNT       equ 15
FCB_RECORD      equ 32
FCB_SIZE        equ 33
STACK_SIZE      equ 32

origin: dw SIGNATURE
        ds ENTRY_AT - 2
entry:  jp intercept

; In: DE = the start of the CCP.
install:
        ld (ccp),de
        ld hl,(BDOS+1)
        ld (real_bdos+1),hl
        ld hl,(WARM_BOOT+1)
        ld (boot_entry),hl
        ld de,restart
        call swap_boot_jump
        ld (real_boot),de
        jr protect
        ds install + STACK_SIZE - $
stack:                          ; over the code above, which runs once

protect:
        ld hl,entry
        ld (BDOS+1),hl
        ret

; The jump table is patched, not page zero, so that programs can still find the BIOS.
; In: DE = the new target of its warm boot entry. Out: DE = the old one.
swap_boot_jump:
        ld hl,(boot_entry)
        inc hl
        ld a,(hl)
        ld (hl),e
        ld e,a
        inc hl
        ld a,(hl)
        ld (hl),d
        ld d,a
        ret

remove: xor a
        ld (origin),a
        ld de,(real_boot)
        call swap_boot_jump
        ld hl,(BDOS+1)          ; a debugger that has lowered this still calls `entry`
        ld de,entry
        or a
        sbc hl,de
        ret nz
        ld hl,(real_bdos+1)
        ld (BDOS+1),hl
        ret

restart:
        ld sp,stack
        ld a,JP_OPCODE
        ld (WARM_BOOT),a
        ld (BDOS),a
        ld hl,(boot_entry)
        ld (WARM_BOOT+1),hl
        ld hl,(ccp)
        cp (hl)
        jr z,ccp_is_whole
        call remove
        jp WARM_BOOT
ccp_is_whole:
        call protect
        ld de,active
        ld c,PRINT_STRING
        call real_bdos
        ld a,(LOGIN_BYTE)
        ld c,a
        ld hl,(ccp)
        ld l,CCP_CLEAR_ENTRY
        jp (hl)

intercept:
        ld a,(origin)
        or a
        jr z,real_bdos
        ld a,c
        cp READ_LINE
        jr z,read_line
        ld hl,DEFAULT_BUFFER
        cp RESET_DISKS
        jr z,note_dma
        cp SET_DMA
        jr nz,real_bdos
        ld h,d
        ld l,e
note_dma:
        ld (dma),hl
real_bdos:
        jp 0

; In: DE = the caller's buffer.
read_line:
        ld (caller_stack),sp
        ld sp,stack
        push de
        call take_command
        jr z,answer
        call remove
        pop de
        ld c,READ_LINE
        ld sp,(caller_stack)
        jr real_bdos

answer: pop hl
        ld de,record
        ld a,(de)
        cp (hl)
        jr c,it_fits
        ld a,(hl)
it_fits:
        inc hl
        ld (hl),a
        ld b,a
        inc b
        jr count_character
copy_character:
        inc de
        inc hl
        ld a,(de)
        ld (hl),a
        push bc
        push de
        push hl
        ld e,a
        ld c,CONSOLE_OUTPUT
        call real_bdos
        pop hl
        pop de
        pop bc
count_character:
        djnz copy_character
        ld de,line_end
        ld c,PRINT_STRING
        ld sp,(caller_stack)
        jr real_bdos

; Reads the file's last record into `record`, and cuts it off. Out: Z if there was one.
take_command:
        ld de,record
        ld c,SET_DMA
        call real_bdos
        call read_last_record
        push af
        ld de,(dma)
        ld c,SET_DMA
        call real_bdos
        pop af
        ret

read_last_record:
        xor a
        ld (fcb+FCB_EXTENT),a
        ld c,OPEN_FILE
        call file_call
        add a,a                 ; FFh sets the carry
        ret c
        ld a,(fcb+FCB_COUNT)
        sub 1
        ret c
        ld (fcb+FCB_RECORD),a
        ld c,READ_RECORD
        call file_call
        or a
        ret nz
        ld (fcb+FCB_MODULE),a   ; marks the file as changed, so that closing writes its count
        ld hl,fcb+FCB_COUNT
        dec (hl)
        ld c,CLOSE_FILE
        call file_call
        and 80h
        ret

file_call:
        ld de,fcb
        jp real_bdos

active:   db CR,LF,"(xsub active)$"
line_end: db CR,LF,"$"
dma:      dw DEFAULT_BUFFER
fcb:      db 1,"$$$     SUB"

; The rest is not in the file.
ccp          equ fcb + FCB_SIZE
boot_entry   equ ccp + 2
real_boot    equ boot_entry + 2
caller_stack equ real_boot + 2
record       equ caller_stack + 2

        if record + RECORD_SIZE - origin > RESIDENT_PAGES * 256
        .error the resident part has outgrown its pages
        endif
