/* What the first release offered and stored, from the corpus's record of it. Its snapshots are in
 * test/snapshot, and its library's functions in test/setup/check-install.sh. */
#include "test/support/support.h"

#include <jansson.h>
#include <string.h>

static const char *copy_of(const char *name)
{
    return scratch_copy(corpus_path(text("released/%s", name)), name);
}

/* NOLINTNEXTLINE(misc-no-recursion): only as deep as a report is. */
static bool has_field(const json_t *value, const char *path)
{
    for (size_t i = 0; i < json_array_size(value); i++) {
        if (has_field(json_array_get(value, i), path)) {
            return true;
        }
    }
    size_t length = strcspn(path, ".");
    const json_t *field = json_object_getn(value, path, length);
    return field && (!path[length] || has_field(field, path + length + 1));
}

/* Between them, these disks give every field. */
static json_t *reports_of(const char *command)
{
    static const char *const disks[] = {"dri-cpm22-damaged.imd", "dri-cpm22-orig.dsk",
                                        "kaypro2-cpm22.img", "morrow-md11-cpm3.td0",
                                        "morrow8-1009-damaged.imd"};
    json_t *all = json_array();
    for (size_t i = 0; i < sizeof disks / sizeof *disks; i++) {
        run_t run = run_shell("", "cobra80 disk %s --json '%s'", command,
                              corpus_path(text("disks/%s", disks[i])));
        ck_assert_int_eq(json_array_append_new(all, json_loads(run.out, 0, NULL)), 0);
    }
    return all;
}

START_TEST(every_flag_field_and_format_is_still_there)
{
    buffer_t list = read_file(corpus_path("released/interface.txt"));
    const char *formats =
        run_shell("", "cobra80 disk formats | awk '{ print \"format\", $1 }'").out;
    const char *flags =
        run_shell("",
                  "cobra80 --help; for c in $(cobra80 disk --help | awk '/^  [a-z]+  / { print $1 "
                  "}'); do "
                  "cobra80 disk $c --help | grep -o -- '--[a-z-]*' | sed \"s/^/disk $c /\"; done")
            .out;
    json_t *reports = json_pack("{so so so}", "check", reports_of("check"), "info",
                                reports_of("info"), "ls", reports_of("ls"));
    unsigned count = 0;
    for (const char *at = buffer_text(&list); *at; at = strchr(at, '\n') + 1, count++) {
        const char *line = text("%.*s", (int)strcspn(at, "\n"), at);
        ck_assert_msg(strstr(line, "--")  ? strstr(flags, line) != NULL
                      : strchr(line, ' ') ? strstr(formats, text("%s\n", line)) != NULL
                                          : has_field(reports, line),
                      "%s has gone", line);
    }
    ck_assert_uint_gt(count, 300);
    json_decref(reports);
}
END_TEST

START_TEST(a_system_disk_is_upgraded_and_keeps_its_users_changes)
{
    run_shell("",
              "mkdir cobra80 && mv '%s' cobra80 && cobra80 disk get cobra80/system.imd MINE.BIN -o "
              "before",
              copy_of("system.imd"));
    const char *out = run_shell("DIR\n", "cobra80 --headless").out;
    ck_assert_contains(out, "MINE     BIN");
    ck_assert_lacks(out, "RANDOM   ASM");
    run_t run = run_shell(
        "",
        "cobra80 disk new --format cobra-8 --system new.imd && cobra80 disk get new.imd -o new && "
        "cobra80 disk get cobra80/system.imd -o old && cmp old/PIP.COM new/PIP.COM && "
        "cmp old/MINE.BIN $(find before -type f)");
    ck_assert_msg(run.status == 0, "%s%s", run.out, run.err);
}
END_TEST

START_TEST(its_sys_com_boots_and_its_commands_run)
{
    run_t run = run_shell("PIP X=PIP.COM\nDIR X\nCDISK A:\nEXIT 3\n", "cobra80 --headless '%s'",
                          copy_of("cobra-5.imd"));
    ck_assert_contains(run.out, "A: X ");
    ck_assert_contains(run.out, "cobra-5");
    ck_assert_int_eq(run.status, 3);
}
END_TEST

START_TEST(its_blank_disks_and_definitions_keep_their_formats)
{
    static const char *const blanks[][2] = {{"blank-kaypro4.img", "kaypro4"},
                                            {"marked-cobra-8.img", "cobra-8"}};
    for (size_t i = 0; i < sizeof blanks / sizeof *blanks; i++) {
        const char *out =
            run_shell("", "cobra80 disk ls --json '%s' | tr -d ' \n'", copy_of(blanks[i][0])).out;
        ck_assert_contains(out, text("\"format\":\"%s\"", blanks[i][1]));
        ck_assert_contains(out, "\"certainty\":\"sure\"");
    }
    const char *disk = corpus_path("disks/morrow-md3-r23.imd");
    run_t run = run_shell(
        "",
        "cobra80 disk get '%s' -o found && cobra80 disk get --diskdefs '%s' --format "
        "$(awk '$1 == \"diskdef\" { print $2 }' saved.def) '%s' -o saved && diff -r found saved",
        disk, copy_of("saved.def"), disk);
    ck_assert_msg(run.status == 0, "%s%s", run.out, run.err);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_flag_field_and_format_is_still_there);
    tcase_add_test(tests, a_system_disk_is_upgraded_and_keeps_its_users_changes);
    tcase_add_test(tests, its_sys_com_boots_and_its_commands_run);
    tcase_add_test(tests, its_blank_disks_and_definitions_keep_their_formats);
}
