; The head of the CCP, which other programs know: a command put in the line here runs when the CCP
; is entered by its first jump.

LINE_SIZE       equ 127

; In: C = user * 16 + drive
        jp cold_start
        jp warm_start

line_buffer:    db LINE_SIZE
line_length:    db 0
line:           ds LINE_SIZE + 1        ; ends with 0
cursor:         dw line                 ; how far the line has been parsed
