#include "backends.h"

#include <string.h>

static bool has_prefix(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0 && text[strlen(prefix)];
}

const char *epd_device_folder(const char *device)
{
    return device && has_prefix(device, "sim:") ? device + strlen("sim:") : NULL;
}

const char *epd_device_spi_node(const char *device)
{
    return device && has_prefix(device, "spidev:") ? device + strlen("spidev:") : NULL;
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
    if (device && has_prefix(device, "sim:~"))
        return epd_fail(err, EPD_ERR_INPUT,
                        "the shell does not expand the ~ in \"%.100s\"; write $HOME in its place",
                        device);
    if (epd_device_is_simulated(device))
        return epd_sim_link_open(setup, epd_device_folder(device), glass, link, err);
    struct epd_selector selector;
    EPD_TRY(epd_selector_parse(device, &selector, err));
    return epd_ftdi_link_open(&selector, link, err);
}
