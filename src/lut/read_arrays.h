/* Waveforms in C and Python source. */
#ifndef EPD_LUT_READ_ARRAYS_H
#define EPD_LUT_READ_ARRAYS_H

#include "layout.h"

/* `lut` starts with the panel's layout, or none. `wanted` is as for epd_lut_parse. */
enum epd_status epd_lut_read_arrays(const char *path, const struct epd_buffer *content,
                                    const char *wanted, const struct epd_watcher *watcher,
                                    struct epd_lut *lut, struct epd_error *err);

#endif
