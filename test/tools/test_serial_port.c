#include "test/support/support.h"
#include "tools/host/notice_output.h"
#include "tools/session/serial_port.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static serial_port_t port;
static serial_t line;
static problem_t problem;
static const char *said = "";

static void hear(void *context, const char *words)
{
    (void)context;
    said = text("%s", words);
}

static void start(void)
{
    serial_init(&line);
    notice_redirect(hear, NULL);
}

/* A guest that sends back whatever it gets. Returns how much that was. */
static size_t echo(void)
{
    static tstates_t now;
    size_t count = 0;
    serial_port_pump(&port, &line, now);
    while (now += MACHINE_HZ, serial_has_byte(&line, now) && serial_can_send(&line, now)) {
        serial_send(&line, serial_receive(&line, now), now);
        count++;
    }
    return count;
}

START_TEST(a_file_comes_in_and_goes_out_unchanged)
{
    uint8_t bytes[3 * SERIAL_QUEUE_SIZE + 5];
    uint64_t seed = 1;
    for (size_t i = 0; i < sizeof bytes; i++) {
        bytes[i] = random_below(&seed, 256);
    }
    start();
    write_file(scratch_path("in"), bytes, sizeof bytes);
    ck_assert(serial_port_open_files(&port, scratch_path("in"), scratch_path("out"), &problem));
    while (!serial_port_input_ended(&port, &line)) {
        echo();
    }
    ck_assert(serial_port_close(&port, &line, 0));
    buffer_t out = read_file(scratch_path("out"));
    ck_assert_uint_eq(out.size, sizeof bytes);
    ck_assert_mem_eq(out.bytes, bytes, sizeof bytes);
}
END_TEST

START_TEST(a_pseudo_terminal_is_raw_and_outlives_its_users)
{
    static const char message[] = "a\r\n\3\x13\xFF";
    start();
    ck_assert(serial_port_open_pty(&port, &problem));
    for (unsigned user = 0; user < 2; user++) {
        char reply[sizeof message] = "";
        int fd = open(strchr(said, '/'), O_RDWR | O_NOCTTY | O_NONBLOCK);
        ck_assert_int_eq(write(fd, message, sizeof message), sizeof message);
        for (size_t got = 0; got < sizeof reply;) {
            echo();
            ssize_t count = read(fd, reply + got, sizeof reply - got);
            got += count > 0 ? count : 0;
        }
        ck_assert_str_eq(reply, message);
        close(fd);
        echo();
    }
    ck_assert(serial_port_close(&port, &line, 0));
}
END_TEST

START_TEST(a_named_pipe_needs_nobody_at_its_other_end_yet)
{
    start();
    ck_assert_int_eq(mkfifo(scratch_path("pipe"), 0600), 0);
    ck_assert(serial_port_open_files(&port, scratch_path("pipe"), NULL, &problem));
    ck_assert_uint_eq(echo(), 0);
    run_shell("", "printf abc >pipe");
    ck_assert_uint_eq(echo(), 3);
    ck_assert(!serial_port_input_ended(&port, &line));
    ck_assert(serial_port_close(&port, &line, 0));
}
END_TEST

START_TEST(bad_files_are_named_and_the_input_is_never_emptied)
{
    const char *path = scratch_path("file");
    ck_assert(!serial_port_open_files(&port, path, NULL, &problem));
    ck_assert_contains(problem.text, "file: No such file");
    ck_assert(!serial_port_open_files(&port, scratch_path("."), NULL, &problem));
    ck_assert_contains(problem.text, "folder");
    write_file(path, "keep", 4);
    ck_assert(!serial_port_open_files(&port, path, scratch_path("./file"), &problem));
    ck_assert_contains(problem.text, "both");
    ck_assert_uint_eq(read_file(path).size, 4);
}
END_TEST

START_TEST(a_failed_write_is_reported)
{
    start();
    ck_assert(serial_port_open_files(&port, NULL, "/dev/full", &problem));
    serial_send(&line, 'a', 0);
    ck_assert(!serial_port_close(&port, &line, 0));
    ck_assert_contains(said, "/dev/full: No space");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_file_comes_in_and_goes_out_unchanged);
    tcase_add_test(tests, a_pseudo_terminal_is_raw_and_outlives_its_users);
    tcase_add_test(tests, a_named_pipe_needs_nobody_at_its_other_end_yet);
    tcase_add_test(tests, bad_files_are_named_and_the_input_is_never_emptied);
    tcase_add_test(tests, a_failed_write_is_reported);
}
