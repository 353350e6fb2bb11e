/* The phases format: a waveform in frames, volts and hertz, with nothing of its bytes lost. */
#ifndef EPD_LUT_PHASES_H
#define EPD_LUT_PHASES_H

#include "layout.h"

/* The lines after the header. */
void epd_lut_write_phases(const struct epd_lut *lut, struct epd_buffer *out);
bool epd_lut_has_phases(const struct epd_lut_layout *layout, const struct epd_line *lines,
                        size_t count);
/* `lut` has its layout, and no tables yet. */
enum epd_status epd_lut_read_phases(const struct epd_line *lines, size_t count,
                                    const struct epd_watcher *watcher, struct epd_lut *lut,
                                    struct epd_error *err);

#endif
