#include "images/proof/testimony.h"

#include "images/proof/checksums.h"

#include <string.h>

enum {
    FOR_CHECKSUM = 24,
    AGAINST_CHECKSUM = 4,
    FOR_LANDING = 2,
    FOR_ALL_LANDINGS = 48,
    CALLS_PER_CHANCE_LANDING = 8,
    CALL_SIZE = 3,
    PROGRAM_START = 0x100,
    MEMORY_SIZE = 0x10000,
    LEAST_TEXT_RECORDS = 4,
    /* How much continuity it takes to judge a whole disk, and one place on its tracks. */
    TELLING_CONTROL = 40 * SEAM_BIT,
    TELLING_CONTROL_OF_SECTOR = 100 * SEAM_BIT,
    TELLING_LANDINGS = 12,
    LEAST_MISPLACED = 4,
};

enum { RETURN = 0xC9, JUMP = 0xC3, JUMP_RELATIVE = 0x18, CALL = 0xCD };

static const uint8_t *record_of(const exhibit_t *exhibit, size_t index)
{
    return exhibit->bytes + index * RECORD_SIZE;
}

static bool is_there(const exhibit_t *exhibit, size_t index)
{
    return index < exhibit->records && exhibit->places[index] < PLACE_LOST;
}

static bool has_pattern(const exhibit_t *exhibit, size_t index)
{
    return is_there(exhibit, index) && content_has_pattern((content_t)exhibit->contents[index]);
}

/* The seam before record `index`. The false one leads to a record that is a sector away. */
static void weigh_seam(testimony_t *testimony, const exhibit_t *exhibit, size_t index)
{
    const format_t *format = testimony->format;
    size_t per_sector = format->sector_size / RECORD_SIZE;
    size_t other = is_there(exhibit, index + per_sector) ? index + per_sector : index - 1;
    if (!has_pattern(exhibit, index - 1) || !has_pattern(exhibit, index) ||
        !has_pattern(exhibit, other)) {
        return;
    }
    const uint8_t *seam = record_of(exhibit, index);
    const uint8_t *middle = seam - HALF_RECORD;
    const uint8_t *decoy = record_of(exhibit, other);
    const seams_t *seams = testimony->seams;
    int weight = seams_weigh(seams, seam, seam);
    int contrast = weight - seams_weigh(seams, seam, decoy);
    int control = seams_weigh(seams, middle, middle) -
                  seams_weigh(seams, middle, other > index ? decoy + HALF_RECORD : decoy);
    size_t sector = exhibit->places[index] / per_sector + format->shift;
    int copies = (int)seams_copies(seams, seams_hash(seam));
    continuity_t *sums[] = {&testimony->overall, &testimony->by_sector[sector % format->sectors]};
    for (size_t i = 0; i < sizeof sums / sizeof(continuity_t *); i++) {
        sums[i]->contrast += contrast / copies;
        sums[i]->control += control / copies;
    }
    testimony->findings.seams++;
    testimony->findings.smooth += weight > 0;
}

static unsigned count_landings(const uint8_t *code, size_t size, const uint16_t *targets,
                               unsigned count, long shift)
{
    unsigned landed = 0;
    for (unsigned i = 0; i < count; i++) {
        size_t at = (size_t)(targets[i] + shift);
        landed += at >= CALL_SIZE && at < size &&
                  (code[at - 1] == RETURN || code[at - 2] == JUMP_RELATIVE ||
                   code[at - CALL_SIZE] == JUMP);
    }
    return landed;
}

/* A routine mostly starts just behind a return or a jump, if every sector is where it belongs.
 * False if they do so only some sectors off. */
static bool follow_calls(testimony_t *testimony, const uint8_t *code, size_t size)
{
    enum { MOST_TARGETS = 1024, MOST_SECTORS_OFF = 4 };
    uint8_t seen[MEMORY_SIZE / 8] = {0};
    uint16_t targets[MOST_TARGETS];
    unsigned calls = 0;
    const uint8_t *last = code + size - CALL_SIZE;
    for (const uint8_t *at = code;
         calls < MOST_TARGETS && (at = memchr(at, CALL, (size_t)(last - at))); at++) {
        size_t target = (at[1] | (size_t)at[2] << 8) - PROGRAM_START;
        if (target < size && !(seen[target / 8] >> target % 8 & 1)) {
            seen[target / 8] |= (uint8_t)(1U << target % 8);
            targets[calls++] = (uint16_t)target;
        }
    }
    unsigned landed = count_landings(code, size, targets, calls, 0);
    testimony->findings.calls += calls;
    testimony->findings.landed += landed;
    if (landed > calls / CALLS_PER_CHANCE_LANDING) {
        /* There is a limit, or a layout would gain by reading a longer program in this one's place.
         */
        unsigned weight = FOR_LANDING * (landed - calls / CALLS_PER_CHANCE_LANDING);
        unsigned most = FOR_ALL_LANDINGS * landed / calls;
        testimony->weight += (int)(weight < most ? weight : most);
    }
    for (long off = -MOST_SECTORS_OFF; 4 * landed < calls && off <= MOST_SECTORS_OFF; off++) {
        unsigned there =
            count_landings(code, size, targets, calls, off * (long)testimony->format->sector_size);
        if (2 * there >= TELLING_LANDINGS && 5 * there >= 2 * calls) {
            return false;
        }
    }
    return true;
}

typedef struct {
    size_t holes, lost;
    size_t unwritten; /* sectors of E5h that begin and end with the sector */
    size_t text;      /* records of text that the file begins with */
    bool text_breaks; /* they lead to something else than the text's end */
    bool text_ends;
} inspection_t;

/* Programs and data may well hold E5h, but seldom exactly from one sector's edge to another's. */
static bool starts_unwritten_sector(const exhibit_t *exhibit, size_t index, size_t per_sector)
{
    const uint8_t *record = record_of(exhibit, index);
    for (size_t i = index; i < index + per_sector && i < exhibit->records; i++) {
        if (!is_there(exhibit, i) || (content_t)exhibit->contents[i] != CONTENT_VIRGIN) {
            return false;
        }
    }
    return index == 0 ||
           (record[-1] != FORMAT_FILLER && exhibit->contents[index - 1] != CONTENT_UNIFORM);
}

static inspection_t inspect(testimony_t *testimony, const exhibit_t *exhibit)
{
    size_t per_sector = testimony->format->sector_size / RECORD_SIZE;
    inspection_t seen = {0};
    for (size_t i = 0; i < exhibit->records; i++) {
        seen.holes += exhibit->places[i] == PLACE_HOLE;
        seen.lost += exhibit->places[i] == PLACE_LOST;
        if (!is_there(exhibit, i)) {
            continue;
        }
        if (seen.text == i) {
            content_t content = (content_t)exhibit->contents[i];
            bool is_last = i + 1 == exhibit->records;
            seen.text += content == CONTENT_TEXT;
            seen.text_ends = content == CONTENT_TEXT_END && is_last;
            seen.text_breaks = content != CONTENT_TEXT && content != CONTENT_TEXT_END && !is_last &&
                               i % per_sector == 0 && record_of(exhibit, i)[0] != CONTROL_Z;
            /* Text that ends early, or not at all, in a way that its writer would not leave it. */
            uint8_t last_byte = record_of(exhibit, i)[RECORD_SIZE - 1];
            seen.text_breaks |=
                is_last ? content == CONTENT_TEXT && last_byte > ' ' && last_byte <= '~'
                        : content == CONTENT_TEXT_END && i + 2 * per_sector < exhibit->records &&
                              record_of(exhibit, exhibit->records - 1)[0] != CONTROL_Z;
        }
        if (i % per_sector == 0) {
            seen.unwritten += starts_unwritten_sector(exhibit, i, per_sector);
            if (i > 0 && !type_may_run_backwards(exhibit->type)) {
                weigh_seam(testimony, exhibit, i);
            }
        }
    }
    return seen;
}

static bool fails_checksums(testimony_t *testimony, const exhibit_t *exhibit, bool *sealed)
{
    size_t size = exhibit->records * RECORD_SIZE;
    checksums_t sums = checksums_verify(exhibit->bytes, size, &testimony->allowance);
    bool spans_sectors = sums.covered > testimony->format->sector_size;
    testimony->weight +=
        (int)(sums.passed * FOR_CHECKSUM) - (sums.failed > 0 ? AGAINST_CHECKSUM : 0);
    testimony->findings.sealed += sums.failed == 0 && spans_sectors;
    testimony->findings.headers += sums.failed == 0 && sums.passed > 0 && !spans_sectors;
    *sealed = sums.failed == 0 && sums.passed > 0 && sums.covered + RECORD_SIZE >= size;
    return sums.failed > 0;
}

static flaw_t find_flaw(testimony_t *testimony, const exhibit_t *exhibit, bool *sealed)
{
    inspection_t seen = inspect(testimony, exhibit);
    size_t size = exhibit->records * RECORD_SIZE;
    bool is_program = type_is_program(exhibit->type) && size < MEMORY_SIZE;
    int start = is_there(exhibit, 0) ? content_start_weight(exhibit->type, exhibit->bytes,
                                                            (content_t)exhibit->contents[0])
                                     : 0;
    testimony->findings.right_starts += start > 1;
    size_t anchor = seen.text_ends ? exhibit->records - 1 : 0;
    if ((start > 1 || seen.text_ends) && exhibit->places[anchor] > testimony->last_right) {
        testimony->last_right = exhibit->places[anchor];
    }
    testimony->findings.right_ends += seen.text_ends;
    /* A CP/M 3 program with resident extensions has a header page, which starts with a return. */
    size_t header = exhibit->bytes[0] == RETURN && size > 2 * PROGRAM_START ? PROGRAM_START : 0;
    bool is_in_place =
        !is_program || follow_calls(testimony, exhibit->bytes + header, size - header);
    testimony->findings.hollow += is_there(exhibit, 0) && exhibit->contents[0] == CONTENT_VIRGIN &&
                                  (is_program || type_is_text(exhibit->type));
    if (exhibit->is_whole && seen.lost == 0 && fails_checksums(testimony, exhibit, sealed)) {
        return FLAW_CHECKSUM;
    }
    if (*sealed) {
        return FLAW_NONE;
    }
    if (exhibit->is_misfiled) {
        return FLAW_BLOCKS;
    }
    if (seen.holes > 0 && is_program) {
        return FLAW_HOLE;
    }
    if (seen.unwritten > 0) {
        return FLAW_UNWRITTEN;
    }
    if (start < -1 || (!is_in_place && start <= 1)) {
        return FLAW_START;
    }
    return seen.text_breaks && seen.text >= LEAST_TEXT_RECORDS && !is_program ? FLAW_TEXT
                                                                              : FLAW_NONE;
}

flaw_t testimony_hear(testimony_t *testimony, const exhibit_t *exhibit, bool *sealed)
{
    *sealed = false;
    if (exhibit->records == 0) {
        return FLAW_NONE;
    }
    flaw_t flaw = find_flaw(testimony, exhibit, sealed);
    uint32_t end = exhibit->places[exhibit->records - 1];
    uint32_t *wrong = testimony->last_wrong;
    if (flaw != FLAW_NONE && end < PLACE_LOST && end > wrong[1]) {
        wrong[1] = end > wrong[0] ? wrong[0] : end;
        wrong[0] = end > wrong[0] ? end : wrong[0];
    }
    testimony->findings.files++;
    testimony->findings.flawed[flaw]++;
    return flaw;
}

/* Whether the seams come up to so many tenths of what true ones would. */
static bool reaches(continuity_t continuity, int tenths)
{
    return 10 * continuity.contrast >= tenths * continuity.control;
}

static bool runs_on(const testimony_t *testimony)
{
    return testimony->overall.contrast >= TELLING_CONTROL && reaches(testimony->overall, 6);
}

static bool calls_land(const proof_findings_t *findings)
{
    return findings->landed >= TELLING_LANDINGS && 2 * findings->landed >= findings->calls;
}

static bool has_true_seams(const testimony_t *testimony, problem_t *reason)
{
    const proof_findings_t *findings = &testimony->findings;
    /* Most calls land even if one sector on each track is out of place. */
    if (findings->sealed > findings->flawed[FLAW_CHECKSUM] ||
        (calls_land(findings) && testimony->standing > STANDING_NONE)) {
        return true;
    }
    if (testimony->overall.control >= 2 * TELLING_CONTROL && !reaches(testimony->overall, 3)) {
        return FAIL(reason, "the files do not run on from one sector to the next");
    }
    for (unsigned i = 0; i < testimony->format->sectors; i++) {
        continuity_t place = testimony->by_sector[i];
        if (place.control >= TELLING_CONTROL_OF_SECTOR && !reaches(place, 2)) {
            return FAIL(reason, "the files do not run on %s",
                        i == 0 ? "from one track to the next" : "at one place on each track");
        }
    }
    return true;
}

static bool is_vouched_for(const proof_findings_t *findings)
{
    return findings->sealed > findings->flawed[FLAW_CHECKSUM] || calls_land(findings);
}

/* Any disk may have a bad file of its own. */
static bool has_sound_files(const testimony_t *testimony, problem_t *reason)
{
    const proof_findings_t *findings = &testimony->findings;
    unsigned failed = findings->flawed[FLAW_CHECKSUM];
    if (failed > findings->sealed &&
        (failed > 1 || !(is_vouched_for(findings) || runs_on(testimony)))) {
        return FAIL(reason, "the checksums of %u of %u files that have them fail", failed,
                    failed + findings->sealed);
    }
    unsigned misfiled = findings->flawed[FLAW_BLOCKS] + findings->flawed[FLAW_HOLE];
    return misfiled <= 1 || 3 * misfiled <= findings->files ||
           FAIL(reason, "%u of %u files have wrong blocks, or holes", misfiled, findings->files);
}

/* The more speaks for the layout, the more odd files it takes. */
static bool has_few_oddities(const testimony_t *testimony, problem_t *reason)
{
    const proof_findings_t *findings = &testimony->findings;
    if (findings->hollow > 1) {
        return FAIL(reason, "%u programs or texts begin in sectors that were never written",
                    findings->hollow);
    }
    /* That is what an overlooked skip, or a wrong second side, does. */
    if (testimony->standing == STANDING_NONE && findings->unowned > 0 &&
        testimony->last_wrong[1] > testimony->last_right) {
        return FAIL(reason, "the last files on the disk seem to be out of place");
    }
    unsigned flawed = findings->files - findings->flawed[FLAW_NONE];
    unsigned misplaced = findings->flawed[FLAW_START] + findings->flawed[FLAW_TEXT];
    bool are_misplaced = misplaced >= LEAST_MISPLACED && 4 * misplaced > findings->files;
    bool is_excused = is_vouched_for(findings) ||
                      ((flawed == 1 || findings->unowned == 0) && runs_on(testimony)) ||
                      (testimony->standing > STANDING_NONE &&
                       (runs_on(testimony) || findings->flawed[FLAW_UNWRITTEN] == 0));
    unsigned files_per_flaw = runs_on(testimony) ? 3 : 5;
    return (!are_misplaced && (is_excused || files_per_flaw * flawed <= findings->files)) ||
           FAIL(reason, "%u of %u files are not as such files are", flawed, findings->files);
}

standing_t standing_of(const candidate_t *candidate)
{
    const evidence_t *evidence = &candidate->evidence;
    if (candidate->origin == ORIGIN_IMAGE) {
        return STANDING_RECORDED;
    }
    bool is_listed = candidate->origin == ORIGIN_CATALOGUE &&
                     (evidence->exact_geometry || candidate->format.standard);
    return is_listed || evidence->stated ? STANDING_EXPECTED : STANDING_NONE;
}

proof_state_t testimony_judge(const testimony_t *testimony, problem_t *reason)
{
    const proof_findings_t *findings = &testimony->findings;
    /* A wrong layout nearly always leaves some of what was written to no file. */
    bool is_trusted = testimony->standing == STANDING_RECORDED ||
                      (testimony->standing == STANDING_EXPECTED && findings->unowned == 0);
    if (!has_sound_files(testimony, reason) ||
        !(is_trusted ||
          (has_few_oddities(testimony, reason) && has_true_seams(testimony, reason)))) {
        return PROOF_BROKEN;
    }
    if (findings->sealed > findings->flawed[FLAW_CHECKSUM]) {
        problem_set(reason, "the files' own checksums hold");
    } else if (runs_on(testimony)) {
        problem_set(reason, "the files run on from each sector to the next");
    } else if (calls_land(findings)) {
        problem_set(reason, "the programs' calls find their routines");
    } else {
        problem_set(reason, findings->files == 0 ? "there are no files to prove it"
                                                 : "the files hold too little to prove it");
        return PROOF_UNPROVED;
    }
    return PROOF_PROVED;
}
