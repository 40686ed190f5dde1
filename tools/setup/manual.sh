#!/bin/sh
# manual.sh PROGRAM: prints the manual page. It is made from --help, so the two cannot disagree.
set -eu
program=$1

help_of() {
    echo .nf
    "$program" "$@" --help | sed 's/\\/\\e/g; s/-/\\-/g; s/'"'"'/\\(aq/g; s/`/\\(ga/g; s/^/\\\&/'
    echo .fi
}

cat <<END
.TH COBRA80 1 "" "$("$program" --version)"
.SH NAME
cobra80 \\- a CoBra microcomputer that boots any CP/M disk, and a workbench for disk images
.SH THE MACHINE
$(help_of)
.SH ONE PROGRAM
$(help_of exec)
.SH DISK IMAGES
$(help_of disk)
END
for command in $("$program" disk --help | sed -n 's/^  \([a-z]*\)  .*/\1/p'); do
    echo ".SS cobra80 disk $command"
    help_of disk "$command"
done
cat <<'END'
.SH EXIT STATUS
0 for success; 1 for a failure, or for faults or differences found; 2 for bad usage.
.SH FILES
.TP
.I $XDG_DATA_HOME/cobra80/system.imd
Your own system disk, made on first use. The folder is
.I ~/.local/share/cobra80
by default.
.SH SEE ALSO
F1 in the window, HELP at the CP/M prompt, and the manual in
.I share/doc/cobra80
under the prefix that cobra80 is installed in.
END
