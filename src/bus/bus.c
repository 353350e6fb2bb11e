/* Frames commands and reads as the controllers' serial interfaces draw them. */
#include "transport.h"
#include "vcd.h"

#include <stdlib.h>

enum { LONGEST_PAUSE_US = 250000 };

struct epd_bus {
    struct epd_transport *transport;
    struct epd_vcd *vcd;
    const struct epd_wiring *wiring;
    struct epd_spi spi;
    unsigned chips; /* those that take the next command */
    bool in_reset;
};

#define CALL(bus, op, ...) (bus)->transport->ops->op((bus)->transport->ctx, __VA_ARGS__)

static enum epd_status check(const struct epd_bus *bus, struct epd_error *err)
{
    if (bus->transport->status != EPD_OK && err)
        *err = bus->transport->error;
    return bus->transport->status;
}

static unsigned all_chips(const struct epd_bus *bus)
{
    return bus->wiring->cs2 == EPD_PIN_NONE ? EPD_FIRST_CHIP : EPD_BOTH_CHIPS;
}

enum epd_status epd_bus_recover(struct epd_bus *bus, struct epd_error *err)
{
    bus->in_reset = false;
    CALL(bus, start, bus->vcd);
    return check(bus, err);
}

enum epd_status epd_bus_open(struct epd_transport *transport, const struct epd_wiring *wiring,
                             const struct epd_spi *spi, struct epd_stream *vcd,
                             struct epd_bus **opened, struct epd_error *err)
{
    struct epd_bus *bus = malloc(sizeof *bus);
    if (!bus)
        return epd_fail_memory(err);
    transport->wiring = *wiring;
    *bus = (struct epd_bus){ .transport = transport, .wiring = &transport->wiring, .spi = *spi };
    bus->vcd = vcd ? epd_vcd_open(vcd, bus->wiring, transport->sim != NULL) : NULL;
    bus->chips = all_chips(bus);
    const enum epd_status status =
        vcd && !bus->vcd ? epd_fail_memory(err) : epd_bus_recover(bus, err);
    if (status == EPD_OK)
        *opened = bus;
    else
        epd_bus_close(bus);
    return status;
}

void epd_bus_close(struct epd_bus *bus)
{
    if (bus)
        epd_vcd_close(bus->vcd);
    free(bus);
}

struct epd_spi epd_bus_spi(const struct epd_bus *bus)
{
    return bus->spi;
}

void epd_bus_configure(struct epd_bus *bus, const struct epd_spi *spi)
{
    bus->spi = *spi;
}

unsigned epd_bus_write_hz(const struct epd_bus *bus)
{
    return CALL(bus, clock_hz, bus->spi.write_hz);
}

const struct epd_wiring *epd_bus_wiring(const struct epd_bus *bus)
{
    return bus->wiring;
}

enum epd_status epd_bus_require_reads(const struct epd_bus *bus, struct epd_error *err)
{
    const char *why_not = bus->transport->why_no_reads;
    return why_not ? epd_fail(err, EPD_ERR_UNSUPPORTED, "%s", why_not) : EPD_OK;
}

const struct epd_transport *epd_bus_transport(const struct epd_bus *bus)
{
    return bus->transport;
}

bool epd_bus_has_failed(const struct epd_bus *bus)
{
    return bus->transport->status != EPD_OK;
}

enum epd_status epd_bus_select(struct epd_bus *bus, unsigned chips, struct epd_error *err)
{
    if (chips & ~all_chips(bus))
        return epd_fail(err, EPD_ERR_INPUT, "this panel has only one chip select; use \"cs 0\"");
    bus->chips = chips;
    return EPD_OK;
}

unsigned epd_bus_selected(const struct epd_bus *bus)
{
    return bus->chips;
}

/* Eight 9-bit words fill nine bytes, so only the last block ends between bytes. DC stays low, as
 * the datasheets ask. */
static void write_nine_bit_words(struct epd_bus *bus, struct epd_write pulse, const uint8_t *opcode,
                                 const uint8_t *data, size_t size)
{
    enum { BLOCK_WORDS = 4096 };
    const size_t count = size + (opcode != NULL);
    const bool stays_selected = pulse.stays_selected;
    for (size_t first = 0; first < count; first += BLOCK_WORDS) {
        const size_t words = count - first < BLOCK_WORDS ? count - first : BLOCK_WORDS;
        uint8_t packed[BLOCK_WORDS / 8 * 9 + 1];
        for (size_t i = 0; i < words; i++) {
            const unsigned word = (opcode && !first && !i ? *opcode : 0x100U | *data++)
                                  << (7 - i % 8);
            packed[i + i / 8] = (uint8_t)((i % 8 ? packed[i + i / 8] : 0) | word >> 8);
            packed[i + i / 8 + 1] = (uint8_t)word;
        }
        pulse.bytes = packed;
        pulse.bit_count = words * 9;
        pulse.stays_selected = stays_selected || first + words < count;
        CALL(bus, write, &pulse);
    }
}

/* An opcode unless it is NULL, and then the data. */
static void write_pulse(struct epd_bus *bus, struct epd_write pulse, const uint8_t *opcode,
                        const uint8_t *data, size_t size)
{
    if (bus->wiring->three_wire) {
        write_nine_bit_words(bus, pulse, opcode, data, size);
        return;
    }
    if (opcode)
        CALL(bus, write,
             &(struct epd_write){ pulse.chips, pulse.limit_hz, false, opcode, 8,
                                  pulse.stays_selected || size });
    if (size)
        CALL(bus, write,
             &(struct epd_write){ pulse.chips, pulse.limit_hz, true, data, size * 8,
                                  pulse.stays_selected });
}

static void write_command(struct epd_bus *bus, unsigned chips, uint8_t opcode, const uint8_t *data,
                          size_t size)
{
    const struct epd_write pulse = { .chips = chips, .limit_hz = bus->spi.write_hz };
    const bool burst = bus->wiring->three_wire ? bus->spi.burst_write_3wire : bus->spi.burst_write;
    const size_t with_opcode = bus->spi.burst_command ? size : 0, per_pulse = burst ? size : 1;
    write_pulse(bus, pulse, &opcode, data, with_opcode);
    for (size_t done = with_opcode; done < size; done += per_pulse)
        write_pulse(bus, pulse, NULL, data + done, per_pulse);
}

enum epd_status epd_bus_command(struct epd_bus *bus, uint8_t opcode, const uint8_t *data,
                                size_t size, struct epd_error *err)
{
    const bool goes_twice = bus->chips == EPD_BOTH_CHIPS && bus->transport->selects_one_chip;
    write_command(bus, goes_twice ? EPD_FIRST_CHIP : bus->chips, opcode, data, size);
    if (goes_twice)
        write_command(bus, EPD_SECOND_CHIP, opcode, data, size);
    return check(bus, err);
}

enum epd_status epd_bus_read(struct epd_bus *bus, const uint8_t *opcode, uint8_t *reply,
                             size_t size, struct epd_error *err)
{
    EPD_TRY(epd_bus_require_reads(bus, err));
    const bool three_wire = bus->wiring->three_wire;
    struct epd_read read = {
        /* Two answers at once would fight over SDA. */
        .chip = bus->chips == EPD_BOTH_CHIPS ? EPD_FIRST_CHIP : bus->chips,
        .limit_hz = bus->spi.read_hz,
        .size = size,
        /* Without an opcode the framing cannot be asked, and a pulse for each byte suits either. */
        .is_burst = bus->spi.burst_read && (opcode || !three_wire),
    };
    read.reply = reply;
    read.is_stream =
        read.is_burst && !(three_wire && bus->spi.read_framing == EPD_FRAMING_DC_BIT_PER_BYTE);
    write_pulse(bus,
                (struct epd_write){ read.chip, read.limit_hz, .stays_selected = read.is_burst },
                opcode, NULL, 0);
    CALL(bus, read, &read);
    return check(bus, err);
}

enum epd_status epd_bus_set_reset(struct epd_bus *bus, bool high, struct epd_error *err)
{
    if (!high)
        bus->chips = all_chips(bus);
    bus->in_reset = !high;
    CALL(bus, set_pin, bus->wiring->rst, high);
    return check(bus, err);
}

enum epd_status epd_bus_set_vpp(struct epd_bus *bus, bool on, struct epd_error *err)
{
    if (bus->wiring->vpp != EPD_PIN_NONE)
        CALL(bus, set_pin, bus->wiring->vpp, on);
    return check(bus, err);
}

enum epd_status epd_bus_delay(struct epd_bus *bus, uint64_t duration_us, struct epd_error *err)
{
    if (bus->in_reset && duration_us <= LONGEST_PAUSE_US && bus->transport->ops->pause) {
        CALL(bus, pause, duration_us);
        return check(bus, err);
    }
    EPD_TRY(epd_bus_flush(bus, err));
    const uint64_t end_us = epd_bus_now_us(bus) + duration_us;
    for (uint64_t now_us = epd_bus_now_us(bus); now_us < end_us; now_us = epd_bus_now_us(bus))
        epd_bus_idle_us(bus, end_us - now_us);
    return EPD_OK;
}

enum epd_status epd_bus_sample_busy(struct epd_bus *bus, bool *high, struct epd_error *err)
{
    const bool level = CALL(bus, sample_pin, bus->wiring->busy);
    EPD_TRY(check(bus, err));
    *high = level;
    return EPD_OK;
}

/* A write may return before its bytes have left; only a sample proves that they have. */
enum epd_status epd_bus_flush(struct epd_bus *bus, struct epd_error *err)
{
    bool ignored;
    return epd_bus_sample_busy(bus, &ignored, err);
}

enum epd_status epd_bus_test_read_wire(struct epd_bus *bus, bool *joined, struct epd_error *err)
{
    EPD_TRY(epd_bus_require_reads(bus, err));
    const struct epd_transport *transport = bus->transport;
    *joined = !transport->ops->test_read_wire || transport->ops->test_read_wire(transport->ctx);
    return check(bus, err);
}

enum epd_status epd_bus_rewire(struct epd_bus *bus, const struct epd_wiring *wiring,
                               struct epd_error *err)
{
    /* A start drops what is queued. */
    EPD_TRY(epd_bus_delay(bus, 0, err));
    bus->transport->wiring = *wiring;
    return epd_bus_recover(bus, err);
}

static enum epd_status set_slowly(struct epd_bus *bus, int pin, bool high, struct epd_error *err)
{
    CALL(bus, set_pin, pin, high);
    return epd_bus_delay(bus, 1, err);
}

/* On sound wiring SCK rises at most five times, which makes no word. */
enum epd_status epd_bus_command_crossed(struct epd_bus *bus, uint8_t opcode, struct epd_error *err)
{
    CALL(bus, set_pin, EPD_PIN_SDA, false);
    CALL(bus, set_pin, bus->wiring->dc, false);
    CALL(bus, set_pin, bus->wiring->cs, false);
    for (int bit = bus->wiring->three_wire ? 8 : 7; bit >= 0; bit--) {
        EPD_TRY(set_slowly(bus, EPD_PIN_SDA, false, err));
        EPD_TRY(set_slowly(bus, EPD_PIN_SCK, opcode >> bit & 1, err));
        CALL(bus, set_pin, EPD_PIN_SDA, true);
    }
    CALL(bus, set_pin, EPD_PIN_SDA, false);
    CALL(bus, set_pin, EPD_PIN_SCK, false);
    CALL(bus, set_pin, bus->wiring->cs, true);
    return check(bus, err);
}

uint64_t epd_bus_now_us(const struct epd_bus *bus)
{
    return bus->transport->ops->now_us(bus->transport->ctx);
}

void epd_bus_idle_us(const struct epd_bus *bus, uint64_t duration_us)
{
    CALL(bus, sleep_us, duration_us);
}
