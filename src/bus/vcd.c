#include "vcd.h"

#include "mpsse/opcodes.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    TICK_NS = 10,
    PIN_COMMAND_NS = 150,
    /* Viewers expand a dump into samples, and seconds of waiting would be gigabytes of them. */
    LONGEST_GAP_NS = 1000000,
    SIGNAL_COUNT = 9,
};

struct epd_vcd {
    struct epd_stream *stream;
    int pins[SIGNAL_COUNT];
    int busy_pin;
    uint16_t levels, known;
    uint64_t now_ns, stamped_tick, changed_ns, last_sent_us;
    unsigned half_clock_ns;
};

struct epd_vcd *epd_vcd_open(struct epd_stream *stream, const struct epd_wiring *wiring,
                             bool simulated)
{
    static const char *const names[SIGNAL_COUNT] = { "SCK",  "SDA", "CS",  "DC", "RST",
                                                     "BUSY", "PWR", "VPP", "CS2" };
    struct epd_vcd *vcd = malloc(sizeof *vcd);
    if (!vcd)
        return NULL;
    struct epd_buffer *out = &stream->pending;
    *vcd =
        (struct epd_vcd){ .stream = stream,
                          .busy_pin = wiring->busy,
                          .stamped_tick = UINT64_MAX,
                          .pins = { EPD_PIN_SCK, EPD_PIN_SDA, wiring->cs, wiring->dc, wiring->rst,
                                    wiring->busy, wiring->pwr, wiring->vpp, wiring->cs2 } };
    epd_buffer_printf(out,
                      "$version epdctl " EPD_VERSION " $end\n"
                      "$comment Drawn from the %sadapter's commands, not measured. Waits on the "
                      "host are shortened to 1 ms. $end\n"
                      "$timescale %d ns $end\n$scope module epdctl $end\n",
                      simulated ? "simulated " : "", TICK_NS);
    for (int i = 0; i < SIGNAL_COUNT; i++)
        if (vcd->pins[i] != EPD_PIN_NONE)
            epd_buffer_printf(out, "$var wire 1 %c %s $end\n", 'A' + i, names[i]);
    epd_buffer_printf(out, "$upscope $end\n$enddefinitions $end\n");
    return vcd;
}

static void draw(struct epd_vcd *vcd, int pin, bool high)
{
    const uint16_t mask = epd_pin_mask(pin);
    if (vcd->known & mask && !!(vcd->levels & mask) == high)
        return;
    vcd->known |= mask;
    vcd->levels = (uint16_t)(high ? vcd->levels | mask : vcd->levels & ~mask);
    vcd->changed_ns = vcd->now_ns;
    if (vcd->stamped_tick != vcd->now_ns / TICK_NS) {
        vcd->stamped_tick = vcd->now_ns / TICK_NS;
        epd_buffer_printf(&vcd->stream->pending, "#%" PRIu64 "\n", vcd->stamped_tick);
    }
    for (int i = 0; i < SIGNAL_COUNT; i++) {
        const char change[] = { high ? '1' : '0', (char)('A' + i), '\n' };
        if (vcd->pins[i] == pin)
            epd_buffer_append(&vcd->stream->pending, change, sizeof change);
    }
    epd_stream_drain(vcd->stream);
}

/* Without `bytes`, SDA stays as it is. */
static void draw_clocks(struct epd_vcd *vcd, const uint8_t *bytes, size_t count)
{
    for (size_t bit = 0; bit < count; bit++) {
        if (bytes)
            draw(vcd, EPD_PIN_SDA, bytes[bit / 8] >> (7 - bit % 8) & 1);
        vcd->now_ns += vcd->half_clock_ns;
        draw(vcd, EPD_PIN_SCK, true);
        vcd->now_ns += vcd->half_clock_ns;
        draw(vcd, EPD_PIN_SCK, false);
    }
}

static void draw_pins(struct epd_vcd *vcd, int first_pin, uint8_t levels, uint8_t outputs)
{
    for (int bit = 0; bit < 8; bit++)
        if (outputs >> bit & 1)
            draw(vcd, first_pin + bit, levels >> bit & 1);
    vcd->now_ns += PIN_COMMAND_NS;
}

/* Returns the length of the command, and moves `reply` past its answer. */
static size_t draw_command(struct epd_vcd *vcd, const uint8_t *command, const uint8_t **reply)
{
    const int first_pin = *command == MPSSE_SET_C_PINS || *command == MPSSE_GET_C_PINS ? 8 : 0;
    switch (*command) {
    case MPSSE_GET_D_PINS:
    case MPSSE_GET_C_PINS:
        if (vcd->busy_pin / 8 == first_pin / 8)
            draw(vcd, vcd->busy_pin, **reply >> vcd->busy_pin % 8 & 1);
        ++*reply;
        return 1;
    case MPSSE_SET_D_PINS:
    case MPSSE_SET_C_PINS:
        draw_pins(vcd, first_pin, command[1], command[2]);
        return 3;
    case MPSSE_WRITE_BITS:
        draw_clocks(vcd, &command[2], command[1] + 1U);
        return 3;
    case MPSSE_OPEN_DRAIN:
        return 3;
    case MPSSE_SET_DIVISOR:
    case MPSSE_WRITE_BYTES:
    case MPSSE_READ_BYTES:
    case MPSSE_IDLE_CLOCK_BYTES:
        break;
    default:
        return 1;
    }

    const unsigned count = (command[1] | (unsigned)command[2] << 8) + 1;
    if (*command == MPSSE_SET_DIVISOR) {
        vcd->half_clock_ns = (unsigned)(500000000ULL * count / EPD_MAX_CLOCK_HZ);
    } else if (*command == MPSSE_WRITE_BYTES) {
        draw_clocks(vcd, &command[3], count * 8);
        return 3 + count;
    } else if (*command == MPSSE_READ_BYTES) {
        draw_clocks(vcd, *reply, count * 8);
        *reply += count;
    } else {
        draw_clocks(vcd, NULL, count * 8);
    }
    return 3;
}

void epd_vcd_record(struct epd_vcd *vcd, const uint8_t *mpsse, size_t size, const uint8_t *reply,
                    uint64_t sent_us)
{
    const uint64_t resumed_ns = vcd->now_ns + (sent_us - vcd->last_sent_us) * 1000;
    const uint64_t latest_ns = vcd->changed_ns + LONGEST_GAP_NS;
    if (vcd->known && vcd->now_ns < latest_ns)
        vcd->now_ns = resumed_ns < latest_ns ? resumed_ns : latest_ns;
    vcd->last_sent_us = sent_us;
    for (size_t done = 0; done < size;)
        done += draw_command(vcd, mpsse + done, &reply);
}

void epd_vcd_close(struct epd_vcd *vcd)
{
    /* A last stamp, so that viewers show the final levels. */
    if (vcd)
        epd_buffer_printf(&vcd->stream->pending, "#%" PRIu64 "\n",
                          (vcd->now_ns + LONGEST_GAP_NS) / TICK_NS);
    free(vcd);
}
