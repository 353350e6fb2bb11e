/* From light to inks. */
#ifndef EPD_DITHER_H
#define EPD_DITHER_H

#include "epd/image.h"

#include "light.h"

/* Fills `frame`, which has the size of the canvas. */
enum epd_status epd_canvas_dither(const struct epd_canvas *canvas,
                                  const struct epd_palette *palette, enum epd_dither method,
                                  struct epd_frame *frame, struct epd_error *err);

#endif
