#!/bin/sh
# summary.sh LOG...: shows the logs of the suites that failed, what was skipped, and the totals.
for log; do
    tail -n 1 "$log" | grep -q '^result: [1-9][0-9]* run, 0 failed' || { echo "--- $log"; cat "$log"; }
done
grep -h '^skipped: ' "$@" | sort | uniq -c | sed 's/^ *\([0-9]*\) skipped: /skipped \1 in /'
awk -v suites=$# '
    /^skipped: / { skipped++ }
    /^result: [1-9]/ { run += $2; failed += $4; finished++ }
    END {
        printf "%d passed, %d failed, %d skipped\n", run - failed - skipped, failed + suites - finished, skipped
        exit failed > 0 || finished < suites
    }' "$@"
