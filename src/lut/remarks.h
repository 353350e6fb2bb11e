/* What a written waveform says about itself in comments. */
#ifndef EPD_LUT_REMARKS_H
#define EPD_LUT_REMARKS_H

#include "layout.h"

/* Appends lines, each after `prefix` and with its end. */
void epd_lut_write_remarks(const struct epd_lut *lut, const char *prefix, struct epd_buffer *out);
/* Takes from a file's text those that must survive a conversion. They change no byte. */
void epd_lut_recall_remarks(const struct epd_buffer *content, struct epd_lut *lut);

#endif
