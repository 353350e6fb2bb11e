/* The installed fonts, set up for a glass that has no greys to smooth them with. */
#ifndef EPD_IMAGE_LABEL_FONTS_H
#define EPD_IMAGE_LABEL_FONTS_H

#include "epd/error.h"

#include <pango/pango.h>

struct epd_fonts {
    PangoFontMap *map;
    PangoContext *context;
    PangoFontDescription *title, *body; /* without a size */
};

/* `name` may be NULL. A failure leaves `opened` alone. */
enum epd_status epd_fonts_open(const char *name, struct epd_fonts **opened, struct epd_error *err);
/* Accepts NULL. */
void epd_fonts_close(struct epd_fonts *fonts);

#endif
