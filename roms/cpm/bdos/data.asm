; The BDOS's variables.

caller_stack:           dw 0
result:                 dw 0

; The console
column:                 db 0
start_column:           db 0            ; where line input began; must follow `column`
outgoing:               db 0
measuring:              db 0
printer_echo:           db 0
held_key:               db 0

; The drives
user:                   db 0
dma:                    dw DEFAULT_DMA
default_drive:          db 0
logged_drives:          dw 0
read_only_drives:       dw 0            ; must follow logged_drives
drive:                  db 0            ; the one being worked on
drive_bit:              dw 0
selected_drive:         db NO_DRIVE     ; the same, once it is logged in and the copies below hold
dollar_found:           db 0
track:                  dw 0            ; the last one used, counted from the directory's
track_start:            dw 0            ; its first record

; Copies of its disk parameter header and disk parameter block
dph_address:            dw 0
dph:
dph_skew:               dw 0
dph_entries_used:       dw 0
                        dw 0, 0
dph_buffer:             dw 0
dph_dpb:                dw 0
dph_checksums:          dw 0
dph_allocation:         dw 0
dpb_track_records:      dw 0            ; SPT
dpb_block_shift:        db 0            ; BSH
dpb_block_mask:         db 0            ; BLM
dpb_extent_mask:        db 0            ; EXM
dpb_last_block:         dw 0            ; DSM
dpb_last_entry:         dw 0            ; DRM
dpb_directory_blocks:   dw 0            ; AL0 and AL1
dpb_checked_records:    dw 0            ; CKS
dpb_first_track:        dw 0            ; OFF

; The directory
entry_number:           dw 0
entry:                  dw 0
match_kind:             db 0
search_fcb:             dw FIRST_FCB

; The addresses of the caller's FCB and of its fields
fcb:                    dw 0
fcb_ex:                 dw 0
fcb_s2:                 dw 0
fcb_rc:                 dw 0
fcb_cr:                 dw 0
slot:                   dw 0

owner:                  db 0            ; the user whose entries the FCB matches
access:                 db 0

        if PERSONAL
caller_function:        dw 0
caller_argument:        dw 0
transfer:               dw 0
disk_stamps:            ds DRIVE_COUNT  ; each counts its drive's changes of disk
error_mode:             db ERRORS_FATAL
console_mode:           dw 0
delimiter:              dw '$'
        endif
