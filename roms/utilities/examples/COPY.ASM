; COPY OLD NEW: copies a file, a record at a time.
; To try it: ASM COPY, LOAD COPY, COPY COPY.ASM MINE.ASM

bdos	equ	5
old	equ	5ch	;the CCP puts the first name here
second	equ	6ch	;and the second here, inside that FCB

print	equ	9	;BDOS functions
open	equ	15
close	equ	16
delete	equ	19
read	equ	20
write	equ	21
make	equ	22

	org	100h
	lxi	sp,stack
	lxi	h,second	;opening OLD will overwrite this
	lxi	d,new
	mvi	b,12
move:	mov	a,m
	stax	d
	cpi	'?'	;a wildcard would delete many files
	jz	usage
	inx	h
	inx	d
	dcr	b
	jnz	move
	lda	new+1
	cpi	' '
	jz	usage

	lxi	d,old
	mvi	c,open
	call	bdos
	inr	a	;0FFH means failure
	lxi	d,no$file
	jz	finish

; NEW must not exist, for it might be OLD under another drive name.
	lxi	d,new
	mvi	c,open
	call	bdos
	inr	a
	lxi	d,exists
	jnz	finish
	lxi	d,new
	mvi	c,make
	call	bdos
	inr	a
	lxi	d,no$entry
	jz	finish

; Each record passes through the default buffer at 80H.
next:	lxi	d,old
	mvi	c,read
	call	bdos
	ora	a
	jnz	all$read
	lxi	d,new
	mvi	c,write
	call	bdos
	ora	a
	jz	next

full:	lxi	d,new	;half a copy is no use
	mvi	c,delete
	call	bdos
	lxi	d,no$room
	jmp	finish

all$read:
	lxi	d,new	;only closing makes the data permanent
	mvi	c,close
	call	bdos
	inr	a
	jz	full
	lxi	d,done
	jmp	finish

usage:	lxi	d,how
finish:	mvi	c,print
	call	bdos
	jmp	0	;a warm boot

how:	db	'Usage: COPY OLD NEW$'
no$file:
	db	'No source file$'
exists:	db	'The new file already exists$'
no$entry:
	db	'No directory space$'
no$room:
	db	'Out of disk space$'
done:	db	'Copy complete$'

new:	dw	0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0
	ds	32
stack:
	end	100h
