; What the two parts of XSUB share.

WARM_BOOT       equ 0000h
LOGIN_BYTE      equ 0004h
BDOS            equ 0005h
DEFAULT_BUFFER  equ 0080h
JP_OPCODE       equ 0C3h
CR              equ 0Dh
LF              equ 0Ah

CONSOLE_OUTPUT  equ 2
PRINT_STRING    equ 9
READ_LINE       equ 10
GET_VERSION     equ 12
RESET_DISKS     equ 13
OPEN_FILE       equ 15
CLOSE_FILE      equ 16
READ_RECORD     equ 20
SET_DMA         equ 26

; The resident part begins on a page boundary, with a signature and two jumps.
RESIDENT_PAGES  equ 2
SIGNATURE       equ 'x' + 256 * 's'
ENTRY_AT        equ 6           ; where a BDOS has its entry
INSTALL_AT      equ 9
