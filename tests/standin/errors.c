/* Error texts, and the calls that libftdi and pyusb need to find but that no test makes. */
#include "standin.h"

#include <stdio.h>
#include <stdlib.h>

static const struct error {
    int code;
    const char *name, *text;
} errors[] = {
    { LIBUSB_SUCCESS, "LIBUSB_SUCCESS", "Success" },
    { LIBUSB_ERROR_IO, "LIBUSB_ERROR_IO", "Input/Output Error" },
    { LIBUSB_ERROR_INVALID_PARAM, "LIBUSB_ERROR_INVALID_PARAM", "Invalid parameter" },
    { LIBUSB_ERROR_ACCESS, "LIBUSB_ERROR_ACCESS", "Access denied" },
    { LIBUSB_ERROR_NO_DEVICE, "LIBUSB_ERROR_NO_DEVICE", "No such device" },
    { LIBUSB_ERROR_NOT_FOUND, "LIBUSB_ERROR_NOT_FOUND", "Entity not found" },
    { LIBUSB_ERROR_BUSY, "LIBUSB_ERROR_BUSY", "Resource busy" },
    { LIBUSB_ERROR_TIMEOUT, "LIBUSB_ERROR_TIMEOUT", "Operation timed out" },
    { LIBUSB_ERROR_OVERFLOW, "LIBUSB_ERROR_OVERFLOW", "Overflow" },
    { LIBUSB_ERROR_PIPE, "LIBUSB_ERROR_PIPE", "Pipe error" },
    { LIBUSB_ERROR_NO_MEM, "LIBUSB_ERROR_NO_MEM", "Insufficient memory" },
    { LIBUSB_ERROR_OTHER, "LIBUSB_ERROR_OTHER", "Other error" },
};

static const struct error *find_error(int code)
{
    size_t i = 0;
    while (i + 1 < EPD_COUNT(errors) && errors[i].code != code)
        i++;
    return &errors[i];
}

const char *libusb_error_name(int errcode)
{
    return find_error(errcode)->name;
}

const char *libusb_strerror(int errcode)
{
    return find_error(errcode)->text;
}

/* A program that calls one of these has left what the stand-in can vouch for, so it stops. They are
 * bound by symbol name alone, because their prototypes do not matter. */
#define NOT_SIMULATED(name)                                                                   \
    __attribute__((visibility("default"))) void refuse_##name(void) __asm__("libusb_" #name); \
    void refuse_##name(void)                                                                  \
    {                                                                                         \
        fputs("libusb stand-in: libusb_" #name " is not simulated\n", stderr);                \
        abort();                                                                              \
    }

NOT_SIMULATED(alloc_transfer)
NOT_SIMULATED(submit_transfer)
NOT_SIMULATED(cancel_transfer)
NOT_SIMULATED(free_transfer)
NOT_SIMULATED(handle_events)
NOT_SIMULATED(handle_events_timeout)
NOT_SIMULATED(handle_events_timeout_completed)
NOT_SIMULATED(interrupt_transfer)
NOT_SIMULATED(get_max_iso_packet_size)
NOT_SIMULATED(get_parent)
NOT_SIMULATED(clear_halt)
NOT_SIMULATED(reset_device)
NOT_SIMULATED(set_debug)
