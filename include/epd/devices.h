/* The names that -d takes, and the adapters that are attached. */
#ifndef EPD_DEVICES_H
#define EPD_DEVICES_H

#include "epd/file.h"

enum { EPD_LINK_NAME_SIZE = 320 };

/* NULL stands for the default adapter in all of these. */
bool epd_device_is_simulated(const char *device);
/* The DIR of "sim:DIR", or NULL. */
const char *epd_device_folder(const char *device);
/* The "0.0" or PATH after "spidev:", or NULL. */
const char *epd_device_spi_node(const char *device);
/* The reason and the remedy, or NULL where a burn is possible. */
const char *epd_device_why_no_burns(const char *device);

struct epd_spi_devices {
    size_t count;
    struct epd_spi_device {
        char name[EPD_LINK_NAME_SIZE];
        bool accessible;
        struct epd_error why_not;
    } items[32];
};

/* The spidev nodes of this machine. */
void epd_spi_devices_list(struct epd_spi_devices *list);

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

/* Whether epdctl would take it without being told its name. */
bool epd_adapter_is_default(const struct epd_adapter *adapter);

struct epd_device_identity {
    /* The same for all spellings of one adapter. Empty for "sim", which is new each time. */
    char text[EPD_PATH_SIZE];
    size_t matches; /* the adapters that it fits now */
};

/* A `device` that is misspelt is EPD_ERR_INPUT; one that is not attached is no failure. */
enum epd_status epd_device_identify(const char *device, const struct epd_adapters *attached,
                                    struct epd_device_identity *identity, struct epd_error *err);

#endif
