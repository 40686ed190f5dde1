# Turns a font sheet into assembler source. A sheet has twelve bands of eight characters, from 20h
# to 7Fh, each `height` lines high, with # for ink and . for paper. Other lines start with ;.

function fail(cause) {
    print FILENAME ":" FNR ": " cause | "cat >&2"
    failed = 1
    exit 1
}

/^;/ || NF == 0 { next }

{
    if (NF != 8) fail("a line must have eight characters")
    for (i = 1; i <= NF; i++) {
        if (length($i) != 8 || $i ~ /[^.#]/) fail("a character must be eight dots wide")
        bits = $i
        gsub(/\./, "0", bits)
        gsub(/#/, "1", bits)
        line[(int(count / height) * 8 + i - 1) * height + count % height] = bits
    }
    count++
}

END {
    if (failed) exit 1
    if (count != 12 * height) fail("a sheet must have twelve bands of " height " lines")
    for (i = 0; i < 96 * height; i++) print "\tdefb " line[i] "b"
}
