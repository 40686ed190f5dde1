/* Seeded file calls under the original BDOS and ours: results, FCBs, records read, allocation
 * vectors, the order and kind of each write, and the disks must be the same. */
#include "test/cpm/twins.h"

#include <string.h>

/* Records a track, BSH, EXM, blocks, entries, reserved tracks. */
static const rig_format_t formats[] = {
    {26, 3, 0, 243, 64, 2, .skewed = true},  {40, 3, 0, 40, 16, 1, false, false}, /* soon full */
    {36, 4, 1, 171, 64, 2, false, false},  /* 2K blocks, 8 bits */
    {36, 4, 0, 150, 32, 0, false, false},  /* a smaller EXM than it could have */
    {40, 4, 1, 256, 8, 2, false, false},   /* the most blocks that 8 bits can name */
    {36, 4, 0, 257, 128, 4, false, false}, /* the fewest that need 16 */
    {36, 4, 0, 351, 128, 4, false, false},   {64, 5, 3, 100, 32, 1, false, false},
    {64, 5, 1, 300, 64, 1, false, false},    {72, 6, 7, 60, 32, 3, false, false},
    {128, 6, 3, 260, 256, 2, .fixed = true}, {300, 7, 15, 50, 16, 1, false, false},
    {32, 7, 7, 512, 64, 0, .fixed = true}, /* 8 MB */
};

enum { FCBS = 0x200, FCB_COUNT = 4, FCB_SPACING = 0x40, SPARE_FCB = 0x300, OTHER_DMA = 0x380 };
enum { STEPS = 1500 };

static twins_t twins;

static unsigned pick(unsigned limit)
{
    return twins_random(&twins, limit);
}

/* An error message is answered with a key. */
static unsigned call(unsigned function, unsigned argument)
{
    return twins_call(&twins, function, argument, "xxxx");
}

static uint8_t *bytes_at(unsigned address)
{
    return &twins.original->memory[address];
}

static uint8_t *name_at(unsigned address, unsigned wildcard_odds)
{
    static const char *const names[] = {"A.DAT", "B.DAT", "AB.TXT", "LONGNAME.X", "a/b", "C"};
    static const char *const patterns[] = {"A?.???", "?.DAT", "????????.???", "?"};
    bool wild = wildcard_odds && pick(wildcard_odds) == 0;
    uint8_t *fcb = rig_fcb(twins.original, address, wild ? patterns[pick(4)] : names[pick(6)]);
    fcb[0] = pick(3);
    if (pick(10) == 0) {
        fcb[1 + pick(8)] |= ATTRIBUTE;
    }
    return fcb;
}

static void open_file(unsigned fcb)
{
    uint8_t *bytes = name_at(fcb, 0);
    bytes[S1] = pick(2) * pick(256);
    bytes[S2] = pick(2) * pick(256);
    bytes[EX] = pick(8) ? 0 : pick(5);
    if (call(F_OPEN, fcb) == FAILED) {
        call(F_MAKE, fcb);
    }
}

static void open_by_pattern(unsigned fcb)
{
    name_at(fcb, 1);
    if (call(F_OPEN, fcb) == FAILED) {
        open_file(fcb);
    }
}

static void close_file(unsigned fcb)
{
    call(F_CLOSE, fcb);
}

static void shorten_file(unsigned fcb)
{
    bytes_at(fcb)[S2] &= 0x7F;
    bytes_at(fcb)[RC] = pick(bytes_at(fcb)[RC] + 1);
    call(F_CLOSE, fcb);
}

static unsigned write_record(unsigned function, unsigned fcb)
{
    rig_set_word(twins.original, DMA + pick(RECORD - 1), twins.step_count);
    rig_set_word(twins.original, OTHER_DMA + pick(RECORD - 1), twins.step_count);
    return call(function, fcb);
}

static unsigned run_length(void)
{
    return 1 + pick(pick(8) ? 6 : 300);
}

static void write_run(unsigned fcb)
{
    for (unsigned n = run_length(), failures = 0; n > 0 && failures < 2; n--) {
        failures += write_record(F_WRITE_NEXT, fcb) != 0;
    }
}

static void read_run(unsigned fcb)
{
    for (unsigned n = run_length(), failures = 0; n > 0 && failures < 2; n--) {
        failures += call(F_READ_NEXT, fcb) != 0;
    }
}

static void choose_record(unsigned fcb)
{
    static const unsigned spans[] = {20, 150, 300, 600, 2500, 65536};
    static const unsigned edges[] = {127, 128, 255, 256, 4094, 4095, 4096, 65530, 65535};
    rig_set_word(twins.original, fcb + R0, pick(4) ? pick(spans[pick(6)]) : edges[pick(9)]);
    bytes_at(fcb)[R2] = pick(40) == 0;
}

static void read_random(unsigned fcb)
{
    choose_record(fcb);
    call(F_READ_RANDOM, fcb);
}

static void write_random(unsigned fcb)
{
    choose_record(fcb);
    write_record(pick(4) ? F_WRITE_RANDOM : F_WRITE_ZERO_FILLED, fcb);
}

static void measure(unsigned fcb)
{
    call(pick(2) ? F_FILE_SIZE : F_TELL, fcb);
}

static void copy_fcb(unsigned fcb)
{
    memmove(bytes_at(fcb), bytes_at(FCBS + FCB_SPACING * pick(FCB_COUNT)), FCB_SIZE);
}

static void search(unsigned fcb)
{
    (void)fcb;
    uint8_t *bytes = name_at(SPARE_FCB, 2);
    bytes[0] = pick(5) ? bytes[0] : '?';
    bytes[EX] = pick(2) ? '?' : pick(3);
    bytes[S2] = pick(2) ? '?' : pick(2);
    for (unsigned result = call(F_SEARCH_FIRST, SPARE_FCB); result != FAILED && pick(50);) {
        result = call(F_SEARCH_NEXT, pick(0x10000));
    }
}

static void delete_file(unsigned fcb)
{
    (void)fcb;
    name_at(SPARE_FCB, 6);
    call(F_DELETE, SPARE_FCB);
}

static void rename_file(unsigned fcb)
{
    (void)fcb;
    name_at(SPARE_FCB, 20);
    name_at(SPARE_FCB + MAP, 0);
    call(F_RENAME, SPARE_FCB);
}

static void set_attributes(unsigned fcb)
{
    (void)fcb;
    uint8_t *bytes = name_at(SPARE_FCB, 0);
    bytes[READ_ONLY] |= pick(5) ? 0 : ATTRIBUTE;
    bytes[SYSTEM] |= pick(2) ? 0 : ATTRIBUTE;
    call(F_SET_ATTRIBUTES, SPARE_FCB);
}

static void change_setting(unsigned fcb)
{
    (void)fcb;
    static const unsigned questions[] = {F_LOGIN_VECTOR,     F_DEFAULT_DRIVE, F_ALLOCATION,
                                         F_READ_ONLY_VECTOR, F_DPB,           F_VERSION};
    call(F_SELECT, pick(20) ? pick(2) : pick(20));
    call(F_SET_DMA, pick(2) ? DMA : OTHER_DMA);
    call(F_USER, pick(4) ? 0 : pick(256));
    call(F_USER, 0xFF);
    call(questions[pick(6)], 0);
}

/* Something else writes to the directory. A search then finds that out: if a close did, the
 * original would write to the directory, which is a difference kept on purpose. */
static void change_disk(void)
{
    unsigned drive = pick(2);
    unsigned entry = pick(4); /* the original overlooks changes beyond the last file */
    uint8_t letter = 'D' + pick(20);
    rig_entry(twins.original, drive, entry)[2] = rig_entry(twins.ours, drive, entry)[2] = letter;
    rig_fcb(twins.original, SPARE_FCB, "NONE")[0] = drive + 1;
    call(F_SEARCH_FIRST, SPARE_FCB);
}

/* Each Bad Sector is answered with a key that ignores it. None is in the directory. */
static void meet_bad_sectors(unsigned fcb)
{
    rig_drive_t *drives[] = {twins.original->drives, twins.ours->drives};
    unsigned drive = pick(2);
    uint8_t failure = bytes_at(fcb)[CR] == RECORD - 1 ? 0 : 1 + pick(2);
    drives[0][drive].write_result = drives[1][drive].write_result = failure;
    write_record(F_WRITE_NEXT, fcb);
    drives[0][drive].write_result = drives[1][drive].write_result = 0;
    drives[0][drive].read_result = drives[1][drive].read_result = bytes_at(fcb)[CR] < RECORD;
    call(F_READ_NEXT, fcb);
    drives[0][drive].read_result = drives[1][drive].read_result = 0;
}

static void upset_drives(unsigned fcb)
{
    switch (pick(6)) {
    case 0:
        call(F_PROTECT, 0);
        break;
    case 1:
        change_disk();
        break;
    case 2:
        call(F_RESET, 0);
        break;
    case 3:
        meet_bad_sectors(fcb);
        break;
    default:
        call(F_RESET_DRIVES, pick(4));
    }
}

static const struct {
    void (*act)(unsigned fcb);
    unsigned weight;
} actions[] = {
    {open_file, 12},  {open_by_pattern, 1}, {close_file, 8},     {shorten_file, 1},
    {write_run, 14},  {read_run, 10},       {read_random, 10},   {write_random, 14},
    {measure, 5},     {copy_fcb, 1},        {search, 4},         {delete_file, 3},
    {rename_file, 2}, {set_attributes, 2},  {change_setting, 2}, {upset_drives, 1},
};
enum { TOTAL_WEIGHT = 90 };

START_TEST(file_calls_match_the_original)
{
    twins = twins_new(&formats[_i], 1000 + _i);
    for (unsigned i = 0; i < FCB_COUNT; i++) {
        open_file(FCBS + FCB_SPACING * i);
    }
    for (unsigned step = 0; step < STEPS; step++) {
        unsigned chosen = 0;
        for (unsigned lot = pick(TOTAL_WEIGHT); lot >= actions[chosen].weight; chosen++) {
            lot -= actions[chosen].weight;
        }
        actions[chosen].act(FCBS + FCB_SPACING * pick(FCB_COUNT));
    }
    twins_compare_disks(&twins);
    ck_assert_uint_gt(twins.step_count, 3000);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, file_calls_match_the_original, 0, sizeof formats / sizeof *formats);
}
