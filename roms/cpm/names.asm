; Constants that the CCP and the BDOS share.

; The least that each stack may have. Each also gets what the code leaves over.
CCP_STACK_SIZE  equ 32
BDOS_STACK_SIZE equ 96                  ; the BIOS and interrupts use it too

; Page zero
WARM_BOOT       equ 0000h
IOBYTE          equ 0003h
USER_AND_DRIVE  equ 0004h               ; the CCP's user * 16 + its drive
BDOS_CALL       equ 0005h
TPA_END_PAGE    equ 0007h
FIRST_FCB       equ 005Ch
SECOND_FCB      equ 006Ch
DEFAULT_DMA     equ 0080h
TPA             equ 0100h

; Characters
CTRL_C          equ 03h
CTRL_E          equ 05h
BACKSPACE       equ 08h
TAB             equ 09h
LF              equ 0Ah
CR              equ 0Dh
CTRL_P          equ 10h
CTRL_R          equ 12h
CTRL_S          equ 13h
CTRL_U          equ 15h
CTRL_X          equ 18h
END_OF_TEXT     equ 1Ah
ESCAPE          equ 1Bh
RUBOUT          equ 7Fh

; A file control block. A directory entry is its first 32 bytes, with the user for the drive.
FCB_NAME        equ 1
FCB_TYPE        equ 9
FCB_READ_ONLY   equ 9                   ; in bit 7
FCB_SYSTEM      equ 10                  ; in bit 7
FCB_EX          equ 12                  ; the 16K extent, 0-31
FCB_S1          equ 13
FCB_S2          equ 14                  ; the 512K module, 0-15, and the flag below
FCB_RC          equ 15                  ; how many records the extent has
FCB_MAP         equ 16                  ; 16 block numbers of 8 bits, or 8 of 16
FCB_CR          equ 32                  ; the next record within the extent
FCB_SIZE        equ 33                  ; without the random record, whose three bytes follow CR

S2_CLEAN        equ 7                   ; this bit is set while closing has nothing to record

NAME_LENGTH     equ 8
TYPE_LENGTH     equ 3
MAP_SIZE        equ 16
ENTRY_SIZE      equ 32
FREE_ENTRY      equ 0E5h
RECORD_SIZE     equ 128
EXTENT_RECORDS  equ 128
EXTENT_MASK     equ 1Fh
MODULE_MASK     equ 0Fh

; BDOS functions
F_READ_KEY      equ 1
F_WRITE         equ 2
F_READ_LINE     equ 10
F_KEY_STATUS    equ 11
F_RESET         equ 13
F_SELECT        equ 14
F_OPEN          equ 15
F_CLOSE         equ 16
F_SEARCH_FIRST  equ 17
F_SEARCH_NEXT   equ 18
F_DELETE        equ 19
F_READ_NEXT     equ 20
F_WRITE_NEXT    equ 21
F_MAKE          equ 22
F_RENAME        equ 23
F_DEFAULT_DRIVE equ 25
F_SET_DMA       equ 26
F_USER          equ 32
F_ERROR_MODE    equ 45
F_FLUSH         equ 48
F_CONSOLE_MODE  equ 109
F_DELIMITER     equ 110
F_COPY_BYTES    equ 124
F_SEEK_COMMAND  equ 240                 ; answered by our BIOS: see bios/bdos_hook.h

FAILED          equ 0FFh
ASK             equ 0FFh                ; as an argument: get the setting instead of changing it

; Personal CP/M's error modes
ERRORS_FATAL    equ 0
ERRORS_SHOWN    equ 0FEh
ERRORS_RETURNED equ 0FFh
