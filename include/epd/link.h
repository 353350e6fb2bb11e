/* Finds adapters and moves MPSSE bytes. Failures of the adapter are EPD_ERR_ADAPTER. */
#ifndef EPD_LINK_H
#define EPD_LINK_H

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
    enum epd_status (*close)(void *ctx, struct epd_error *err);
};

enum { EPD_LINK_MAX_WRITE = 65536, EPD_LINK_NAME_SIZE = 320 };

struct epd_link {
    const struct epd_link_ops *ops;
    void *ctx;
    char name[EPD_LINK_NAME_SIZE]; /* tells it from every other adapter */
    bool has_c_pins, has_open_drain;
    struct epd_sim *sim; /* NULL for hardware */
};

/* NULL stands for the default adapter in all three. */
bool epd_device_is_simulated(const char *device);
/* The DIR of "sim:DIR", or NULL. */
const char *epd_device_folder(const char *device);
/* Whether the simulator knows the chip, and finds it large enough for the glass. */
bool epd_link_can_simulate(const struct epd_glass *glass);
/* `glass`, which may be NULL, is what the simulator stands in for; hardware ignores it. */
enum epd_status epd_link_open(const struct epd_setup *setup, const struct epd_glass *glass,
                              struct epd_link *link, struct epd_error *err);
/* The pins stay driven. Accepts a zeroed link. */
enum epd_status epd_link_close(struct epd_link *link, struct epd_error *err);

/* A vendor and a product, as lsusb writes them. */
#define EPD_USB_ID_FORMAT "%04x:%04x"

struct epd_adapter {
    const char *chip;
    char serial[256]; /* empty if it has none or may not be opened */
    char port[40];
    char usb_id[sizeof "0403:6014"];
    bool has_custom_id; /* not the one that FTDI gives this chip */
    bool accessible;
};

/* Says how to get permission to open it. */
void epd_adapter_explain_access(const struct epd_adapter *adapter, struct epd_error *remedy);

enum { EPD_MAX_ADAPTERS = 128 };

struct epd_adapters {
    size_t count;
    struct epd_adapter items[EPD_MAX_ADAPTERS];
};

/* A machine without USB has none. */
void epd_adapters_list(struct epd_adapters *adapters);

#endif
