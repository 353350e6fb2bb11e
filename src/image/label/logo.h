/* A label's logo, in the panel's inks. */
#ifndef EPD_IMAGE_LABEL_LOGO_H
#define EPD_IMAGE_LABEL_LOGO_H

#include "epd/label.h"

/* As large as fits into `room`, and then without its white margins. The caller frees its frame. */
enum epd_status epd_logo_load(const char *path, const struct epd_layout *layout,
                              struct epd_box room, struct epd_picture *logo, struct epd_error *err);

#endif
