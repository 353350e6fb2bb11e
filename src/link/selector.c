#include "selector.h"

#include "epd/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool take_prefix(const char *device, const char *prefix, struct epd_selector *selector)
{
    const char *value = epd_text_after(device, prefix);
    if (value)
        snprintf(selector->value, sizeof selector->value, "%s", value);
    return value;
}

static void take_channel(struct epd_selector *selector)
{
    char *slash = strrchr(selector->value, '/');
    selector->second_channel = slash && strcasecmp(slash, "/B") == 0;
    if (slash && (selector->second_channel || strcasecmp(slash, "/A") == 0))
        *slash = '\0';
}

/* Reads a 16-bit hex number that ends at `end`, and moves past both. */
static bool take_hex(const char **cursor, char end, uint16_t *number)
{
    const char *digits = *cursor + (strncasecmp(*cursor, "0x", 2) == 0 ? 2 : 0);
    const size_t count = strspn(digits, "0123456789abcdefABCDEF");
    if (count < 1 || count > 4 || digits[count] != end)
        return false;
    *number = (uint16_t)strtoul(digits, NULL, 16);
    *cursor = digits + count + 1;
    return true;
}

static enum epd_status normalise_usb_id(struct epd_selector *selector, struct epd_error *err)
{
    const char *cursor = selector->value;
    uint16_t vendor, product;
    if (!take_hex(&cursor, ':', &vendor) || !take_hex(&cursor, '\0', &product))
        return epd_fail(err, EPD_ERR_INPUT,
                        "\"%.100s\" is not a USB ID; give the vendor and the product in hex as "
                        "lsusb shows them, as in usb:0403:6014",
                        selector->typed);
    snprintf(selector->value, sizeof selector->value, EPD_USB_ID_FORMAT, vendor, product);
    return EPD_OK;
}

enum epd_status epd_selector_parse(const char *device, struct epd_selector *selector,
                                   struct epd_error *err)
{
    *selector = (struct epd_selector){ .kind = EPD_BY_DEFAULT, .typed = device };
    if (!device)
        return EPD_OK;
    if (take_prefix(device, "serial:", selector))
        selector->kind = EPD_BY_SERIAL;
    else if (take_prefix(device, "port:", selector))
        selector->kind = EPD_BY_PORT;
    else if (take_prefix(device, "usb:", selector))
        selector->kind = EPD_BY_USB_ID;
    else
        return epd_fail(err, EPD_ERR_INPUT,
                        "\"%.100s\" names no device; use serial:TEXT or port:1-2.3 as \"epdctl "
                        "devices\" lists them, or usb:VID:PID, or spidev:0.0, or sim, or sim:DIR",
                        device);
    take_channel(selector);
    return selector->kind == EPD_BY_USB_ID ? normalise_usb_id(selector, err) : EPD_OK;
}

bool epd_selector_matches(const struct epd_selector *selector, const struct epd_adapter *adapter)
{
    switch (selector->kind) {
    case EPD_BY_SERIAL:
        return *adapter->serial && strcmp(selector->value, adapter->serial) == 0;
    case EPD_BY_PORT:
        return strcmp(selector->value, adapter->port) == 0;
    case EPD_BY_USB_ID:
        return strcmp(selector->value, adapter->usb_id) == 0;
    default:
        /* A larger chip or a custom ID is often someone's JTAG probe, so is never picked unasked.
         */
        return adapter->chip && strcmp(adapter->chip, "FT232H") == 0 && !adapter->has_custom_id;
    }
}
