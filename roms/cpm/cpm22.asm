; CP/M 2.2

PERSONAL equ 0
        include "system.asm"
