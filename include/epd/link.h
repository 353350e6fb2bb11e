/* Moves MPSSE bytes. Failures of the adapter are EPD_ERR_ADAPTER. */
#ifndef EPD_LINK_H
#define EPD_LINK_H

#include "epd/devices.h"
#include "epd/wiring.h"

/* The FT232H and the simulator both fill this in. Time passes through it, so tests never sleep. */
struct epd_link_ops {
    enum epd_status (*write)(void *ctx, const uint8_t *mpsse, size_t size, struct epd_error *err);
    /* One attempt: takes what has arrived, which may be nothing. */
    enum epd_status (*read)(void *ctx, uint8_t *reply, size_t capacity, size_t *size,
                            struct epd_error *err);
    /* Enters MPSSE mode afresh, which drops whatever is queued and releases the pins. */
    enum epd_status (*restart)(void *ctx, struct epd_error *err);
    uint64_t (*now_us)(void *ctx);
    /* A signal may cut it short. */
    void (*sleep_us)(void *ctx, uint64_t duration_us);
    /* The pins stay driven. */
    enum epd_status (*close)(void *ctx, struct epd_error *err);
};

enum { EPD_LINK_MAX_WRITE = 65536 };

struct epd_link {
    const struct epd_link_ops *ops;
    void *ctx;
    char name[EPD_LINK_NAME_SIZE];
    bool has_c_pins, has_open_drain;
    struct epd_sim *sim; /* NULL for hardware */
};

/* Whether the simulator knows the chip, and finds it large enough for the glass. */
bool epd_link_can_simulate(const struct epd_glass *glass);
/* `glass`, which may be NULL, is what the simulator stands in for; hardware ignores it. */
enum epd_status epd_link_open(const struct epd_setup *setup, const struct epd_glass *glass,
                              struct epd_link *link, struct epd_error *err);

#endif
