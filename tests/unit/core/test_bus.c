/* The MPSSE bytes themselves, against FTDI's AN_108. */
#include "rig.h"

#include "bus/transport.h"
#include "epd/link.h"

/* What the link was sent. */
static struct {
    struct epd_buffer sent;
    size_t writes;
    struct epd_transport transport;
    struct epd_bus *bus;
} tape;

static const struct epd_link_ops *real_ops;

static enum epd_status tap(void *ctx, const uint8_t *mpsse, size_t size, struct epd_error *err)
{
    epd_buffer_append(&tape.sent, mpsse, size);
    tape.writes++;
    return real_ops->write(ctx, mpsse, size, err);
}

static struct epd_bus *start(bool three_wire)
{
    static struct epd_link_ops ops;
    const struct epd_spi spi = { 1000000, 1000000, .burst_write = true, .burst_write_3wire = true };
    struct epd_setup setup = { .device = "sim" };
    struct epd_link link;
    cr_assert_eq(epd_wiring_parse(NULL, three_wire, &setup.wiring, NULL), EPD_OK);
    cr_assert_eq(epd_link_open(&setup, NULL, &link, NULL), EPD_OK);
    real_ops = link.ops;
    ops = *real_ops;
    link.ops = &ops;
    setup.wiring.cs2 = EPD_PIN_NONE;
    cr_assert_eq(epd_mpsse_open(&link, &tape.transport, NULL), EPD_OK);
    cr_assert_eq(epd_bus_open(&tape.transport, &setup.wiring, &spi, NULL, &tape.bus, NULL), EPD_OK);
    ops.write = tap;
    return tape.bus;
}

static void stop(void)
{
    epd_buffer_free(&tape.sent);
    epd_bus_close(tape.bus);
    cr_expect_eq(epd_transport_close(&tape.transport, NULL), EPD_OK);
}

static void expect_in_one_write(struct epd_bus *bus, const char *bytes, size_t size)
{
    bool level;
    cr_assert_eq(epd_bus_sample_busy(bus, &level, NULL), EPD_OK);
    cr_expect_eq(tape.writes, 1);
    cr_expect_not_null(memmem(tape.sent.bytes, tape.sent.size, bytes, size));
}

/* 30 MHz over a whole number, never above the limit. */
Test(bus, the_clock_is_the_fastest_within_the_limit)
{
    static const unsigned cases[][2] = { { 30000000, 30000000 }, { 20000000, 15000000 },
                                         { 10000000, 10000000 }, { 6600000, 6000000 },
                                         { 4000000, 3750000 },   { 2500000, 2500000 } };
    for (size_t i = 0; i < EPD_COUNT(cases); i++)
        cr_expect_eq(epd_clock_actual_hz(cases[i][0]), cases[i][1]);
}

Test(bus, many_commands_share_one_write, .fini = stop)
{
    struct epd_bus *bus = start(false);
    for (int i = 0; i < 50; i++)
        cr_assert_eq(epd_bus_command(bus, 0x44, (const uint8_t[]){ 0x00, 0x0f }, 2, NULL), EPD_OK);
    expect_in_one_write(bus, "\x11\x01\x00\x00\x0f", 5);
}

/* Eight words of a set D/C bit and 00 are 1 0000 0000, eight times over. */
Test(bus, three_wire_data_is_packed_into_nine_bytes, .fini = stop)
{
    struct epd_bus *bus = start(true);
    cr_assert_eq(epd_bus_command(bus, 0x24, (const uint8_t[8]){ 0 }, 8, NULL), EPD_OK);
    expect_in_one_write(bus, "\x11\x08\x00\x80\x40\x20\x10\x08\x04\x02\x01\x00", 12);
}

/* 8F F9 00 is 250 bytes of idle clock: 2 ms at the 1 MHz of divisor 29. */
Test(bus, the_adapter_times_the_reset_pulse, .fini = stop)
{
    struct epd_bus *bus = start(false);
    cr_assert_eq(epd_bus_set_reset(bus, false, NULL), EPD_OK);
    cr_assert_eq(epd_bus_delay(bus, 2000, NULL), EPD_OK);
    cr_assert_eq(epd_bus_set_reset(bus, true, NULL), EPD_OK);
    expect_in_one_write(bus, "\x86\x1d\x00\x8f\xf9\x00", 6);
    cr_expect_leq(tape.sent.size, 512);
}

/* With CS high and D1 still an output (direction db), SDA is raised just before it is let go (d9).
 */
Test(bus, sda_is_left_high_for_a_chip_that_may_not_answer, .fini = stop)
{
    struct epd_bus *bus = start(false);
    uint8_t reply;
    epd_bus_configure(bus, &(struct epd_spi){ .write_hz = 1000000, .read_hz = 1000000 });
    cr_assert_eq(epd_bus_read(bus, (const uint8_t[]){ 0x2f }, &reply, 1, NULL), EPD_OK);
    cr_expect_not_null(memmem(tape.sent.bytes, tape.sent.size, "\x80\xca\xdb\x80\xc8\xd9", 6));
}

Test(wiring, pins_that_cannot_work_are_refused)
{
    static const char *const cases[][2] = {
        { "cs=D1", "SDA" }, { "busy=D4", "both on D4" }, { "rst=none", "needs a pin" },
        { "cs=C8", "C7" },  { "clock=D3", "cs, busy" },  { "dc=none", "needs a pin" },
    };
    for (size_t i = 0; i < EPD_COUNT(cases); i++) {
        struct epd_wiring wiring;
        struct epd_error err = { "" };
        cr_expect_eq(epd_wiring_parse(cases[i][0], false, &wiring, &err), EPD_ERR_INPUT);
        EXPECT_TEXT(err.message, cases[i][1]);
    }
}
