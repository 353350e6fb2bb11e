/* Commands, reads, pins and delays, on any transport. Knows no panel.
 * Writes are queued. They leave with the next read, sample or long delay. */
#ifndef EPD_BUS_H
#define EPD_BUS_H

#include "epd/devices.h"
#include "epd/wiring.h"

enum { EPD_MIN_CLOCK_HZ = 10000, EPD_MAX_CLOCK_HZ = 30000000 };

/* The default pins, changed by "cs=D3,dc=none,..." if `text` is not NULL. */
enum epd_status epd_wiring_parse(const char *text, bool three_wire, struct epd_wiring *wiring,
                                 struct epd_error *err);
/* "pwr" for D7; NULL for a pin that the default wiring leaves free. */
const char *epd_default_signal_on(int pin);
/* Ended by NULL. */
extern const char *const epd_hat_names[];
/* "D5", or "GPIO24", which lasts until the next call. */
const char *epd_pin_name(int pin);

/* Where the D/C bits of a 3-wire read go, when several bytes come under one pulse of CS. Until it
 * is known, one is sent, which never drives SDA against the chip. */
enum epd_read_framing { EPD_FRAMING_UNKNOWN, EPD_FRAMING_ONE_DC_BIT, EPD_FRAMING_DC_BIT_PER_BYTE };

/* What a controller accepts. */
struct epd_spi {
    unsigned write_hz, read_hz;
    /* Several bytes under one pulse of CS. */
    bool burst_write, burst_write_3wire, burst_read;
    enum epd_read_framing read_framing;
    bool burst_command; /* an opcode and all its data must share one pulse */
    bool needs_cs2;
};

/* The fastest clock that an FT232H can make without exceeding the limit. */
unsigned epd_clock_actual_hz(unsigned limit_hz);

/* A way to the panel. Starts zeroed, and must not move while open. */
struct epd_transport {
    const struct epd_transport_ops *ops; /* NULL until it is open */
    void *ctx;
    char name[EPD_LINK_NAME_SIZE]; /* tells it from every other device */
    struct epd_sim *sim;           /* NULL for hardware */
    struct epd_wiring wiring;      /* of the pins that this panel uses */
    /* What it cannot do, as the reason and the remedy; NULL where it can. */
    const char *why_no_reads, *why_no_burns;
    /* Not NULL where reads can be tried, but nothing shows that they pass. */
    const char *why_silent;
    bool selects_one_chip;  /* at a time, so that a command for both goes twice */
    bool can_rewire;        /* any signal may move to any pin while it is open */
    enum epd_status status; /* of the first failure */
    struct epd_error error;
};

/* `glass`, which may be NULL, is what the simulator stands in for; hardware ignores it. */
enum epd_status epd_transport_open(const struct epd_setup *setup, const struct epd_glass *glass,
                                   struct epd_transport *transport, struct epd_error *err);
/* Accepts one that was never opened. */
enum epd_status epd_transport_close(struct epd_transport *transport, struct epd_error *err);

struct epd_bus;

/* Borrows `transport` until closed, and `vcd`, which unless NULL receives the pins' waveforms.
 * `wiring` is the transport's own, changed only if it is an FTDI adapter. */
enum epd_status epd_bus_open(struct epd_transport *transport, const struct epd_wiring *wiring,
                             const struct epd_spi *spi, struct epd_stream *vcd,
                             struct epd_bus **opened, struct epd_error *err);
/* Accepts NULL. Sends nothing. */
void epd_bus_close(struct epd_bus *bus);
struct epd_spi epd_bus_spi(const struct epd_bus *bus);
void epd_bus_configure(struct epd_bus *bus, const struct epd_spi *spi);
unsigned epd_bus_write_hz(const struct epd_bus *bus);
/* EPD_ERR_UNSUPPORTED, with the reason, if the transport cannot. */
enum epd_status epd_bus_require_reads(const struct epd_bus *bus, struct epd_error *err);
const struct epd_transport *epd_bus_transport(const struct epd_bus *bus);
const struct epd_wiring *epd_bus_wiring(const struct epd_bus *bus);

/* After a failed transfer nothing more is sent, and nothing is ever sent twice, until
 * epd_bus_recover has found the adapter again. What reached the panel is then unknown. */
bool epd_bus_has_failed(const struct epd_bus *bus);
enum epd_status epd_bus_recover(struct epd_bus *bus, struct epd_error *err);

/* Chooses the controllers that take the next commands: EPD_FIRST_CHIP, EPD_SECOND_CHIP or both.
 * All are chosen at first and by a reset. While both are, only the first is read. */
enum epd_status epd_bus_select(struct epd_bus *bus, unsigned chips, struct epd_error *err);
unsigned epd_bus_selected(const struct epd_bus *bus);
enum epd_status epd_bus_command(struct epd_bus *bus, uint8_t opcode, const uint8_t *data,
                                size_t size, struct epd_error *err);
/* Sends `opcode`, unless it is NULL, then releases SDA and reads. */
enum epd_status epd_bus_read(struct epd_bus *bus, const uint8_t *opcode, uint8_t *reply,
                             size_t size, struct epd_error *err);
enum epd_status epd_bus_set_reset(struct epd_bus *bus, bool high, struct epd_error *err);
/* Does nothing without a vpp pin. */
enum epd_status epd_bus_set_vpp(struct epd_bus *bus, bool on, struct epd_error *err);
/* At least this long. While RST is low an adapter that can times it, so the host cannot stretch it.
 */
enum epd_status epd_bus_delay(struct epd_bus *bus, uint64_t duration_us, struct epd_error *err);
/* Returns when all that was queued has left the pins. */
enum epd_status epd_bus_sample_busy(struct epd_bus *bus, bool *high, struct epd_error *err);
/* Returns once all that was queued has reached the pins. */
enum epd_status epd_bus_flush(struct epd_bus *bus, struct epd_error *err);
/* With CS high, sees whether D2 follows D1. A transport that cannot test says yes. */
enum epd_status epd_bus_test_read_wire(struct epd_bus *bus, bool *joined, struct epd_error *err);

/* For a probe, on a transport that can rewire. RST may be left without a pin. */
enum epd_status epd_bus_rewire(struct epd_bus *bus, const struct epd_wiring *wiring,
                               struct epd_error *err);
/* An opcode for the first chip, with the clock on SDA and the bits on SCK. */
enum epd_status epd_bus_command_crossed(struct epd_bus *bus, uint8_t opcode, struct epd_error *err);

uint64_t epd_bus_now_us(const struct epd_bus *bus);
/* Only lets time pass, and a signal may cut it short. */
void epd_bus_idle_us(const struct epd_bus *bus, uint64_t duration_us);

#endif
