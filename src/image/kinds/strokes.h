/* Picks out the shapes that are strokes: letters and lines. A shape is judged whole,
 * so that no letter is half solid and half dots. */
#ifndef EPD_IMAGE_KINDS_STROKES_H
#define EPD_IMAGE_KINDS_STROKES_H

#include "marks.h"

/* Completes the marks, of which each pixel has one. */
enum epd_status epd_strokes_find(struct epd_mark *marks, const struct epd_bitmap *bitmap,
                                 const struct epd_papers *papers, struct epd_error *err);

#endif
