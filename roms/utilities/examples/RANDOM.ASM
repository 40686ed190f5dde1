; RANDOM FILE: reads and writes numbered records, in any order.
; It makes the file if need be. At its prompt:
;	12W	writes a line of text to record 12 (0 to 65535)
;	12R	shows record 12
;	Q	closes the file and quits

bdos	equ	5
fcb	equ	5ch
number	equ	fcb+33	;the record number, in three bytes
buffer	equ	80h

conout	equ	2	;BDOS functions
print	equ	9
getline	equ	10
open	equ	15
close	equ	16
make	equ	22
read	equ	33
write	equ	40	;as 34, but fills each new block with zeros

	org	100h
	lxi	sp,stack
	lda	fcb+1
	cpi	' '
	jz	no$file
	mvi	c,open
	call	file
	inr	a	;0FFH means failure
	jnz	ready
	mvi	c,make
	call	file
	inr	a
	jnz	ready
no$file:
	lxi	d,cannot
	call	say
	jmp	0

ready:	lxi	d,prompt
	call	ask
	lxi	h,0
digit:	ldax	d	;HL = HL*10 + each digit
	inx	d
	sui	'0'
	cpi	10
	jnc	letter
	mov	b,h ! mov c,l
	dad	h ! dad h ! dad b ! dad h
	mov	c,a ! mvi b,0
	dad	b
	jmp	digit

letter:	adi	'0'
	ani	5fh	;upper case
	shld	number
	lxi	h,number+2
	mvi	m,0
	cpi	'R'
	jz	show
	cpi	'W'
	jz	store
	cpi	'Q'
	jnz	error
	mvi	c,close
	call	file
	inr	a
	jnz	0	;a warm boot
error:	lxi	d,again
	call	say
	jmp	ready

store:	lxi	d,data
	call	ask
	lxi	h,buffer
fill:	ldax	d	;the text, then zeros
	mov	m,a
	ora	a
	jz	$+4
	inx	d
	inr	l
	jnz	fill
	mvi	c,write
	call	file
	ora	a
	jnz	error
	jmp	ready

show:	mvi	c,read
	call	file
	ora	a	;not 0 if that part was never written
	jnz	error
	lxi	d,newline
	call	say
	lxi	h,buffer
next:	mov	a,m
	ani	7fh
	jz	ready
	mov	e,a
	mvi	c,conout
	push	h
	cpi	' '
	cnc	bdos
	pop	h
	inr	l
	jnz	next
	jmp	ready

; Prints the text at DE, reads a line, and points DE at it. A 0 ends it.
ask:	call	say
	lxi	d,line
	mvi	c,getline
	call	bdos
	lhld	length
	mvi	h,0
	lxi	d,text
	dad	d
	mvi	m,0
	ret

say:	mvi	c,print
	jmp	bdos

file:	lxi	d,fcb
	jmp	bdos

prompt:	db	13,10,'Next command? $'
data:	db	13,10,'Type data: $'
again:	db	13,10,'Error, try again.$'
cannot:	db	'Cannot make the file'
newline:
	db	13,10,'$'

line:	db	127	;the most that the BDOS may read
length:	ds	1
text:	ds	128
	ds	32
stack:
	end	100h
