; Primes by the sieve of Eratosthenes: short loops over memory, in 8080 instructions.

ROUNDS  equ     500
        include "common.inc"

size    equ     8192                    ; a flag for each odd number from 3

work:   ld      hl,data
fill:   ld      (hl),1
        inc     hl
        ld      a,h
        cp      high (data+size)
        jp      nz,fill
        ld      hl,data
        ld      de,3
next:   ld      a,(hl)
        or      a
        call    nz,strike
        inc     de
        inc     de
        inc     hl
        ld      a,h
        cp      high (data+size)
        jp      nz,next
        ret

; In: DE, a prime, and HL, its flag. Keeps both.
strike: push    hl
        jp      step
clear:  ld      (hl),0
step:   add     hl,de
        ld      a,h
        cp      high (data+size)
        jp      c,clear
        call    record
        pop     hl
        ret
