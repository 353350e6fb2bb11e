/* Lists the adapters on USB and picks one. libftdi's own look-ups stop at the first adapter that
 * has no serial number or may not be opened, so this asks libusb. */
#include "backends.h"
#include "identify.h"

#include <ftdi.h>
#include <string.h>

struct search {
    const struct epd_selector *selector;
    size_t matches;
    /* The first match, with a reference. */
    struct epd_adapter adapter;
    libusb_device *usb;
    /* A device that is named but is no adapter, if `why_unfit` is set. */
    struct epd_adapter unfit;
    const char *why_unfit;
};

/* Does not disturb an adapter that is in use. */
static void read_serial(libusb_device *usb, uint8_t string_index, struct epd_adapter *adapter)
{
    libusb_device_handle *handle;
    const int opened = libusb_open(usb, &handle);
    adapter->accessible = opened != LIBUSB_ERROR_ACCESS;
    if (opened != 0)
        return;
    if (string_index &&
        libusb_get_string_descriptor_ascii(handle, string_index, (uint8_t *)adapter->serial,
                                           sizeof adapter->serial) < 0)
        adapter->serial[0] = '\0';
    libusb_close(handle);
}

static void examine(libusb_device *usb, struct epd_adapters *adapters, struct search *search)
{
    struct libusb_device_descriptor descriptor;
    if (libusb_get_device_descriptor(usb, &descriptor) != 0)
        return;
    struct epd_adapter found;
    epd_usb_identify(usb, &descriptor, &found);
    if (found.chip) {
        read_serial(usb, descriptor.iSerialNumber, &found);
        adapters->items[adapters->count++] = found;
    }
    if (!search || !epd_selector_matches(search->selector, &found))
        return;
    if (!found.chip) {
        search->unfit = found;
        search->why_unfit = epd_usb_explain_unfit(&descriptor);
    } else if (search->matches++ == 0) {
        search->adapter = found;
        search->usb = libusb_ref_device(usb);
    }
}

/* `ftdi` is NULL on a machine without USB, and `search` for a mere listing. */
static void scan(struct ftdi_context *ftdi, struct epd_adapters *adapters, struct search *search)
{
    adapters->count = 0;
    libusb_device **list;
    const ssize_t count = ftdi ? libusb_get_device_list(ftdi->usb_ctx, &list) : -1;
    if (count < 0)
        return;
    for (ssize_t i = 0; i < count && adapters->count < EPD_MAX_ADAPTERS; i++)
        examine(list[i], adapters, search);
    libusb_free_device_list(list, 1);
}

void epd_adapters_list(struct epd_adapters *adapters)
{
    struct ftdi_context *ftdi = ftdi_new();
    scan(ftdi, adapters, NULL);
    if (ftdi)
        ftdi_free(ftdi);
}

void epd_adapter_explain_access(const struct epd_adapter *adapter, struct epd_error *remedy)
{
    epd_error_set(remedy, "copy the udev rule 70-epdctl.rules, which comes with epdctl, to "
                          "/etc/udev/rules.d/ (the Debian package has it in place), plug the "
                          "adapter in again, and over SSH join the plugdev group");
    if (adapter->has_custom_id)
        epd_error_prefix(remedy,
                         "udev must be told its custom ID: put the line ATTRS{idVendor}==\"%.4s\", "
                         "ATTRS{idProduct}==\"%s\", ENV{EPDCTL_ADAPTER}=\"1\" in "
                         "/etc/udev/rules.d/69-epdctl-custom.rules, ",
                         adapter->usb_id, strchr(adapter->usb_id, ':') + 1);
}

static void offer(const struct epd_adapter *adapter, struct epd_buffer *list)
{
    epd_buffer_printf(list, "%s -d port:%s (%s", list->size ? "," : "", adapter->port,
                      adapter->chip);
    if (adapter->has_custom_id)
        epd_buffer_printf(list, ", usb:%s", adapter->usb_id);
    if (*adapter->serial)
        epd_buffer_printf(list, ", serial:%s", adapter->serial);
    epd_buffer_printf(list, "%s)",
                      adapter->accessible ? ""
                                          : ", no permission: see the udev rule 70-epdctl.rules");
}

static enum epd_status fail_to_choose(const struct epd_adapters *adapters,
                                      const struct search *search, struct epd_error *err)
{
    const struct epd_selector *selector = search->selector;
    if (!search->matches && search->why_unfit)
        return epd_fail(err, EPD_ERR_ADAPTER,
                        "the device %s at port:%s %s, so nothing was sent to it; choose an FT232H, "
                        "FT2232H or FT4232H from \"epdctl devices\"",
                        search->unfit.usb_id, search->unfit.port, search->why_unfit);
    if (!adapters->count && selector->kind == EPD_BY_USB_ID)
        return epd_fail(err, EPD_ERR_ADAPTER,
                        "no USB device has the ID %s, and no other adapter is attached; plug it "
                        "in, and compare the ID with what lsusb shows",
                        selector->value);
    if (!adapters->count)
        return epd_fail(
            err, EPD_ERR_ADAPTER,
            "no FT232H is attached; plug one in with a data cable, or try the "
            "simulator with -d sim. For a Raspberry Pi's HAT, give -d spidev:0.0 and --hat");
    struct epd_buffer list = { 0 };
    for (size_t i = 0; i < adapters->count; i++)
        if (!search->matches || epd_selector_matches(selector, &adapters->items[i]))
            offer(&adapters->items[i], &list);
    epd_error_set(err, "%s %.100s; choose one of these%s:%s",
                  search->matches ? "several adapters match" : "no adapter matches",
                  selector->typed ? selector->typed : "the default, an FT232H with FTDI's own ID",
                  selector->second_channel ? " and add /B" : "", epd_buffer_text(&list));
    epd_buffer_free(&list);
    return EPD_ERR_ADAPTER;
}

enum epd_status epd_adapter_select(struct ftdi_context *ftdi, const struct epd_selector *selector,
                                   struct epd_adapter *adapter, libusb_device **usb,
                                   struct epd_error *err)
{
    struct epd_adapters adapters;
    struct search search = { .selector = selector };
    scan(ftdi, &adapters, &search);
    if (search.matches == 1) {
        *adapter = search.adapter;
        *usb = search.usb;
        return EPD_OK;
    }
    if (search.usb)
        libusb_unref_device(search.usb);
    return fail_to_choose(&adapters, &search, err);
}
