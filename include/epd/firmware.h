/* Pictures as the arrays that firmware draws. */
#ifndef EPD_FIRMWARE_H
#define EPD_FIRMWARE_H

#include "epd/image.h"

enum epd_packing {
    EPD_PACKING_PLANES,    /* what the controller takes */
    EPD_PACKING_GFX,       /* what Adafruit GFX and GxEPD2 draw */
    EPD_PACKING_WAVESHARE, /* what that vendor's display functions take */
};

/* "planes", "gfx", "waveshare": indexed by the enum and ended by NULL. */
extern const char *const epd_packing_names[];

/* The inks and planes of `panel` at another size. With NULL, one plane of black and white. */
struct epd_layout epd_icon_layout(const struct epd_layout *panel, unsigned width, unsigned height);

/* Appends lines of a C comment that say where each plane is, and how it is coded. */
void epd_planes_describe(const struct epd_layout *layout, struct epd_buffer *out);

/* Appends a C header whose identifiers are derived from `name`, which is any text. With a NULL
 * `name`, appends just the bytes of its arrays. */
enum epd_status epd_firmware_encode(const struct epd_picture *picture,
                                    const struct epd_layout *layout, enum epd_packing packing,
                                    const char *name, struct epd_buffer *content,
                                    struct epd_error *err);

#endif
