#ifndef EPD_LINK_BACKENDS_H
#define EPD_LINK_BACKENDS_H

#include "selector.h"

struct ftdi_context;
struct libusb_device;

enum epd_status epd_ftdi_link_open(const struct epd_selector *selector, struct epd_link *link,
                                   struct epd_error *err);
enum epd_status epd_sim_link_open(const struct epd_setup *setup, const char *folder,
                                  const struct epd_glass *glass, struct epd_link *link,
                                  struct epd_error *err);

/* Finds the one adapter that `selector` means. On success the caller drops the reference to `usb`.
 */
enum epd_status epd_adapter_select(struct ftdi_context *ftdi, const struct epd_selector *selector,
                                   struct epd_adapter *adapter, struct libusb_device **usb,
                                   struct epd_error *err);

#endif
