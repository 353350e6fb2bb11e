/* Undoes anti-aliasing. Dithered, the soft rim of a letter or a QR module becomes a ragged one. */
#ifndef EPD_IMAGE_KINDS_HARDEN_EDGES_H
#define EPD_IMAGE_KINDS_HARDEN_EDGES_H

#include "image/linear_light.h"

/* Changes only pixels right beside white or black, so it suits photos too. */
enum epd_status epd_edges_harden(struct epd_canvas *canvas, struct epd_error *err);

#endif
