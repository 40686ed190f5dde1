/* The proof in words. */
#include "images/proof.h"

static const struct {
    const char *name, *text, *heading;
} FLAWS[FLAW_COUNT] = {
    [FLAW_NONE] = {"none", "nothing is amiss", NULL},
    [FLAW_CHECKSUM] = {"checksum", "a checksum in the file fails", "files whose checksums fail"},
    [FLAW_BLOCKS] = {"blocks", "the directory gives wrong or shared blocks",
                     "files with wrong or shared blocks"},
    [FLAW_HOLE] = {"hole", "a program cannot have holes", "programs with holes"},
    [FLAW_UNWRITTEN] = {"unwritten", "some of the sectors were never written",
                        "files with sectors that were never written"},
    [FLAW_START] = {"start", "such a file does not begin like this",
                    "files that do not begin as their type does"},
    [FLAW_TEXT] = {"text", "the text breaks off, or does not end where the file does",
                   "texts that do not end where their files do"},
    [FLAW_RIVAL] = {"rival", "another layout gives other bytes", NULL},
    [FLAW_LAYOUT] = {"layout", "nothing vouches for the bytes", NULL},
};

const char *flaw_name(flaw_t flaw)
{
    return FLAWS[flaw].name;
}

const char *flaw_text(flaw_t flaw)
{
    return FLAWS[flaw].text;
}

const char *proof_state_name(proof_state_t state)
{
    static const char *const NAMES[] = {"unproved", "proved", "broken"};
    return NAMES[state];
}

static void count_line(buffer_t *out, char sign, const char *what, unsigned count)
{
    if (count > 0) {
        buffer_printf(out, "%c %s: %u\n", sign, what, count);
    }
}

void proof_explain(const proof_t *proof, buffer_t *out)
{
    const proof_findings_t *found = &proof->findings;
    count_line(out, '+', "files whose own checksums hold", found->sealed + found->headers);
    if (found->seams > 0) {
        buffer_printf(out, "%c text and code run on at %u of %u sector boundaries\n",
                      2 * found->smooth >= found->seams ? '+' : '-', found->smooth, found->seams);
    }
    if (found->calls > 0) {
        buffer_printf(out, "%c %u of %u routines that programs call start where another ends\n",
                      4 * found->landed >= found->calls ? '+' : '-', found->landed, found->calls);
    }
    count_line(out, '+', "files that begin as their type does", found->right_starts);
    count_line(out, '+', "texts that end in their last record", found->right_ends);
    for (flaw_t flaw = FLAW_NONE; flaw < FLAW_COUNT; flaw++) {
        count_line(out, '-', FLAWS[flaw].heading, FLAWS[flaw].heading ? found->flawed[flaw] : 0);
    }
    count_line(out, '-', "junk entries in the directory", found->junk);
    count_line(out, '-', "sectors in use that no file owns", found->unowned);
}
