/* Tells a controller family by its commands. */
#ifndef EPD_CAPTURE_FAMILY_H
#define EPD_CAPTURE_FAMILY_H

#include "epd/capture.h"

/* Loads the typical controller files, which the rest needs. */
enum epd_status epd_capture_load_typicals(struct epd_capture *capture, struct epd_error *err);
/* Sets the capture's family and dialect. */
void epd_capture_find_family(struct epd_capture *capture, const struct epd_script *commands,
                             const struct epd_capture_options *options);

#endif
