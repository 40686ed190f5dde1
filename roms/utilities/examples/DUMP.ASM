; DUMP FILE: shows a file in hexadecimal, as DUMP.COM does.
; It leaves the CCP whole, and so returns to it without a warm boot.

bdos	equ	5
fcb	equ	5ch
buffer	equ	80h	;where the BDOS puts each record

conin	equ	1	;BDOS functions
conout	equ	2
print	equ	9
status	equ	11
open	equ	15
read	equ	20

	org	100h
	lxi	h,0
	dad	sp
	shld	ccp$sp
	lxi	sp,stack
	lxi	d,fcb
	mvi	c,open
	call	bdos
	inr	a	;0FFH means failure
	jnz	record
	lxi	d,no$file
	mvi	c,print
	call	bdos
	jmp	finish

record:	lxi	d,fcb
	mvi	c,read
	call	bdos
	ora	a
	jnz	finish
	lxi	h,buffer

row:	mvi	c,status	;a key stops the dump
	call	system
	ora	a
	jnz	stop
	call	newline
	push	h
	lhld	offset
	mov	a,h
	call	hex
	mov	a,l
	call	hex
	lxi	d,16
	dad	d
	shld	offset
	pop	h

byte:	mvi	a,' '
	call	char
	mov	a,m
	call	hex
	inr	l	;0 after the record's last byte
	jz	record
	mov	a,l
	ani	15
	jnz	byte
	jmp	row

stop:	mvi	c,conin
	call	bdos
finish:	call	newline
	lhld	ccp$sp
	sphl
	ret

; These print A, and keep HL.
hex:	push	psw
	rrc ! rrc ! rrc ! rrc
	call	digit
	pop	psw
digit:	ani	15
	adi	'0'
	cpi	'9'+1
	jc	char
	adi	'A'-'9'-1
char:	mov	e,a
	mvi	c,conout
system:	push	h	;the BDOS keeps no register
	call	bdos
	pop	h
	ret

newline:
	mvi	a,13
	call	char
	mvi	a,10
	jmp	char

no$file:
	db	13,10,'NO INPUT FILE PRESENT ON DISK$'
offset:	dw	0
ccp$sp:	ds	2
	ds	32
stack:
	end	100h
