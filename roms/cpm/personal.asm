; Personal CP/M

PERSONAL equ 1
        include "system.asm"
