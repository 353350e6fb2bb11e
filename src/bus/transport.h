/* What a way to the panel must do. Only the bus calls these. */
#ifndef EPD_BUS_TRANSPORT_H
#define EPD_BUS_TRANSPORT_H

#include "epd/bus.h"

struct epd_link;
struct epd_vcd;

/* Bits under one pulse of CS and one level of DC, in SPI mode 0 and MSB first. */
struct epd_write {
    unsigned chips, limit_hz;
    bool is_data;
    const uint8_t *bytes;
    size_t bit_count;
    bool stays_selected; /* the pulse goes on into the next write or read */
};

struct epd_read {
    unsigned chip, limit_hz;
    uint8_t *reply;
    size_t size;
    bool is_burst;  /* all bytes under one pulse of CS, instead of one each */
    bool is_stream; /* and with no D/C bit between them */
};

/* Writes and pins may be queued until the next read or sample. A failure goes into the transport's
 * `status` and `error`, and from then on nothing is sent until the next start. */
struct epd_transport_ops {
    /* Drives CS, RST and PWR high and leaves VPP as it is. Borrows `vcd`, which may be NULL. */
    void (*start)(void *ctx, struct epd_vcd *vcd);
    void (*write)(void *ctx, const struct epd_write *write);
    void (*read)(void *ctx, const struct epd_read *read);
    void (*set_pin)(void *ctx, int pin, bool high);
    bool (*sample_pin)(void *ctx, int pin);
    /* Whether what is put on SDA can be read back. NULL if that cannot be tested. */
    bool (*test_read_wire)(void *ctx);
    /* A delay that the host cannot stretch, with CS high. NULL if there is none. */
    void (*pause)(void *ctx, uint64_t duration_us);
    unsigned (*clock_hz)(void *ctx, unsigned limit_hz);
    uint64_t (*now_us)(void *ctx);
    /* A signal may cut it short. */
    void (*sleep_us)(void *ctx, uint64_t duration_us);
    enum epd_status (*close)(void *ctx, struct epd_error *err);
};

enum epd_status epd_spidev_open(const struct epd_setup *setup, bool needs_cs2,
                                struct epd_transport *transport, struct epd_error *err);
/* Finds the wiring set. Takes over `link`, and closes it after a failure. */
enum epd_status epd_mpsse_open(struct epd_link *link, struct epd_transport *transport,
                               struct epd_error *err);

#endif
