/* libftdi and libusb, loaded when an adapter is first wanted. They and libudev would otherwise add
 * a tenth to every small conversion. */
#ifndef EPD_LINK_USB_LIBRARY_H
#define EPD_LINK_USB_LIBRARY_H

#include "epd/error.h"

#include <ftdi.h>
#include <libusb.h>

/* clang-format off */
#define EPD_USB_FUNCTIONS(EACH)              \
    EACH(ftdi_free)                          \
    EACH(ftdi_get_error_string)              \
    EACH(ftdi_new)                           \
    EACH(ftdi_read_data)                     \
    EACH(ftdi_set_bitmode)                   \
    EACH(ftdi_set_error_char)                \
    EACH(ftdi_set_event_char)                \
    EACH(ftdi_set_interface)                 \
    EACH(ftdi_set_latency_timer)             \
    EACH(ftdi_tcioflush)                     \
    EACH(ftdi_tcoflush)                      \
    EACH(ftdi_usb_close)                     \
    EACH(ftdi_usb_open_dev)                  \
    EACH(ftdi_write_data)                    \
    EACH(ftdi_write_data_set_chunksize)      \
    EACH(libusb_close)                       \
    EACH(libusb_free_device_list)            \
    EACH(libusb_get_bus_number)              \
    EACH(libusb_get_device_descriptor)       \
    EACH(libusb_get_device_list)             \
    EACH(libusb_get_port_numbers)            \
    EACH(libusb_get_string_descriptor_ascii) \
    EACH(libusb_open)                        \
    EACH(libusb_ref_device)                  \
    EACH(libusb_unref_device)
/* clang-format on */

/* The types come from the libraries' own headers, so every call is checked as a direct one is. */
#define EPD_USB_MEMBER(name) __typeof__(name) *(name);
extern struct epd_usb_library {
    EPD_USB_FUNCTIONS(EPD_USB_MEMBER)
} epd_usb;

/* Fills `epd_usb`. Every function, and each that libftdi calls in libusb, is found before any is
 * called, so none goes missing while a panel is powered. */
enum epd_status epd_usb_load(struct epd_error *err);

#endif
