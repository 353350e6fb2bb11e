#include "usb_library.h"

#include <dlfcn.h>
#include <string.h>

struct epd_usb_library epd_usb;

#define SONAME "libftdi1.so.2"
#define REMEDY "install libftdi 1.5 or later (libftdi1-2 on Debian and Ubuntu)"

enum epd_status epd_usb_load(struct epd_error *err)
{
#define SLOT(name) { #name, &epd_usb.name },
    static const struct {
        const char *name;
        void *pointer;
    } slots[] = { EPD_USB_FUNCTIONS(SLOT) };

    /* libftdi brings its libusb. A search of the whole process honours LD_PRELOAD. */
    if (!dlopen(SONAME, RTLD_NOW | RTLD_GLOBAL))
        return epd_fail(err, EPD_ERR_ADAPTER, "cannot load libftdi: %s; " REMEDY, dlerror());
    for (size_t i = 0; i < EPD_COUNT(slots); i++) {
        void *function = dlsym(RTLD_DEFAULT, slots[i].name);
        if (!function)
            return epd_fail(err, EPD_ERR_ADAPTER,
                            "cannot load libftdi: " SONAME " has no %s; " REMEDY, slots[i].name);
        memcpy(slots[i].pointer, &function, sizeof function);
    }
    return EPD_OK;
}
