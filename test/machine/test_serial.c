#include "machine/serial.h"
#include "test/support/support.h"

#include <string.h>

static serial_t line;
static tstates_t now;

static void start(uint8_t settings)
{
    serial_init(&line);
    serial_configure(&line, settings, 0);
    now = 0;
}

static const char *host_text(void)
{
    uint8_t bytes[32];
    size_t count = serial_host_take(&line, bytes, sizeof bytes, now);
    return text("%.*s", (int)count, (const char *)bytes);
}

/* The frames are those of E9h, from the start bit on, as port FE has them. */
static const struct {
    uint8_t settings;
    unsigned baud;
    const char *frame, *data;
} cases[] = {
    {0x1E, 9600, "1011010000", "\xE9"},  {0x00, 150, "1011010", "\x09"},
    {0x0B, 1200, "10110100", "\x29"},    {0x97, 19200, "1011010010", "\x69"},
    {0xD4, 2400, "1011010000", "\x69"},  {0x99, 300, "10110100000", "\xE9"},
    {0x5D, 4800, "10110100000", "\xE9"},
};

static tstates_t bit_time(unsigned i, double bits)
{
    return (tstates_t)(bits * MACHINE_HZ / cases[i].baud);
}

START_TEST(bytes_take_their_time_and_lose_their_high_bits)
{
    start(cases[_i].settings);
    tstates_t time = bit_time(_i, (double)strlen(cases[_i].frame));
    serial_send(&line, 0xE9, 0);
    serial_host_put(&line, 0xE9, 0);
    serial_host_put(&line, 0xE9, 0);
    ck_assert(!serial_can_send(&line, time - 1) && serial_can_send(&line, time));
    ck_assert(!serial_has_byte(&line, time - 1) && serial_has_byte(&line, time));
    ck_assert_uint_eq(serial_receive(&line, time), (uint8_t)cases[_i].data[0]);
    ck_assert_uint_eq(serial_receive_time(&line), 2 * time);
    ck_assert_str_eq(host_text(), cases[_i].data);
}
END_TEST

START_TEST(bits_from_the_guest_become_a_byte)
{
    start(cases[_i].settings);
    ck_assert(serial_read_bit(&line, 0xFE, 0)); /* ready */
    for (unsigned bit = 0; cases[_i].frame[bit]; bit++) {
        serial_write_bit(&line, cases[_i].frame[bit] == '1', bit_time(_i, bit * 1.02));
    }
    now = MACHINE_HZ;
    ck_assert_str_eq(host_text(), cases[_i].data);
}
END_TEST

START_TEST(a_listening_guest_is_sent_bits)
{
    start(cases[_i].settings);
    serial_host_put(&line, 0xE9, 0);
    now = MACHINE_HZ;
    serial_write_bit(&line, true, now);
    while (!serial_read_bit(&line, 0xFE, now)) {
        now += 30;
    }
    for (unsigned bit = 0; cases[_i].frame[bit]; bit++) {
        bool level = serial_read_bit(&line, 0xFE, now + bit_time(_i, bit + 0.5));
        ck_assert_int_eq(level, cases[_i].frame[bit] == '1');
    }
    now += MACHINE_HZ;
    serial_write_bit(&line, false, now);
    ck_assert_str_eq(host_text(), "");
}
END_TEST

START_TEST(a_scan_of_the_keys_takes_no_byte)
{
    start(SERIAL_DEFAULT_SETTINGS);
    serial_host_put(&line, 'x', 0);
    serial_write_bit(&line, true, 0);
    for (unsigned i = 0; i < 1000; i++) {
        serial_read_bit(&line, ~(0x100U << i % 8) & 0xFFFE, now += 50);
    }
    ck_assert(serial_has_byte(&line, now));
}
END_TEST

START_TEST(xoff_stops_either_side)
{
    start(SERIAL_DEFAULT_SETTINGS);
    serial_host_put(&line, 0x13, 0);
    ck_assert(serial_can_send(&line, 0) && serial_has_byte(&line, MACHINE_HZ));
    serial_configure(&line, SERIAL_DEFAULT_SETTINGS | 0x20, 0);
    ck_assert(!serial_can_send(&line, MACHINE_HZ) && !serial_has_byte(&line, MACHINE_HZ));
    ck_assert(!serial_read_bit(&line, 0xFE, 0));
    serial_host_put(&line, 0x11, 0);
    serial_host_put(&line, 'a', 0);
    ck_assert(serial_can_send(&line, 0));
    serial_send(&line, 0x13, 0);
    ck_assert_uint_eq(serial_receive_time(&line), MACHINE_NEVER);
    serial_send(&line, 0x11, 0);
    ck_assert(serial_has_byte(&line, MACHINE_HZ));
}
END_TEST

START_TEST(a_full_queue_holds_the_sender_up)
{
    start(SERIAL_DEFAULT_SETTINGS);
    for (unsigned i = 0; i < SERIAL_QUEUE_SIZE; i++) {
        serial_send(&line, 'a', 0);
        serial_host_put(&line, 'a', 0);
    }
    ck_assert(!serial_host_put(&line, 'a', 0));
    ck_assert_uint_eq(serial_send_time(&line), MACHINE_NEVER);
    host_text();
    ck_assert(serial_can_send(&line, MACHINE_HZ));
}
END_TEST

void add_tests(TCase *tests)
{
    int count = sizeof cases / sizeof *cases;
    tcase_add_loop_test(tests, bytes_take_their_time_and_lose_their_high_bits, 0, count);
    tcase_add_loop_test(tests, bits_from_the_guest_become_a_byte, 0, count);
    tcase_add_loop_test(tests, a_listening_guest_is_sent_bits, 0, count);
    tcase_add_test(tests, a_scan_of_the_keys_takes_no_byte);
    tcase_add_test(tests, xoff_stops_either_side);
    tcase_add_test(tests, a_full_queue_holds_the_sender_up);
}
