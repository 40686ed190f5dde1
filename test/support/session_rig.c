#include "test/support/session_rig.h"

#include "tools/cli/options.h"
#include "tools/host/notice_output.h"

#include <string.h>
#include <unistd.h>

enum { MAX_WORDS = 32, LONGEST_RUN = 300 };

static buffer_t notices;

static void collect(void *context, const char *line)
{
    (void)context;
    buffer_printf(&notices, "%s\n", line);
}

const char *rig_notices(void)
{
    const char *lines = text("%s", buffer_text(&notices));
    buffer_free(&notices);
    return lines;
}

session_t *rig_open_session(const char *arguments)
{
    char *words[MAX_WORDS];
    int count = 0;
    char *rest = (char *)text("%s", arguments);
    for (char *word; count < MAX_WORDS && (word = strtok_r(rest, " ", &rest)) != NULL;) {
        words[count++] = word;
    }
    options_t options;
    problem_t problem;
    int status;
    ck_assert_int_eq(chdir(scratch_path("")), 0);
    notice_redirect(collect, NULL);
    ck_assert_msg(options_parse(&options, false, count, words, &problem), "%s", problem.text);
    session_t *session = session_open(&options.session, FRONT_END_PIPES, &status, &problem);
    ck_assert_msg(session, "%s", problem.text);
    return session;
}

void rig_close_session(session_t *session)
{
    ck_assert_int_eq(session_close(session), STATUS_SUCCESS);
}

void rig_run_to_prompt(session_t *session, const char *line)
{
    for (const char *at = line ? text("%s\r", line) : ""; *at; at++) {
        session_give_key(session, (uint8_t)*at);
    }
    tstates_t end = computer_now(&session->computer) + (tstates_t)LONGEST_RUN * MACHINE_HZ;
    do {
        session_run(session, computer_now(&session->computer) + MACHINE_FRAME_TSTATES);
    } while (!session_guest_is_waiting(session) && !session_is_finished(session) &&
             computer_now(&session->computer) < end);
    ck_assert(session_guest_is_waiting(session));
}

buffer_t rig_session_state(session_t *session)
{
    buffer_t state = {0};
    archive_t archive = archive_for_saving(&state);
    computer_archive(&session->computer, &archive);
    for (unsigned drive = 0; drive < BIOS_DRIVES; drive++) {
        const disk_t *disk = session->computer.bios.drives[drive].medium.disk;
        for (unsigned track = 0; disk && track < disk->cylinders * disk->heads; track++) {
            const track_t *sectors = disk_track(disk, track / disk->heads, track % disk->heads);
            for (unsigned i = 0; i < sectors->count; i++) {
                buffer_append(&state, sectors->sectors[i].data, sectors->sectors[i].size);
            }
        }
    }
    ck_assert(!archive.failed);
    return state;
}

void rig_expect_state(session_t *session, buffer_t expected)
{
    buffer_t state = rig_session_state(session);
    ck_assert_uint_eq(state.size, expected.size);
    ck_assert(memcmp(state.bytes, expected.bytes, state.size) == 0);
    buffer_free(&state);
    buffer_free(&expected);
}

const char *rig_disk_for_board(board_t board, const char *name)
{
    if (board == BOARD_80K) {
        scratch_copy(corpus_path("disks/cobra-860k.dsk"), name);
        /* Its only free blocks are on cylinders that cannot be written. */
        ck_assert_int_eq(
            run_shell("", "chmod u+w %s; cobra80 disk rm --force %s FARCE.COM", name, name).status,
            0);
        return text("--board 80k -C %s", name);
    }
    const char *format = board == BOARD_64K ? "cobra-5" : "kaypro2";
    ck_assert_int_eq(run_shell("", "cobra80 disk new --format %s %s %s", format,
                               board == BOARD_64K ? "--system" : "", name)
                         .status,
                     0);
    return text("--board %s %s", board == BOARD_64K ? "64k" : "plain", name);
}
