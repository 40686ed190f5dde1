; TERMINAL: joins the console to the serial line. CTRL/E ends it.
; It needs Personal CP/M, where functions 7 and 8 tell whether the line
; is ready, so that it never has to wait for one side.

bdos	equ	5
escape	equ	5	;CTRL/E

auxin	equ	3	;BDOS functions
auxout	equ	4
direct	equ	6
in$ready equ	7
out$ready equ	8
print	equ	9
version	equ	12

	org	100h
	lxi	sp,stack
	mvi	c,version
	call	bdos
	cpi	28h
	lxi	d,too$old
	jc	finish
	lxi	d,hello
	mvi	c,print
	call	bdos

loop:	call	receive
	mvi	e,0ffh	;a key, or 0, with no echo
	mvi	c,direct
	call	bdos
	ora	a
	jz	loop
	cpi	escape
	lxi	d,goodbye
	jz	finish
	sta	key

send:	call	receive	;go on listening while the line is busy
	mvi	c,out$ready
	call	bdos
	ora	a
	jz	send
	lda	key
	mov	e,a
	mvi	c,auxout
	call	bdos
	jmp	loop

finish:	mvi	c,print
	call	bdos
	jmp	0	;a warm boot

; Shows a character from the line, if one has come.
receive:
	mvi	c,in$ready
	call	bdos
	ora	a
	rz
	mvi	c,auxin
	call	bdos
	ani	7fh	;function 6 takes high values as requests
	cpi	1ah	;a reader that has run out gives CTRL/Z
	rz
	mov	e,a
	mvi	c,direct
	jmp	bdos

too$old:
	db	'TERMINAL needs Personal CP/M$'
hello:	db	'Connected. CTRL/E ends.',13,10,'$'
goodbye:
	db	13,10,'Disconnected$'
key:	ds	1
	ds	32
stack:
	end	100h
