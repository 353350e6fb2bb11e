#include "epd/devices.h"

#include "selector.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool epd_adapter_is_default(const struct epd_adapter *adapter)
{
    return epd_selector_matches(&(struct epd_selector){ .kind = EPD_BY_DEFAULT }, adapter);
}

/* The simulator makes its folder later, so the end of the path may not exist yet. */
static enum epd_status resolve(const char *folder, char *path, struct epd_error *err)
{
    if (!realpath(*folder == '/' ? "/" : ".", path))
        *path = '\0';
    for (size_t length; *folder; folder += length + (folder[length] == '/')) {
        char longer[EPD_PATH_SIZE];
        length = strcspn(folder, "/");
        if (!length || (length == 1 && *folder == '.'))
            continue;
        EPD_TRY(epd_path_format(longer, err, "%s/%.*s", path, (int)length, folder));
        if (!realpath(longer, path))
            memcpy(path, longer, sizeof longer);
    }
    return EPD_OK;
}

enum epd_status epd_device_identify(const char *device, const struct epd_adapters *attached,
                                    struct epd_device_identity *identity, struct epd_error *err)
{
    *identity = (struct epd_device_identity){ .matches = epd_device_is_simulated(device) };
    if (epd_device_is_simulated(device))
        return epd_device_folder(device) ? resolve(epd_device_folder(device), identity->text, err)
                                         : EPD_OK;
    if (epd_device_spi_node(device))
        return epd_fail(err, EPD_ERR_INPUT,
                        "a station cannot use spidev; give it FTDI adapters, or test one unit "
                        "with \"epdctl test\"");
    struct epd_selector selector;
    const char *port = NULL;
    EPD_TRY(epd_selector_parse(device, &selector, err));
    for (size_t i = 0; i < attached->count; i++) {
        if (epd_selector_matches(&selector, &attached->items[i])) {
            port = attached->items[i].port;
            identity->matches++;
        }
    }
    const bool is_found = identity->matches == 1;
    snprintf(identity->text, sizeof identity->text, "%d %d %s", selector.second_channel,
             is_found ? EPD_BY_PORT : (int)selector.kind, is_found ? port : selector.value);
    return EPD_OK;
}
