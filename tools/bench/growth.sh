#!/bin/sh
# growth.sh COBRA80 TEXT FOLDER SCALE: fills FOLDER with a disk of SCALE times 260K in each
# container, about three quarters full of TEXT, and with a host folder of SCALE times 100 files.
set -eu
cobra80=$1 text=$2 folder=$3 scale=$4
rm -rf "$folder"
mkdir -p "$folder/files" "$folder/host"

cat >"$folder/diskdefs" <<END
diskdef grown
  seclen 1024
  tracks $((20 * scale))
  sectrk 13
  blocksize 2048
  maxdir 256
  boottrk 0
end
END
for number in $(seq $((8 * scale))); do
    sed "s/STEP/S$number/" "$text" >"$folder/files/f$number.asm"
done
for number in $(seq $((100 * scale))); do
    echo "$number" >"$folder/host/f$number.txt"
done

named="--diskdefs $folder/diskdefs --format grown"
# shellcheck disable=SC2086
for type in imd dsk img; do
    "$cobra80" disk new $named "$folder/disk.$type"
    "$cobra80" disk put $named "$folder/disk.$type" "$folder"/files/*
done >/dev/null

printf '%s\n' '[grown]' "cylinders=$((20 * scale))" heads=1 sectors=13 secbase=1 secsize=1024 \
    datarate=HD >"$folder/.libdskrc"
HOME=$folder dsktrans -format grown -itype raw -otype tele "$folder/disk.img" "$folder/disk.td0" \
    >/dev/null 2>&1
gzip -c "$folder/disk.imd" >"$folder/disk.gz"
