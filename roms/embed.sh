#!/bin/sh
# embed.sh LIST FILE...: prints C that defines LIST, an array of rom_t, with those files in it.
set -eu
list=$1
shift
echo '#include "roms/roms.h"'
n=0
for file; do
    echo "static const uint8_t file${n}[] = {"
    od -An -v -tu1 "$file" | sed 's/[0-9][0-9]*/&,/g'
    echo '0};'
    n=$((n + 1))
done
echo "const rom_t ${list}[] = {"
n=0
for file; do
    echo "{\"${file##*/}\", file$n, sizeof file$n - 1},"
    n=$((n + 1))
done
echo '{NULL, NULL, 0}};'
