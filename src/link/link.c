#include "backends.h"

#include "epd/text.h"

#include <string.h>

const char *epd_device_folder(const char *device)
{
    return epd_text_after(device, "sim:");
}

const char *epd_device_spi_node(const char *device)
{
    return epd_text_after(device, "spidev:");
}

bool epd_device_is_simulated(const char *device)
{
    return device && (strcmp(device, "sim") == 0 || epd_device_folder(device));
}

enum epd_status epd_link_open(const struct epd_setup *setup, const struct epd_glass *glass,
                              struct epd_link *link, struct epd_error *err)
{
    const char *device = setup->device;
    *link = (struct epd_link){ 0 };
    if (epd_text_after(device, "sim:~"))
        return epd_fail(err, EPD_ERR_INPUT,
                        "the shell does not expand the ~ in \"%.100s\"; write $HOME in its place",
                        device);
    if (epd_device_is_simulated(device))
        return epd_sim_link_open(setup, epd_device_folder(device), glass, link, err);
    struct epd_selector selector;
    EPD_TRY(epd_selector_parse(device, &selector, err));
    return epd_ftdi_link_open(&selector, link, err);
}
