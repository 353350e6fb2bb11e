#include "vcd.h"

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
    char shown[SIGNAL_COUNT]; /* each level as written, or 0 */
    uint64_t now_ns, stamped_tick, changed_ns, last_sent_us;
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

void epd_vcd_resume(struct epd_vcd *vcd, uint64_t now_us)
{
    const uint64_t resumed_ns = vcd->now_ns + (now_us - vcd->last_sent_us) * 1000;
    const uint64_t latest_ns = vcd->changed_ns + LONGEST_GAP_NS;
    if (vcd->stamped_tick != UINT64_MAX && vcd->now_ns < latest_ns)
        vcd->now_ns = resumed_ns < latest_ns ? resumed_ns : latest_ns;
    vcd->last_sent_us = now_us;
}

void epd_vcd_set(struct epd_vcd *vcd, int pin, bool high)
{
    int signal = 0;
    while (signal < SIGNAL_COUNT && vcd->pins[signal] != pin)
        signal++;
    const char change[] = { high ? '1' : '0', (char)('A' + signal), '\n' };
    if (pin == EPD_PIN_NONE || signal == SIGNAL_COUNT || vcd->shown[signal] == *change)
        return;
    vcd->shown[signal] = *change;
    vcd->changed_ns = vcd->now_ns;
    if (vcd->stamped_tick != vcd->now_ns / TICK_NS) {
        vcd->stamped_tick = vcd->now_ns / TICK_NS;
        epd_buffer_printf(&vcd->stream->pending, "#%" PRIu64 "\n", vcd->stamped_tick);
    }
    epd_buffer_append(&vcd->stream->pending, change, sizeof change);
    epd_stream_drain(vcd->stream);
}

void epd_vcd_hold(struct epd_vcd *vcd)
{
    vcd->now_ns += PIN_COMMAND_NS;
}

void epd_vcd_shift(struct epd_vcd *vcd, const uint8_t *bytes, size_t bit_count, unsigned clock_hz)
{
    const unsigned half_clock_ns = 500000000 / clock_hz;
    for (size_t bit = 0; bit < bit_count; bit++) {
        if (bytes)
            epd_vcd_set(vcd, EPD_PIN_SDA, bytes[bit / 8] >> (7 - bit % 8) & 1);
        vcd->now_ns += half_clock_ns;
        epd_vcd_set(vcd, EPD_PIN_SCK, true);
        vcd->now_ns += half_clock_ns;
        epd_vcd_set(vcd, EPD_PIN_SCK, false);
    }
}

void epd_vcd_close(struct epd_vcd *vcd)
{
    /* A last stamp, so that viewers show the final levels. */
    if (vcd)
        epd_buffer_printf(&vcd->stream->pending, "#%" PRIu64 "\n",
                          (vcd->now_ns + LONGEST_GAP_NS) / TICK_NS);
    free(vcd);
}
