/* The hardware link, on libftdi1. */
#include "backends.h"

#include "epd/host_clock.h"

#include <ftdi.h>
#include <libusb.h>
#include <stdio.h>
#include <string.h>

enum { LATENCY_MS = 2 };

static enum epd_status fail_usb(struct ftdi_context *ftdi, const char *action, int code,
                                struct epd_error *err)
{
    return epd_fail(err, EPD_ERR_ADAPTER,
                    "the adapter failed while %s (%s, code %d); it may be unplugged: check the "
                    "USB cable and run the command again",
                    action, ftdi_get_error_string(ftdi), code);
}

static enum epd_status usb_write(void *ctx, const uint8_t *mpsse, size_t size,
                                 struct epd_error *err)
{
    const int wrote = ftdi_write_data(ctx, mpsse, (int)size);
    return wrote == (int)size ? EPD_OK : fail_usb(ctx, "writing", wrote, err);
}

static enum epd_status usb_read(void *ctx, uint8_t *reply, size_t capacity, size_t *size,
                                struct epd_error *err)
{
    const int got = ftdi_read_data(ctx, reply, (int)capacity);
    if (got < 0)
        return fail_usb(ctx, "reading", got, err);
    *size = (size_t)got;
    return EPD_OK;
}

static enum epd_status usb_restart(void *ctx, struct epd_error *err)
{
    /* Flush first, or stale commands would leave through the UART's TXD, which is SCK. */
    int code = ftdi_tcoflush(ctx);
    if (code == 0)
        code = ftdi_set_bitmode(ctx, 0, BITMODE_RESET);
    if (code == 0)
        code = ftdi_set_bitmode(ctx, 0, BITMODE_MPSSE);
    if (code == 0)
        code = ftdi_tcioflush(ctx);
    return code == 0 ? EPD_OK : fail_usb(ctx, "entering MPSSE mode", code, err);
}

/* The chip stays in MPSSE mode and the serial driver stays detached: RST and CS remain high. The
 * work is done by now, so an adapter that has just gone is no failure. */
static enum epd_status usb_close(void *ctx, struct epd_error *err)
{
    (void)err;
    ftdi_usb_close(ctx);
    ftdi_free(ctx);
    return EPD_OK;
}

static enum epd_status claim(struct ftdi_context *ftdi, const struct epd_adapter *adapter,
                             libusb_device *usb, struct epd_error *err)
{
    enum { CANNOT_CLAIM = -5, CANNOT_RESET = -6, NOT_PERMITTED = -8 };
    int code = adapter->accessible ? ftdi_usb_open_dev(ftdi, usb) : NOT_PERMITTED;
    if (code == NOT_PERMITTED) {
        epd_adapter_explain_access(adapter, err);
        epd_error_prefix(err, "no permission to open the %s at port:%s; ", adapter->chip,
                         adapter->port);
        return EPD_ERR_ADAPTER;
    }
    if (code == CANNOT_RESET && adapter->has_custom_id)
        return epd_fail(err, EPD_ERR_ADAPTER,
                        "the device %s at port:%s looks like an %s but refused the USB request "
                        "that resets one; make sure that it is one, and plug it in again",
                        adapter->usb_id, adapter->port, adapter->chip);
    if (code == CANNOT_CLAIM)
        return epd_fail(err, EPD_ERR_ADAPTER,
                        "the %s at port:%s is in use by another program; wait for that to end, or "
                        "choose another adapter with -d",
                        adapter->chip, adapter->port);
    if (code == 0)
        code = ftdi_set_latency_timer(ftdi, LATENCY_MS);
    if (code == 0)
        code = ftdi_set_event_char(ftdi, 0, 0);
    if (code == 0)
        code = ftdi_set_error_char(ftdi, 0, 0);
    if (code == 0)
        code = ftdi_write_data_set_chunksize(ftdi, EPD_LINK_MAX_WRITE);
    if (code == 0)
        code = ftdi_tcioflush(ftdi);
    return code == 0 ? EPD_OK : fail_usb(ftdi, "opening", code, err);
}

static enum epd_status open_channel(struct ftdi_context *ftdi, const struct epd_selector *selector,
                                    struct epd_link *link, struct epd_error *err)
{
    const bool is_second = selector->second_channel;
    struct epd_adapter adapter;
    libusb_device *usb;
    EPD_TRY(epd_adapter_select(ftdi, selector, &adapter, &usb, err));

    enum epd_status status;
    if (is_second && strcmp(adapter.chip, "FT232H") == 0) {
        status =
            epd_fail(err, EPD_ERR_INPUT,
                     "an FT232H has only one channel; leave out the /B after the device's name");
    } else {
        ftdi_set_interface(ftdi, is_second ? INTERFACE_B : INTERFACE_A);
        status = claim(ftdi, &adapter, usb, err);
    }
    libusb_unref_device(usb);
    snprintf(link->name, sizeof link->name, "port:%s%s%s%s", adapter.port, is_second ? "/B" : "",
             *adapter.serial ? " serial:" : "", adapter.serial);
    return status;
}

enum epd_status epd_ftdi_link_open(const struct epd_selector *selector, struct epd_link *link,
                                   struct epd_error *err)
{
    static const struct epd_link_ops ops = { usb_write,       usb_read,          usb_restart,
                                             epd_host_now_us, epd_host_sleep_us, usb_close };
    /* NULL on a machine without USB, where the selection finds nothing. */
    struct ftdi_context *ftdi = ftdi_new();
    const enum epd_status status = open_channel(ftdi, selector, link, err);
    if (status != EPD_OK) {
        if (ftdi)
            usb_close(ftdi, NULL);
        return status;
    }
    link->ops = &ops;
    link->ctx = ftdi;
    link->has_c_pins = ftdi->type != TYPE_4232H;
    link->has_open_drain = ftdi->type == TYPE_232H;
    return EPD_OK;
}
