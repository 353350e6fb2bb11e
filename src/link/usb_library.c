#include "usb_library.h"

#include <dlfcn.h>
#include <string.h>

struct epd_usb_library epd_usb;

static enum epd_status fail_to_load(struct epd_error *err)
{
    return epd_fail(err, EPD_ERR_ADAPTER,
                    "cannot load libftdi: %s; install libftdi 1.5 or later (libftdi1-2 on Debian "
                    "and Ubuntu), or try the simulator with -d sim",
                    dlerror());
}

enum epd_status epd_usb_load(struct epd_error *err)
{
#define SLOT(name) { #name, &epd_usb.name },
    static const struct {
        const char *name;
        void *pointer;
    } slots[] = { EPD_USB_FUNCTIONS(SLOT) };

    /* libftdi brings its libusb. A search of the whole process honours LD_PRELOAD. */
    if (!dlopen("libftdi1.so.2", RTLD_LAZY | RTLD_GLOBAL))
        return fail_to_load(err);
    for (size_t i = 0; i < EPD_COUNT(slots); i++) {
        void *function = dlsym(RTLD_DEFAULT, slots[i].name);
        if (!function)
            return fail_to_load(err);
        memcpy(slots[i].pointer, &function, sizeof function);
    }
    return EPD_OK;
}
