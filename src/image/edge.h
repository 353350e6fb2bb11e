/* Undoes anti-aliasing. Dithered, the soft rim of a letter or a QR module becomes a ragged one. */
#ifndef EPD_EDGE_H
#define EPD_EDGE_H

#include "light.h"

/* Returns the pixel at x, y: as it is, unless it is part of a sharp edge or a thin stroke. */
struct epd_light epd_edge_harden(const struct epd_canvas *canvas, size_t x, size_t y);

#endif
