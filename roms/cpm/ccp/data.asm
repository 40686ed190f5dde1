; The CCP's variables.

word_start:     dw line                 ; the word last parsed, for error messages
current_drive:  db 0
named_drive:    db 0                    ; that of the name last parsed: 0 for none, 1 for A
submitting:     db 0                    ; not 0 while commands may come from $$$.SUB
        if ! PERSONAL
submit_stack:   dw 0
        endif

file:           ds FCB_SIZE

submit_file:    db 1, "$$$     SUB"
                ds FCB_SIZE - FCB_EX
