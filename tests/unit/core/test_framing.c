/* What the bus asks of any transport. */
#include "rig.h"

#include "bus/transport.h"

/* "c24" is a command and "d01" data, ">" keeps CS low, and ":2" names the second chip. */
static struct epd_buffer asked;
static struct epd_transport transport;
static struct epd_bus *bus;
static uint64_t clock_us;

static void start(void *ctx, struct epd_vcd *vcd)
{
    (void)ctx, (void)vcd;
    transport.status = EPD_OK;
}

static void note_write(void *ctx, const struct epd_write *write)
{
    (void)ctx;
    epd_buffer_printf(&asked, "%c", write->is_data ? 'd' : 'c');
    epd_buffer_hex(&asked, write->bytes, (write->bit_count + 7) / 8, "");
    epd_buffer_printf(&asked, ":%u%s ", write->chips, write->stays_selected ? ">" : "");
}

static void note_read(void *ctx, const struct epd_read *read)
{
    (void)ctx;
    epd_buffer_printf(&asked, "read%zu:%u ", read->size, read->chip);
}

static void note_pin(void *ctx, int pin, bool high)
{
    (void)ctx;
    epd_buffer_printf(&asked, "pin%d=%d ", pin, high);
}

static bool note_sample(void *ctx, int pin)
{
    (void)ctx;
    epd_buffer_printf(&asked, "sample%d ", pin);
    return false;
}

static uint64_t now_us(void *ctx)
{
    (void)ctx;
    return clock_us;
}

/* As if a signal cut each sleep short. */
static void sleep_us(void *ctx, uint64_t duration_us)
{
    (void)ctx;
    clock_us += (duration_us + 1) / 2;
}

static void open_bus(struct epd_spi spi, bool three_wire)
{
    static const struct epd_transport_ops ops = {
        start, note_write, note_read, note_pin, note_sample, .now_us = now_us, .sleep_us = sleep_us
    };
    transport.wiring = (struct epd_wiring){ .cs = 3,
                                            .dc = 4,
                                            .busy = 5,
                                            .rst = 6,
                                            .vpp = EPD_PIN_NONE,
                                            .cs2 = spi.needs_cs2 ? 9 : EPD_PIN_NONE,
                                            .three_wire = three_wire };
    transport.ops = &ops;
    cr_assert_eq(epd_bus_open(&transport, &transport.wiring, &spi, NULL, &bus, NULL), EPD_OK);
}

static void close_bus(void)
{
    epd_bus_close(bus);
    epd_buffer_free(&asked);
}

TestSuite(framing, .fini = close_bus);

Test(framing, a_command_takes_the_pulses_of_cs_that_its_chip_needs)
{
    static const struct {
        struct epd_spi spi;
        bool three_wire;
        const char *expected;
    } cases[] = {
        { { 0 }, false, "c24:1 d01:1 dff:1 " },
        { { .burst_write = true }, false, "c24:1 d01ff:1 " },
        { { .burst_command = true, .needs_cs2 = true }, false, "c24:3> d01ff:3 " },
        /* 0 0010 0100, 1 0000 0001 and 1 1111 1111, with DC low. */
        { { .burst_write = true }, true, "c1200:1 c8080:1 cff80:1 " },
        { { .burst_command = true }, true, "c12407fe0:1 " },
    };
    for (size_t i = 0; i < EPD_COUNT(cases); i++) {
        close_bus();
        open_bus(cases[i].spi, cases[i].three_wire);
        cr_assert_eq(epd_bus_command(bus, 0x24, (const uint8_t[]){ 0x01, 0xff }, 2, NULL), EPD_OK);
        cr_expect_str_eq(epd_buffer_text(&asked), cases[i].expected);
    }
}

Test(framing, a_command_for_both_chips_goes_twice_where_only_one_can_be_selected)
{
    transport.selects_one_chip = true;
    open_bus((struct epd_spi){ .burst_command = true, .needs_cs2 = true }, false);
    cr_assert_eq(epd_bus_command(bus, 0x12, (const uint8_t[]){ 0x00 }, 1, NULL), EPD_OK);
    cr_expect_str_eq(epd_buffer_text(&asked), "c12:1> d00:1 c12:2> d00:2 ");
}

Test(framing, only_the_first_of_two_chosen_chips_is_read)
{
    uint8_t reply[2];
    open_bus((struct epd_spi){ .burst_read = true, .needs_cs2 = true }, false);
    cr_assert_eq(epd_bus_read(bus, (const uint8_t[]){ 0x2f }, reply, 2, NULL), EPD_OK);
    cr_expect_str_eq(epd_buffer_text(&asked), "c2f:1> read2:1 ");
    cr_expect_eq(epd_bus_selected(bus), EPD_BOTH_CHIPS);
}

Test(framing, a_transport_that_cannot_read_is_not_even_sent_the_opcode)
{
    uint8_t reply;
    struct epd_error err;
    transport.why_no_reads = "no wire";
    open_bus((struct epd_spi){ 0 }, false);
    cr_expect_eq(epd_bus_read(bus, (const uint8_t[]){ 0x2f }, &reply, 1, &err),
                 EPD_ERR_UNSUPPORTED);
    cr_expect_str_eq(err.message, "no wire");
    cr_expect_eq(asked.size, 0);
    cr_expect_not(epd_bus_has_failed(bus));
}

Test(framing, the_host_times_a_whole_reset_pulse_where_the_transport_cannot)
{
    open_bus((struct epd_spi){ 0 }, false);
    cr_assert_eq(epd_bus_set_reset(bus, false, NULL), EPD_OK);
    cr_assert_eq(epd_bus_delay(bus, 2000, NULL), EPD_OK);
    cr_expect_str_eq(epd_buffer_text(&asked), "pin6=0 sample5 ");
    cr_expect_eq(clock_us, 2000);
}

Test(framing, a_failure_stands_until_the_bus_is_recovered)
{
    struct epd_error err;
    open_bus((struct epd_spi){ 0 }, false);
    transport.status = epd_fail(&transport.error, EPD_ERR_ADAPTER, "gone");
    cr_expect_eq(epd_bus_delay(bus, 2000, &err), EPD_ERR_ADAPTER);
    cr_expect_str_eq(err.message, "gone");
    cr_expect(epd_bus_has_failed(bus));
    cr_expect_eq(epd_bus_recover(bus, NULL), EPD_OK);
    cr_expect_not(epd_bus_has_failed(bus));
}
