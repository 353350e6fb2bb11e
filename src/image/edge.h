/* Undoes anti-aliasing. Dithered, the soft rim of a letter or a QR module becomes a ragged one. */
#ifndef EPD_EDGE_H
#define EPD_EDGE_H

#include "light.h"

/* Copies row `y`, with its sharp edges made hard and its thin strokes solid. */
void epd_edge_harden_row(const struct epd_canvas *canvas, size_t y, struct epd_light *row);

#endif
