/* The transport of FTDI adapters and the simulator: every edge is a command in the queue. */
#include "queue.h"

#include <stdlib.h>
#include <string.h>

/* The slowest of the SSD1680, IL3895, UC8151 and IL0376F timing tables. */
enum {
    CS_SETUP_NS = 100,
    CS_HOLD_NS = 50, /* and as long again while the next pin command is fetched */
    CS_HIGH_NS = 100,
    READ_CS_HIGH_NS = 250, /* before a read, turning SDA round makes up the difference */
    READ_HALF_CLOCK_NS = 200,
};

enum {
    /* Long enough for SDA to settle through a series resistor or a level shifter. */
    WIRE_SETTLE_NS = 2000,
    SDA_RISE_NS = 100,
    USB_PACKET_BYTES = 512,
    /* Reads with a CS pulse for each byte take about 80 bytes of opcodes apiece. */
    FRAMED_READS_PER_EXCHANGE = 256,
};

static void start(void *ctx, struct epd_vcd *vcd)
{
    struct epd_mpsse *mpsse = ctx;
    const struct epd_wiring *wiring = mpsse->wiring;
    const uint16_t high = epd_pin_mask(wiring->cs) | epd_pin_mask(wiring->cs2) |
                          epd_pin_mask(wiring->rst) | epd_pin_mask(wiring->pwr);
    mpsse->vcd = vcd;
    /* A recovery in the middle of a burn must not cut its supply. */
    mpsse->levels = high | (mpsse->levels & epd_pin_mask(wiring->vpp));
    mpsse->outputs = high | epd_pin_mask(EPD_PIN_SCK) | epd_pin_mask(EPD_PIN_SDA) |
                     epd_pin_mask(wiring->dc) | epd_pin_mask(wiring->vpp);
    if (mpsse->link.has_c_pins || !((mpsse->outputs | epd_pin_mask(wiring->busy)) >> 8))
        epd_mpsse_start(mpsse);
    else
        mpsse->transport->status = epd_fail(&mpsse->transport->error, EPD_ERR_INPUT,
                                            "this adapter has no pins C0-C7; use D3-D7 in --pins%s",
                                            wiring->cs2 >= 8 ? ", as in cs2=D7" : "");
}

static bool is_selected(const struct epd_mpsse *mpsse)
{
    return ~mpsse->levels & (epd_pin_mask(mpsse->wiring->cs) | epd_pin_mask(mpsse->wiring->cs2));
}

static void set_dc(struct epd_mpsse *mpsse, bool high)
{
    if (!!(mpsse->levels & epd_pin_mask(mpsse->wiring->dc)) != high)
        epd_mpsse_set_pin(mpsse, mpsse->wiring->dc, high, 0);
}

static void set_selects(struct epd_mpsse *mpsse, unsigned chips, bool high, unsigned hold_ns)
{
    if (chips & EPD_FIRST_CHIP)
        epd_mpsse_set_pin(mpsse, mpsse->wiring->cs, high, hold_ns);
    if (chips & EPD_SECOND_CHIP)
        epd_mpsse_set_pin(mpsse, mpsse->wiring->cs2, high, hold_ns);
}

static void deselect(struct epd_mpsse *mpsse, unsigned chips, unsigned high_ns)
{
    set_selects(mpsse, chips, false, CS_HOLD_NS);
    set_selects(mpsse, chips, true, high_ns);
}

static void write_bits(void *ctx, const struct epd_write *write)
{
    struct epd_mpsse *mpsse = ctx;
    epd_mpsse_set_clock(mpsse, write->limit_hz);
    set_dc(mpsse, write->is_data);
    if (!is_selected(mpsse))
        set_selects(mpsse, write->chips, false, CS_SETUP_NS);
    epd_mpsse_write(mpsse, write->bytes, write->bit_count);
    if (!write->stays_selected)
        deselect(mpsse, write->chips, CS_HIGH_NS);
}

/* Hands SDA to the chip and leaves CS low. The two never drive it at once: the chip starts at the
 * fall of CS, the rise of DC or the end of the ninth-bit clock, and SDA is released before each. */
static void turn_around(struct epd_mpsse *mpsse, unsigned chip)
{
    if (!mpsse->wiring->three_wire) {
        /* Left low, a line that nobody drives would rise in mid-byte and pass for an answer. */
        if (!is_selected(mpsse))
            epd_mpsse_set_pin(mpsse, EPD_PIN_SDA, true, SDA_RISE_NS);
        epd_mpsse_drive_sda(mpsse, false);
        set_dc(mpsse, true);
        set_selects(mpsse, chip, false, CS_SETUP_NS);
        return;
    }
    /* The pause lets a chip that has just sent a byte leave the line. */
    epd_mpsse_set_pin(mpsse, EPD_PIN_SCK, false, READ_HALF_CLOCK_NS);
    epd_mpsse_drive_sda(mpsse, true);
    set_selects(mpsse, chip, false, CS_SETUP_NS);
    epd_mpsse_set_pin(mpsse, EPD_PIN_SDA, true, READ_HALF_CLOCK_NS);
    epd_mpsse_set_pin(mpsse, EPD_PIN_SCK, true, READ_HALF_CLOCK_NS);
    epd_mpsse_drive_sda(mpsse, false);
    epd_mpsse_set_pin(mpsse, EPD_PIN_SCK, false, READ_HALF_CLOCK_NS);
}

static void read_bytes(void *ctx, const struct epd_read *read)
{
    struct epd_mpsse *mpsse = ctx;
    /* Keeps the opcodes of one exchange inside one write. */
    if (mpsse->queue.size > EPD_LINK_MAX_WRITE / 2)
        epd_mpsse_exchange(mpsse, NULL, 0);
    epd_mpsse_set_clock(mpsse, read->limit_hz);
    if (read->is_stream)
        turn_around(mpsse, read->chip);

    const size_t most = read->is_stream ? MPSSE_MAX_REPLY : FRAMED_READS_PER_EXCHANGE;
    for (size_t done = 0; done < read->size; done += most) {
        const size_t count = read->size - done < most ? read->size - done : most;
        if (read->is_stream)
            epd_mpsse_read(mpsse, count);
        for (size_t i = 0; !read->is_stream && i < count; i++) {
            turn_around(mpsse, read->chip);
            epd_mpsse_read(mpsse, 1);
            if (!read->is_burst)
                deselect(mpsse, read->chip, READ_CS_HIGH_NS);
        }
        if (done + count == read->size) {
            if (read->is_burst)
                deselect(mpsse, read->chip, READ_CS_HIGH_NS);
            epd_mpsse_drive_sda(mpsse, true);
        }
        epd_mpsse_exchange(mpsse, read->reply + done, count);
    }
}

static void set_pin(void *ctx, int pin, bool high)
{
    struct epd_mpsse *mpsse = ctx;
    /* The whole pulse then travels in one USB packet. */
    if (pin == mpsse->wiring->rst && !high && mpsse->queue.size > USB_PACKET_BYTES / 2)
        epd_mpsse_exchange(mpsse, NULL, 0);
    epd_mpsse_set_pin(mpsse, pin, high, 0);
}

static bool sample_pin(void *ctx, int pin)
{
    uint8_t pins = 0;
    epd_mpsse_get_pin(ctx, pin);
    epd_mpsse_exchange(ctx, &pins, 1);
    return pins >> pin % 8 & 1;
}

static bool test_read_wire(void *ctx)
{
    uint8_t seen[2] = { 0 };
    for (int level = 1; level >= 0; level--) {
        epd_mpsse_set_pin(ctx, EPD_PIN_SDA, level, WIRE_SETTLE_NS);
        epd_mpsse_get_pin(ctx, EPD_PIN_SDA_IN);
    }
    epd_mpsse_exchange(ctx, seen, sizeof seen);
    return seen[0] & ~seen[1] & epd_pin_mask(EPD_PIN_SDA_IN);
}

static unsigned clock_hz(void *ctx, unsigned limit_hz)
{
    (void)ctx;
    return epd_clock_actual_hz(limit_hz);
}

static uint64_t now_us(void *ctx)
{
    const struct epd_mpsse *mpsse = ctx;
    return mpsse->link.ops->now_us(mpsse->link.ctx);
}

static void sleep_us(void *ctx, uint64_t duration_us)
{
    const struct epd_mpsse *mpsse = ctx;
    mpsse->link.ops->sleep_us(mpsse->link.ctx, duration_us);
}

static enum epd_status close_link(void *ctx, struct epd_error *err)
{
    struct epd_mpsse *mpsse = ctx;
    const enum epd_status status = mpsse->link.ops->close(mpsse->link.ctx, err);
    epd_buffer_free(&mpsse->queue);
    free(mpsse);
    return status;
}

enum epd_status epd_mpsse_open(struct epd_link *link, struct epd_transport *transport,
                               struct epd_error *err)
{
    static const struct epd_transport_ops ops = {
        start,           write_bits, read_bytes, set_pin,  sample_pin, test_read_wire,
        epd_mpsse_pause, clock_hz,   now_us,     sleep_us, close_link,
    };
    struct epd_mpsse *mpsse = malloc(sizeof *mpsse);
    if (!mpsse) {
        (void)link->ops->close(link->ctx, NULL);
        return epd_fail_memory(err);
    }
    *mpsse =
        (struct epd_mpsse){ .transport = transport, .link = *link, .wiring = &transport->wiring };
    transport->ops = &ops;
    transport->ctx = mpsse;
    transport->sim = link->sim;
    transport->can_rewire = true;
    memcpy(transport->name, link->name, sizeof transport->name);
    return EPD_OK;
}
