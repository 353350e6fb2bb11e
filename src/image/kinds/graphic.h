/* The departures from plain dithering in a screenshot, a map or a label:
 *
 * 1. Flat paper that would be nearly all one ink gets that ink alone.
 * 2. A thin stroke gets one ink.
 * 3. A rim of a contrasting ink keeps the paper's dots away from a stroke, and is only as wide as
 *    leaves the area its tone.
 *
 * On the way there, papers.c finds the backgrounds, marks.c what is drawn on them, photos.c what to
 * leave alone, strokes.c the letters and lines, pens.c their inks, and rims.c the widths of their
 * rims. */
#ifndef EPD_IMAGE_KINDS_GRAPHIC_H
#define EPD_IMAGE_KINDS_GRAPHIC_H

#include "epd/image.h"

#include "papers.h"

/* `bitmap` and `papers` describe `canvas`. What is to be solid gets its ink's nominal colour. */
enum epd_status epd_graphic_redraw(struct epd_canvas *canvas, const struct epd_bitmap *bitmap,
                                   struct epd_papers *papers, const struct epd_palette *palette,
                                   const struct epd_picture_options *options,
                                   struct epd_error *err);

#endif
